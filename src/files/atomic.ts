import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'

const TEMPORARY = /^\.volt-(\d+)-\w+\.tmp$/
let count = 0

/** A path beside `file` to write to first, so that `file` is always whole. */
export function temporaryFor(file: string): string {
  return `${dirname(file)}/.volt-${process.pid}-${count++}x${Math.random().toString(36).slice(2, 8)}.tmp`
}

export function writeAtomically(file: string, contents: string | Uint8Array): void {
  const temporary = temporaryFor(file)
  mkdirSync(dirname(file), { recursive: true })
  try {
    writeFileSync(temporary, contents)
    renameSync(temporary, file)
  } catch (error) {
    rmSync(temporary, { force: true })
    throw error
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM'
  }
}

/** Removes the temporary files that a killed Volt left in a folder. */
export function removeLeftovers(folder: string): void {
  for (const name of readdirSync(folder)) {
    const pid = TEMPORARY.exec(name)?.[1]
    if (pid && !isRunning(Number(pid))) rmSync(`${folder}/${name}`, { force: true })
  }
}
