// Remembers which plugin started the code that is running, through its timers and listeners.
import { AsyncLocalStorage } from 'node:async_hooks'

const scope = new AsyncLocalStorage<string>()
const names = new Set<string>()
let onFirstRun: (() => void) | undefined

export function runAsPlugin<Result>(name: string, hook: () => Result): Result {
  if (names.size === 0) onFirstRun?.()
  names.add(name)
  return scope.run(name, hook)
}

export function currentPlugin(): string | undefined {
  return scope.getStore()
}

/** The names of the plugins that have had a hook called. */
export function pluginsThatRan(): ReadonlySet<string> {
  return names
}

export function beforeFirstPlugin(prepare: () => void): void {
  onFirstRun = prepare
}
