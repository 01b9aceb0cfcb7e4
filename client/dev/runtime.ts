// Turns definitions into running modules: entries, lazy imports, and what printed code calls as `$volt`.
import { __commonJS, __name, __require } from '../bundle-helpers.ts'
import { type Bindings, bindingsOf, exportsOf, namespaceOf, redefine } from './bindings.ts'
import { fetchDelivery, receive } from './delivery.ts'
import { evaluate } from './evaluation.ts'
import { createHotContext } from './hot-context.ts'
import type { Definition, Delivery } from './protocol.ts'
import {
  closureOf,
  definitions,
  dependenciesOf,
  grownBarrels,
  type Getter,
  type Instance,
  instanceOf,
  instances,
  type Namespace,
  roots,
} from './registry.ts'
import { encodeId, isPage, publicOrigin, urlOf } from './settings.ts'
import { arrangeStyles } from './styles.ts'
import { reloadPage, sync, tab, whenFixed } from './tab.ts'

/** Each copies an entry's exports into the variables that its real ES module exports. */
const mirrors: (() => void)[] = []
/** The first steps of modules with top-level `await`, which take a few microtasks to end. */
const firstSteps = new Set<Promise<unknown>>()

/** Hot updates fill these in. */
export const hooks = { onLink(): void {}, onInvalidate(_id: string, _message?: string): void {} }

export function refreshMirrors(): void {
  for (const mirror of mirrors) mirror()
}

class Scope {
  readonly #instance: Instance
  #meta: object | undefined
  /** A setter for each exported variable. Assignments go through it, so that entries' exports stay live. */
  live: object | undefined

  constructor(instance: Instance) {
    this.#instance = instance
  }

  export(getters: Record<string, Getter>, live?: object): void {
    this.#instance.locals = getters
    this.live = live
  }

  changed(): void {
    refreshMirrors()
  }

  /** `which` is a position among the imports, or in a barrel an id. */
  #imported(which: number | string): Instance {
    return instanceOf(typeof which === 'string' ? which : this.#instance.definition.imports![which])
  }

