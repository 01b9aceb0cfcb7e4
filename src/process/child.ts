// Runs another program as if it were this one: signals go to it, its end is ours, and nothing of it stays behind.
import { type ChildProcess, spawn } from 'node:child_process'
import { once } from 'node:events'
import { constants } from 'node:os'
import { setTimeout as delay } from 'node:timers/promises'
import { fail, messageOf } from '../base/diagnostics/diagnostic.ts'
import { listProcesses, relativesOf } from './relatives.ts'
import { IS_WINDOWS, type Program } from './shell.ts'

export interface Ended {
  code: number
  /** What killed it. */
  signal?: NodeJS.Signals
  /** Whether we were told to stop meanwhile, so that nothing more should start. */
  wasInterrupted: boolean
}

export const SUCCESS: Ended = { code: 0, wasInterrupted: false }

/** A program with all that it has started. */
interface Family {
  signal(signal: NodeJS.Signals): void
  isAlive(): boolean
  release(): void
}

const PASSED_ON: NodeJS.Signals[] = IS_WINDOWS
  ? ['SIGINT', 'SIGBREAK']
  : ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2']
const GRACE_MS = 1000
const PATIENCE_MS = 5000
const POLL_MS = 20

function send(pid: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, signal)
  } catch {
    return false
  }
}

/** It leads a process group of its own. If we are killed outright, a guard hears our end of its pipe close. */
function inOwnGroup(pid: number): Family {
  const guard = spawn('/bin/sh', ['-c', `read released || kill -TERM -${pid}`], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  })
  for (const emitter of [guard, guard.stdin]) emitter.on('error', () => {})
  return {
    signal: (signal) => void send(-pid, signal),
    // One that has ended counts for the system until it is reaped, which in a container may be never.
    isAlive: () => send(-pid, 0) && listProcesses().some(({ group }) => group === pid),
    release: () => void guard.stdin.end('\n'),
  }
}

/** Only the terminal's own group may read from it. The keyboard's signals reach all of that group without us. */
function inOurGroup(pid: number): Family {
  const known = new Set([pid])
  const members = (): number[] => (IS_WINDOWS ? [] : relativesOf(known))
  return {
    signal(signal) {
      if (signal === 'SIGINT' || signal === 'SIGQUIT' || signal === 'SIGBREAK') return
      for (const member of members()) {
        known.add(member)
        send(member, signal)
      }
    },
    isAlive: () => members().length > 0,
    release() {},
  }
}

async function endsWithin(family: Family, milliseconds: number): Promise<boolean> {
  for (const end = Date.now() + milliseconds; family.isAlive(); await delay(POLL_MS))
    if (Date.now() >= end) return false
  return true
}

/** Those that have had a signal may still be closing, and many take a second one as the order to drop everything. */
async function endTheRest(family: Family, lastSignal: NodeJS.Signals | undefined): Promise<void> {
  if (await endsWithin(family, lastSignal ? GRACE_MS : 0)) return
  if (lastSignal !== 'SIGTERM') family.signal('SIGTERM')
  if (!(await endsWithin(family, PATIENCE_MS))) family.signal('SIGKILL')
}

async function start(
  { command, args }: Program,
  options: { cwd: string; env: NodeJS.ProcessEnv; detached: boolean },
): Promise<ChildProcess> {
  try {
    const child = spawn(command, args, {
      ...options,
      stdio: 'inherit',
      windowsVerbatimArguments: args[2] === '/c',
    })
    if (child.pid === undefined) await once(child, 'spawn')
    return child
  } catch (error) {
    const notes = ['Check that it is a program, and that the interpreter on its first line exists.']
    return fail('cannot-run', `Cannot run ${command}: ${messageOf(error)}`, { notes })
  }
}

export async function runProgram(
  program: Program,
  options: { cwd: string; env: NodeJS.ProcessEnv },
): Promise<Ended> {
  const detached = !IS_WINDOWS && !process.stdin.isTTY
  const child = await start(program, { ...options, detached })
  const family = (detached ? inOwnGroup : inOurGroup)(child.pid!)
  let lastSignal: NodeJS.Signals | undefined
  const passOn = (signal: NodeJS.Signals): void => family.signal((lastSignal = signal))
  for (const signal of PASSED_ON) process.on(signal, passOn)
  const [code, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals | null]
  await endTheRest(family, lastSignal)
  family.release()
  for (const each of PASSED_ON) process.off(each, passOn)
  return {
    code: code ?? 128 + constants.signals[signal!],
    signal: signal ?? undefined,
    wasInterrupted: lastSignal !== undefined,
  }
}

/** Gives the exit code. A shell stops its own script only if the signal kills us too. */
export function endLike({ code, signal }: Ended): number {
  if (signal && signal !== 'SIGUSR1') process.kill(process.pid, signal)
  return code
}
