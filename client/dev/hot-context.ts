import { addListener, type Listener, removeListener } from './events.ts'
import type { Definition } from './protocol.ts'
import { dependenciesOf, type Instance, type Namespace } from './registry.ts'
import { send } from './socket.ts'

type Data = Record<string, unknown>
type AcceptCallback = (updated: never) => unknown

export interface Acceptance {
  ids: string[]
  /** Set by `acceptExports`. An importer of any other export gets the update too. */
  exports?: string[]
  /** Gets a namespace for each id that was updated. */
  callback(namespaces: (Namespace | undefined)[]): unknown
}

/** What one instance has asked of `import.meta.hot`. */
export interface HotState {
  accepted: Acceptance[]
  onDispose: ((data: Data) => unknown)[]
  onPrune: ((data: Data) => unknown)[]
  listeners: [string, Listener][]
}

export interface HotContext {
  readonly data: Data
  accept(dependencies?: string | string[] | AcceptCallback, callback?: AcceptCallback): void
  acceptExports(names: string | string[], callback?: AcceptCallback): void
  dispose(callback: (data: Data) => unknown): void
  prune(callback: (data: Data) => unknown): void
  decline(): void
  invalidate(message?: string): void
  on(event: string, listener: Listener): void
  off(event: string, listener: Listener): void
  send(event: string, data?: unknown): void
}

export const hotStates = new WeakMap<Instance, HotState>()
/** By id, so that it outlives an instance. */
export const hotData = new Map<string, Data>()

const withoutEnding = (path: string): string => path.replace(/(\/index)?(\.\w+)?$/, '')

/** `accept('./a')` may spell a dependency otherwise than `import './a.js'` does. */
function dependencyId(definition: Definition, specifier: string): string {
  const { specifiers = [], lazy = [], id } = definition
  const ids = [...dependenciesOf(definition), ...lazy]
  if (specifiers.includes(specifier)) return ids[specifiers.indexOf(specifier)]
  const parts = specifier[0] === '.' ? id.split('/').slice(0, -1) : []
  for (const part of specifier.split('/')) {
    if (part === '..') parts.pop()
    else if (part !== '.') parts.push(part)
  }
  const path = parts.join('/')
  const candidates = [...specifiers.map((name, index) => [name, ids[index]]), ...ids.map((to) => [to, to])]
  return candidates.find(([name]) => withoutEnding(name) === withoutEnding(path))?.[1] ?? path
}

export function createHotContext(instance: Instance, invalidate: (message?: string) => void): HotContext {
  const { definition } = instance
  const state: HotState = { accepted: [], onDispose: [], onPrune: [], listeners: [] }
  hotStates.set(instance, state)
  if (!hotData.has(definition.id)) hotData.set(definition.id, {})

  const acceptOne = (id: string, callback?: AcceptCallback, exports?: string[]): void => {
    state.accepted.push({ ids: [id], exports, callback: ([namespace]) => callback?.(namespace as never) })
  }
  return {
    data: hotData.get(definition.id)!,
    accept(dependencies, callback) {
      if (typeof dependencies === 'string') acceptOne(dependencyId(definition, dependencies), callback)
      else if (Array.isArray(dependencies)) {
        const ids = dependencies.map((specifier) => dependencyId(definition, specifier))
        state.accepted.push({ ids, callback: (namespaces) => callback?.(namespaces as never) })
      } else acceptOne(definition.id, dependencies)
    },
    acceptExports: (names, callback) => acceptOne(definition.id, callback, [names].flat()),
    dispose: (callback) => void state.onDispose.push(callback),
    prune: (callback) => void state.onPrune.push(callback),
    decline() {},
    invalidate,
    on(event, listener) {
      state.listeners.push([event, listener])
      addListener(event, listener)
    },
    off(event, listener) {
      state.listeners = state.listeners.filter((entry) => entry[0] !== event || entry[1] !== listener)
      removeListener(event, listener)
    },
    send: (event, data) => send({ type: 'custom', event, data }),
  }
}