  bind(which: number | string): Bindings {
    return bindingsOf(this.#imported(which), this.#instance.definition.nodeInterop)
  }

  /** An importer keeps the instance that it started with, also for a namespace that is made later. */
  bindNamespace(which: number | string): Getter & { members: Getter } {
    const { nodeInterop } = this.#instance.definition
    const imported = this.#imported(which)
    const namespace = (): Namespace => namespaceOf(imported, nodeInterop)
    // `ns.x` reads CommonJS as `import { x }` does: at each use, and whether or not `x` is listed.
    return Object.assign(namespace, {
      members: imported.require ? () => Object(imported.require!()) : namespace,
    })
  }

  require(id: string): unknown {
    const required = instanceOf(id)
    if (required.require) {
      const exports = exportsOf(required)
      if (required.status === 'new') required.status = 'done'
      return exports
    }
    if (evaluate(required)) throw new Error(`Cannot require ${id}, which waits for a top-level await`)
    return exportsOf(required)
  }

  get unknownRequire(): typeof __require {
    return __require
  }

  async import(id: string): Promise<unknown> {
    if (!(await loadLazily(id))) return undefined
    const imported = instanceOf(id)
    await run(imported)
    return namespaceOf(imported, this.#instance.definition.nodeInterop)
  }

  /** Left to the browser, a relative specifier would start from the pack. */
  async importComputed(given: unknown, options?: ImportCallOptions): Promise<unknown> {
    const specifier = `${given}`
    const base = urlOf(encodeId(this.#instance.definition.id))
    const url = /^\.\.?\//.test(specifier) ? new URL(specifier, base).href : specifier
    // Through its URL, a module that is on the page already would become an entry, which no update passes.
    const id = url.startsWith(urlOf('/')) ? `/${url.slice(urlOf('/').length)}` : ''
    if (!options && instances.has(id)) return this.import(id)
    return options ? import(/* @vite-ignore */ url, options) : import(/* @vite-ignore */ url)
  }

  importMissing(specifier: string): Promise<unknown> {
    return Promise.resolve(specifier).then(__require)
  }

  nameDefault(target: object): void {
    __name(target, 'default')
  }

  url(path: string): string {
    return urlOf(path, publicOrigin)
  }

  workerUrl(path: string, id: string): string {
    if (isPage && !tab.workers.has(id)) {
      tab.workers.add(id)
      sync()
    }
    return urlOf(path)
  }

  get meta(): object {
    if (this.#meta) return this.#meta
    const { id } = this.#instance.definition
    const url = urlOf(encodeId(id), publicOrigin)
    return (this.#meta = {
      __proto__: null,
      url,
      resolve: (specifier: string) =>
        /^\.{0,2}\//.test(specifier) ? new URL(specifier, url).href : import.meta.resolve(specifier),
      hot: createHotContext(this.#instance, (message) => hooks.onInvalidate(id, message)),
    })
  }
}

export function createInstance(definition: Definition): Instance {
  const instance: Instance = { definition, status: 'new' }
  const scope = new Scope(instance)
  const factory = definition.run as (this: unknown, ...args: unknown[]) => unknown
  if (definition.kind === 'commonjs' || definition.kind === 'native') {
    instance.require = __commonJS((exports, module) => factory.call(exports, exports, module, scope))
  } else instance.body = factory(scope) as Generator
  instances.set(definition.id, instance)
  return instance
}

/** Follows `createInstance` once all that the instances import has an instance too. */
export function prepare(created: Instance[]): void {
  for (const { definition, body, locals } of created) {
    if (definition.kind !== 'async' || locals) continue
    const step: Promise<unknown> = (body as AsyncGenerator).next().then(() => firstSteps.delete(step))
    firstSteps.add(step)
  }
}

/** Makes an instance of each module that `id` reaches and that has none. */
export function instantiate(id: string): Instance[] {
  const missing = closureOf(id, new Set()).filter((definition) => !instances.has(definition.id))
  return missing.map(createInstance)
}

/** What barrels that have run already now import too. It has to run before whatever asked for it. */
const lateImports: Instance[] = []

/** Lets running barrels pass on the names that they have gained, where all that this takes has arrived. */
export function extendBarrels(): boolean {
  const ready = [...grownBarrels].filter((id) =>
    dependenciesOf(definitions.get(id)!).every((each) => definitions.has(each)),
  )
  for (const id of ready) {
    grownBarrels.delete(id)
    const instance = instances.get(id)
    if (instance) redefine(instance, definitions.get(id)!)
  }
  for (const id of ready.filter((each) => instances.has(each))) {
    prepare(instantiate(id))
    const { status, definition } = instanceOf(id)
    const imported = status === 'new' ? [] : (definition.imports ?? []).map(instanceOf)
    lateImports.push(...imported.filter((each) => each.status === 'new'))
  }
  return ready.length > 0
}

/** It gives a promise only if there is something to wait for. */
function evaluateWithLateImports(instance: Instance): Promise<void> | undefined {
  const waits = lateImports.splice(0).flatMap((imported) => evaluate(imported) ?? [])
  return waits.length > 0 ? Promise.all(waits).then(() => evaluate(instance)) : evaluate(instance)
}

export function run(instance: Instance): Promise<void> | undefined {
  if (firstSteps.size === 0) return evaluateWithLateImports(instance)
  return Promise.all(firstSteps).then(() => evaluateWithLateImports(instance))
}

function link(id: string, kind: 'entry' | 'lazy'): void {
  if (roots.get(id) !== 'entry') roots.set(id, kind)
  extendBarrels()
  prepare(instantiate(id))
  hooks.onLink()
  arrangeStyles()
  sync()
}

const lazyLoads = new Map<string, Promise<boolean>>()

/** False if it failed and a listener of `vite:preloadError` took care of that. */
async function loadLazily(id: string): Promise<boolean> {
  // A barrel that is on the page may have only the names that were used so far.
  if (instances.has(id) && (roots.has(id) || !instanceOf(id).definition.isPartial)) {
    if (!roots.has(id)) roots.set(id, 'lazy')
    return true
  }
  if (!lazyLoads.has(id))
    lazyLoads.set(
      id,
      fetchAndLink(id).finally(() => lazyLoads.delete(id)),
    )
  return lazyLoads.get(id)!
}

async function fetchAndLink(id: string): Promise<boolean> {
  let delivery: Delivery
  try {
    // On a page the import waits for the fix, since routers and `React.lazy` never ask twice.
    while ((delivery = await fetchDelivery(id)).errors.length > 0 && isPage) await whenFixed(delivery, 'lazy')
  } catch (error) {
    const event = isPage && new Event('vite:preloadError', { cancelable: true })
    if (!event || dispatchEvent(Object.assign(event, { payload: error }))) throw error
    return false
  }
  receive(delivery)
  link(id, 'lazy')
  return true
}

/** A script of a page that throws does not stop the next. The page's own module then throws the first error. */
function runPageScripts({ definition }: Instance): void {
  let failures = 0
  const report = (error: unknown): void => void (failures++ > 0 && reportError(error))
  for (const id of definition.imports ?? []) {
    try {
      run(instanceOf(id))?.catch(report)
    } catch (error) {
      report(error)
    }
  }
}

/** Runs an entry, and from then on keeps `mirror` told of its exports. */
export function start(delivery: Delivery, mirror?: (exports: Namespace) => void): Promise<void> | undefined {
  const { id } = delivery
  if (isPage && delivery.errors.length > 0) void whenFixed(delivery, 'entry').then(() => reloadPage())
  receive(delivery)
  link(id, 'entry')
  const share = (): void => {
    if (!mirror) return
    const refresh = (): void => {
      const entry = instanceOf(id)
      if (entry.status === 'done' && !entry.failure) mirror(namespaceOf(entry))
    }
    mirrors.push(refresh)
    refresh()
  }
  if (/\.html?$/i.test(id)) runPageScripts(instanceOf(id))
  const pending = delivery.isAsync ? run(instanceOf(id)) : evaluateWithLateImports(instanceOf(id))
  return pending ? pending.then(share) : void share()
}
