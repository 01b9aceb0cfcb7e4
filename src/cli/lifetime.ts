// When and how the process ends.
import { fstatSync, readFileSync } from 'node:fs'
import { currentPlugin } from '../vite/plugin-scope.ts'
import { printError } from './terminal.ts'

/** An exit code, or that the process is to end by itself once nothing is left running. */
export type Ending = number | 'when-idle'

/** How long a server gets to close before the process ends regardless. */
const CLOSE_TIMEOUT_MS = 3000

/** Settles once the stray errors so far have been reported. */
let explaining = Promise.resolve()

/** `volt build | head` closes the pipe early, which is no reason to stop building. */
export function ignoreClosedPipes(): void {
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {})
}

/** Hands over each error that nothing caught, as a message that names the plugin behind it. */
export function onStrayError(report: (error: unknown) => void): void {
  const listener = (error: unknown): void => {
    const plugin = currentPlugin()
    explaining = explaining
      .then(async () => (await import('./stray-errors.ts')).explainStray(error, plugin))
      .then(report, () => report(error))
  }
  process.on('uncaughtException', listener).on('unhandledRejection', listener)
}

/** Exits even where a plugin left a timer or a socket open, but not before a pipe has all of the output. */
export async function exitWhenFlushed(code: number): Promise<never> {
  const flush = (stream: NodeJS.WriteStream): Promise<unknown> =>
    new Promise((resolve) => stream.write('', resolve))
  await explaining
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
  // A fault in one plugin's listener is no reason to take a server down.
  onStrayError(printError)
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
