// Every hook of a user's plugin runs through here, so that what it leaves behind can be put down to it.
import { runAs } from '../dev/stray-errors.ts'

let hasRun = false
let onFirstRun: (() => void) | undefined

export function runAsPlugin<Result>(name: string, hook: () => Result): Result {
  if (!hasRun) onFirstRun?.()
  hasRun = true
  return runAs({ name, place: 'one of its hooks' }, hook)
}

export function hasRunPlugins(): boolean {
  return hasRun
}

export function beforeFirstPlugin(prepare: () => void): void {
  onFirstRun = prepare
}
