// When and how the process ends.
import { fstatSync, readFileSync } from 'node:fs'
import { culpritAt, explainFault } from '../pipeline/plugin-scope.ts'
import { printDiagnostics } from './terminal.ts'

/** An exit code, or that the process is to end by itself once nothing is left running. */
export type Ending = number | 'when-idle'

/** How long a server gets to close before the process ends regardless. */
const CLOSE_TIMEOUT_MS = 3000

/** `volt build | head` closes the pipe early, which is no reason to stop building. */
export function ignoreClosedPipes(): void {
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {})
}

/** Exits even where a plugin left a timer or a socket open, but not before a pipe has all of the output. */
export async function exitWhenFlushed(code: number): Promise<never> {
  const flush = (stream: NodeJS.WriteStream): Promise<unknown> =>
    new Promise((resolve) => stream.write('', resolve))
  await Promise.all([flush(process.stdout), flush(process.stderr)])
  process.exit(code || Number(process.exitCode ?? 0))
}

/**
 * Runs what `start` gives until a signal comes or a piped standard input closes. The latter is
 * how a parent that cannot signal, such as the Erlang VM, says that it is gone.
 */
export async function runUntilStopped(
  start: () => Promise<{ close(): unknown }>,
  { ignoreStdin }: { ignoreStdin: boolean },
): Promise<void> {
  const stopped = new Promise<void>((resolve) => {
    // With `once`, a second Ctrl-C ends the process at once.
    for (const signal of ['SIGINT', 'SIGTERM', ...(isHangupIgnored() ? [] : ['SIGHUP'])])
      process.once(signal, () => resolve())
    if (!ignoreStdin && isStdinPiped()) process.stdin.once('end', resolve).once('error', resolve).resume()
  })
  const starting = start()
  await Promise.race([stopped, starting.then(() => stopped)])
  await Promise.race([
    starting.then((running) => running.close()),
    new Promise((resolve) => setTimeout(resolve, CLOSE_TIMEOUT_MS)),
  ])
}

/** `nohup` asks for that, and a listener would undo it. Only Linux tells. */
function isHangupIgnored(): boolean {
  try {
    const [, lastDigit] = /^SigIgn:\s*\w*(\w)$/m.exec(readFileSync('/proc/self/status', 'utf8'))!
    return Number.parseInt(lastDigit, 16) % 2 === 1
  } catch {
    return false
  }
}

function isStdinPiped(): boolean {
  try {
    const stats = fstatSync(0)
    return stats.isFIFO() || stats.isSocket()
  } catch {
    return false
  }
}

/** For a process that is a server and nothing else. */
export function surviveStrayErrors(): void {
  const onError = (error: unknown): void =>
    printDiagnostics(explainFault(error, culpritAt('a timer, a callback or a promise that it left running')))
  process.on('uncaughtException', onError).on('unhandledRejection', onError)
}
