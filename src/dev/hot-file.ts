import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { readTextIfPresent } from '../files/text.ts'

/** They end a process without an `exit` event. A terminal that closes sends SIGHUP, and nodemon SIGUSR2. */
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2', 'SIGBREAK']

/** Tells a backend where the dev server is. It gives the function that takes the file away again. */
export function writeHotFile(file: string, url: string): () => void {
  mkdirSync(dirname(file), { recursive: true })
  writeFileSync(file, url)
  const remove = (): void => {
    process.off('exit', remove)
    for (const signal of SIGNALS) process.off(signal, onSignal)
    // Another server may have taken it over since.
    if (readTextIfPresent(file) === url) rmSync(file, { force: true })
  }
  const onSignal = (signal: NodeJS.Signals): void => {
    remove()
    // To listen for a signal keeps it from ending the process.
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal)
  }
  process.on('exit', remove)
  for (const signal of SIGNALS) process.prependListener(signal as NodeJS.Signals, onSignal)
  return remove
}
