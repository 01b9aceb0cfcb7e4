import { namespaceOf } from './bindings.ts'
import { findOrphans, forgetImporters, type Spread, spreadUpdate } from './boundaries.ts'
import { fetchDelivery, receive } from './delivery.ts'

import { announce, guarded, removeListener } from './events.ts'
import { hotData, hotStates } from './hot-context.ts'
import { createInstance, extendBarrels, instantiate, prepare, run } from './instances.ts'
import type { Definition } from './protocol.ts'
import {
  define,
  definitions,
  dependenciesOf,
  grownBarrels,
  type Instance,
  instanceOf,
  instances,
  isNewer,
  roots,
} from './registry.ts'
import { refreshMirrors } from './runtime.ts'
import { arrangeStyles, updateStyle } from './styles.ts'
import { reloadPage, sync } from './tab.ts'

let queue: Promise<void> = Promise.resolve()
/** Modules on the page that have a newer definition than the one that they run. */
const outdated = new Set<string>()
/** The modules that have passed on the latest update. One that does so twice is in a loop. */
const passedOn = new Set<string>()

/** Updates apply one at a time, in order. */
export function enqueue(task: () => Promise<void>): void {
  queue = queue.then(() => guarded(task))
}

export function invalidate(id: string, message?: string): void {
  enqueue(async () => {
    if (!instances.has(id)) return
    await announce('invalidate', { path: id, message })
    const cause = `${id} could not take the update${message ? ` (${message})` : ''}`
    if (passedOn.has(id)) return reloadPage(cause)
    passedOn.add(id)
    await runAgain(await spreadUpdate([], [id]), `${cause}, and `)
  })
}

export async function applyUpdate(received: Definition[]): Promise<void> {
  for (const definition of received) {
    define(definition)
    const running = instances.get(definition.id)?.definition
    if (running && isNewer(definition, running) && !grownBarrels.has(definition.id))
      outdated.add(definition.id)
  }
  if (outdated.size === 0 || !(await fetchNewImports())) return

  if (extendBarrels()) {
    forgetImporters()
    arrangeStyles()
  }

  const scripts: string[] = []
  const styles: string[] = []
  for (const id of outdated) {
    const isScript = definitions.get(id)!.scriptRevision !== instanceOf(id).definition.scriptRevision
    ;(isScript ? scripts : styles).push(id)
  }
  outdated.clear()
  passedOn.clear()

  await announced(
    styles.map((id) => describe('css-update', id, id)),
    async () => {
      for (const id of styles) updateStyle((instanceOf(id).definition = definitions.get(id)!))
    },
  )
  if (scripts.length === 0) return
  // An entry that threw never finished starting the page, and any change may be the fix.
  const unstarted = [...roots.keys()].filter((id) => roots.get(id) === 'entry' && instanceOf(id).failure)
  await runAgain(await spreadUpdate([...scripts, ...unstarted], []))
}

/** False if one of them does not compile. The update then waits for the next. */
async function fetchNewImports(): Promise<boolean> {
  const imported = new Set([...outdated].flatMap((id) => dependenciesOf(definitions.get(id)!)))
  const isMissing = (id: string): boolean => !instances.has(id)
  const barrels = [...grownBarrels].filter((id) => dependenciesOf(definitions.get(id)!).some(isMissing))
  const deliveries = await Promise.all(
    [...[...imported].filter(isMissing), ...barrels].map((id) => fetchDelivery(id, 'static')),
  )
  if (deliveries.some(({ errors }) => errors.length > 0)) return false
  deliveries.forEach(receive)
  return true
}

export function describe(type: 'js-update' | 'css-update', path: string, acceptedPath: string): object {
  return { type, path, acceptedPath, timestamp: Date.now() }
}

export async function announced(updates: object[], apply: () => Promise<unknown>): Promise<void> {
  if (updates.length === 0) return void (await apply())
  await announce('beforeUpdate', { type: 'update', updates })
  await apply()
  await announce('afterUpdate', { type: 'update', updates })
}

async function runAgain({ stale, accepting, unaccepted }: Spread, cause = ''): Promise<void> {
  if (unaccepted) return reloadPage(`${cause}no module accepts the update of ${unaccepted.join(' ← ')}`)
  const updates = [...accepting].flatMap(([{ ids }, owner]) =>
    ids.filter((id) => stale.has(id)).map((id) => describe('js-update', owner, id)),
  )
  await announced(updates, async () => {
    // A cycle is entered where it was entered at first, so its modules run in the same order.
    const previous = [...stale].map(instanceOf).sort((a, b) => (a.order ?? 0) - (b.order ?? 0))
    for (const instance of previous) await dispose(instance)
    await replace(previous)
    await runReplacements(previous)
    refreshMirrors()
    for (const { ids, callback } of accepting.keys()) {
      const updated = ids.map((id) => (stale.has(id) || passedOn.has(id) ? instances.get(id) : undefined))
      if (updated.some((instance) => instance?.failure) || !updated.some(Boolean)) continue
      await guarded(() => callback(updated.map((instance) => instance && namespaceOf(instance))))
    }
  })
}

async function dispose(instance: Instance): Promise<void> {
  const state = hotStates.get(instance)
  if (!state) return
  for (const [event, listener] of state.listeners.splice(0)) removeListener(event, listener)
  for (const callback of state.onDispose.splice(0)) {
    await guarded(() => callback(hotData.get(instance.definition.id)!))
  }
}

function shapeOf(definition: Definition): string {
  return JSON.stringify([dependenciesOf(definition), definition.lazy, definition.style === undefined])
}

async function replace(previous: Instance[]): Promise<void> {
  const created: Instance[] = []
  const reshaped: string[] = []
  for (const { definition: old, order } of previous) {
    const definition = definitions.get(old.id)!
    created.push(Object.assign(createInstance(definition), { order }))
    updateStyle(definition)
    if (shapeOf(definition) !== shapeOf(old)) reshaped.push(old.id)
  }
  prepare([...created, ...reshaped.flatMap(instantiate)])
  // Only a change of imports costs a walk of the whole page.
  if (reshaped.length === 0) return
  await prune(findOrphans())
  forgetImporters()
  arrangeStyles()
  sync()
}

async function prune(ids: string[]): Promise<void> {
  if (ids.length > 0) await announce('beforePrune', { type: 'prune', paths: ids })
  for (const id of ids) {
    const instance = instanceOf(id)
    await dispose(instance)
    for (const callback of hotStates.get(instance)?.onPrune ?? [])
      await guarded(() => callback(hotData.get(id)!))
    for (const holder of [instances, roots, hotData]) holder.delete(id)
  }
}

async function runReplacements(previous: Instance[]): Promise<void> {
  const reported = new Set<unknown>()
  for (const old of previous) {
    const instance = instances.get(old.definition.id)
    if (!instance || old.status === 'new') continue
    try {
      await run(instance)
    } catch (error) {
      if (!reported.has(error)) reportError(error)
      reported.add(error)
      // It may have thrown before it could accept. The fix is still to be a hot update.
      const accepted = hotStates.get(old)?.accepted ?? []
      hotStates.set(instance, {
        onDispose: [],
        onPrune: [],
        listeners: [],
        ...hotStates.get(instance),
        accepted,
      })
    }
  }
}
