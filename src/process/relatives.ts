// Finds the processes that a child has started, where they have to share the terminal's process group with us.
import { execFileSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync } from 'node:fs'

interface Process {
  pid: number
  parent: number
  group: number
}

function fromProc(name: string): Process[] {
  try {
    const stat = readFileSync(`/proc/${name}/stat`, 'latin1')
    const [state, parent, group] = stat.slice(stat.lastIndexOf(')') + 2).split(' ')
    return state === 'Z' ? [] : [{ pid: Number(name), parent: Number(parent), group: Number(group) }]
  } catch {
    // It has just ended.
    return []
  }
}

export function listProcesses(): Process[] {
  if (existsSync('/proc/self/stat'))
    return readdirSync('/proc')
      .filter((name) => /^\d+$/.test(name))
      .flatMap(fromProc)
  const rows = execFileSync('/bin/ps', ['-A', '-o', 'pid=,ppid=,pgid='], { encoding: 'latin1' })
    .trim()
    .split('\n')
  return rows
    .map((row) => row.trim().split(/\s+/).map(Number))
    .map(([pid, parent, group]) => ({ pid, parent, group }))
}

/**
 * A child, those that are `known` to be its own, and all below them. If the shell gave us a group of our own,
 * then whatever has lost its parent there is the child's too. The other programs of a pipeline are the shell's.
 */
export function relativesOf(known: Set<number>): number[] {
  const all = listProcesses()
  const ownGroup = all.find(({ pid }) => pid === process.pid)?.group
  const inGroup = all.filter(({ group }) => group === ownGroup)
  const members = new Set(inGroup.map(({ pid }) => pid))
  const isOrphan = ({ parent, group }: Process): boolean =>
    group === process.pid && parent !== process.ppid && !members.has(parent)
  const found = new Set(inGroup.filter((each) => known.has(each.pid) || isOrphan(each)).map(({ pid }) => pid))
  for (const pid of found) for (const other of inGroup) if (other.parent === pid) found.add(other.pid)
  return [...found]
}
