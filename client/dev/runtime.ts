// Runs modules in a page or a worker: entries, lazy imports, and the URLs that printed code asks for.
import { __require } from '../bundle-helpers.ts'
import { namespaceOf } from './bindings.ts'
import { fetchDelivery, receive } from './delivery.ts'
import { createHotContext } from './hot-context.ts'
import { evaluateWithLateImports, extendBarrels, instantiate, prepare, run, useScope } from './instances.ts'
import type { Delivery } from './protocol.ts'
import { type Instance, instanceOf, instances, type Namespace, roots } from './registry.ts'
import { Scope } from './scope.ts'
import { encodeId, isPage, publicOrigin, settings, urlOf } from './settings.ts'
import { arrangeStyles } from './styles.ts'
import { reloadPage, sync, tab, whenFixed } from './tab.ts'

/** Each copies an entry's exports into the variables that its real ES module exports. */
const mirrors: (() => void)[] = []
/** Hot updates fill these in. */
export const hooks = { onLink(): void {}, onInvalidate(_id: string, _message?: string): void {} }

export function refreshMirrors(): void {
  for (const mirror of mirrors) mirror()
}

class PageScope extends Scope {
  #meta: object | undefined

  override changed(): void {
    refreshMirrors()
  }

  get unknownRequire(): typeof __require {
    return __require
  }

  async import(id: string): Promise<unknown> {
    if (!(await loadLazily(id))) return undefined
    const imported = instanceOf(id)
    await run(imported)
    return namespaceOf(imported, this.instance.definition.nodeInterop)
  }

  /** Left to the browser, a relative specifier would start from the pack. */
  async importComputed(given: unknown, options?: ImportCallOptions): Promise<unknown> {
    const specifier = `${given}`
    const base = urlOf(encodeId(this.instance.definition.id))
    const url = /^\.\.?\//.test(specifier) ? new URL(specifier, base).href : specifier
    // Through its URL, a module that is on the page already would become an entry, which no update passes.
    const id = url.startsWith(urlOf('/')) ? `/${url.slice(urlOf('/').length)}` : ''
    if (!options && instances.has(id)) return this.import(id)
    return options ? import(/* @vite-ignore */ url, options) : import(/* @vite-ignore */ url)
  }

  url(path: string): string {
    const isOwn = settings.omitsOwnOrigin && !settings.origin && isPage && location.origin === publicOrigin
    return urlOf(path, isOwn ? '' : publicOrigin)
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
    const { id } = this.instance.definition
    const url = urlOf(encodeId(id), publicOrigin)
    return (this.#meta = {
      __proto__: null,
      url,
      resolve: (specifier: string) =>
        /^\.{0,2}\//.test(specifier) ? new URL(specifier, url).href : import.meta.resolve(specifier),
      hot: createHotContext(this.instance, (message) => hooks.onInvalidate(id, message)),
    })
  }
}

useScope((instance) => new PageScope(instance))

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
