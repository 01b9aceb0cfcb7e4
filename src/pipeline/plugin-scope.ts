// Plugins and proxy options leave listeners, middlewares and timers behind, which run outside any hook.
// What those throw is put down to whoever left them, and the server goes on.
import { AsyncLocalStorage } from 'node:async_hooks'
import type { EventEmitter } from 'node:events'
import { type Diagnostic, errorOf, VoltError } from '../base/diagnostics/diagnostic.ts'
import { diagnosticsOf } from '../base/diagnostics/thrown.ts'
import { installedPackageOf, toPosix } from '../base/files/paths.ts'
import { locateThrown, pluginAround } from '../config/user-code.ts'
import { messageOfProblem } from './problems.ts'

export interface Culprit {
  /** A plugin's name, or a proxy rule's. */
  name: string
  /** Such as `its middleware`. */
  place: string
}

type Report = (problem: Diagnostic) => void
type Listener = ((...args: unknown[]) => unknown) & { listener?: Listener }

/** It follows the code through the timers and promises that it starts. */
const running = new AsyncLocalStorage<Culprit | undefined>()
const owners = new WeakMap<Listener, Culprit>()
const guarded = new WeakSet<EventEmitter>()

export function runAs<Result>(culprit: Culprit | undefined, run: () => Result): Result {
  return running.run(culprit, run)
}

/** Whose code is running, with the place in which it is about to leave a function. */
export function culpritAt(place: string): Culprit | undefined {
  const culprit = running.getStore()
  return culprit && { name: culprit.name, place }
}

export function explainFault(error: unknown, culprit: Culprit | undefined): Diagnostic[] {
  const location = locateThrown(error)
  const frames = error instanceof Error ? (error.stack?.match(/(?<=^\s+at ).*:\d+:\d+\)?$/gm) ?? []) : []
  const inPackage = frames.map(toPosix).find((frame) => frame.includes('/node_modules/'))
  const name = culprit?.name ?? (location && pluginAround(location)) ?? installedPackageOf(inPackage ?? '')
  const prefix = name ? `[${name}] ` : ''
  const named = (message: string): string => (message.startsWith(prefix) ? message : prefix + message)
  if (error instanceof VoltError) {
    return error.diagnostics.map((diagnostic) => ({ ...diagnostic, message: named(diagnostic.message) }))
  }
  if (!name && !location && error instanceof Error) return diagnosticsOf(error)
  const notes = [`From ${culprit?.place ?? 'a callback or a promise that nothing waits for'}.`]
  if (!location && inPackage) notes.push(`Thrown at ${inPackage}`)
  return [errorOf('plugin-error', named(messageOfProblem(error)), { location, notes })]
}

/** Runs a function that a plugin left. What it throws, at once or later, is reported. */
export function runGuarded(culprit: Culprit | undefined, run: () => unknown, report: Report): void {
  new Promise((resolve) => resolve(runAs(culprit, run))).catch((error: unknown) =>
    explainFault(error, culprit).forEach(report),
  )
}

function ownerOf(listener: Listener): Culprit | undefined {
  // `once` wraps the listener that it is given.
  return owners.get(listener.listener ?? listener)
}

export function callListener(
  emitter: EventEmitter,
  listener: Listener,
  args: unknown[],
  report: Report,
): void {
  const owner = ownerOf(listener)
  if (owner) runGuarded(owner, () => listener.apply(emitter, args), report)
  else listener.apply(emitter, args)
}

/** From now on, a plugin's listener that throws stops neither the emitter's caller nor the other listeners. */
export function guardListeners(emitter: EventEmitter, report: Report): void {
  if (guarded.has(emitter)) return
  guarded.add(emitter)
  emitter.on('newListener', (event: string | symbol, listener: Listener) => {
    const culprit = culpritAt(`its listener for "${String(event)}"`)
    if (culprit) owners.set(listener, culprit)
  })
  const emit = emitter.emit.bind(emitter)
  emitter.emit = (event: string | symbol, ...args: unknown[]): boolean => {
    const listeners = emitter.rawListeners(event) as Listener[]
    if (!listeners.some(ownerOf)) return emit(event, ...args)
    for (const listener of listeners) callListener(emitter, listener, args, report)
    return true
  }
}

let hasRun = false
let onFirstRun: (() => void) | undefined

/** Every hook of a user's plugin runs through here, so that what it leaves behind can be put down to it. */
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
