// What bundles call at run time. The linker takes this file as one more module, so a bundle holds only
// the helpers that it uses. The dev runtime imports it too, which keeps the two in agreement.

type Exports = Record<string | symbol, unknown>
type Getters = Record<string, () => unknown>

interface NodeModules {
  argv: string[]
  createRequire(url: string): { resolve(path: string): string }
  fileURLToPath(url: string): string
}

declare const require: ((specifier: string) => unknown) | undefined

interface Module {
  exports: unknown
}

/** Wraps a CommonJS module. One that threw runs again at the next `require`, as in Node. */
export const __commonJS =
  (body: (this: unknown, exports: unknown, module: Module) => void, module?: Module | null) =>
  (): unknown => {
    try {
      if (!module) body.call((module = { exports: {} }).exports, module.exports, module)
    } catch (error) {
      module = null
      throw error
    }
    return module.exports
  }

/** Wraps an ES module that runs when first asked to. One that threw throws the same error every time. */
export const __lazy = (body: (() => void) | undefined) => {
  let failure: [unknown] | undefined
  return (): void => {
    const run = body
    body = undefined
    try {
      if (run) run()
    } catch (error) {
      failure = [error]
    }
    if (failure) throw failure[0]
  }
}

/** The same with top-level `await`. All imports start before any is awaited, so a cycle cannot wait for itself. */
export const __lazyAsync = (startImports: () => unknown[], body: () => Promise<void>) => {
  let done: Promise<void> | undefined
  const start = __lazy(() => {
    const pending = startImports().filter(Boolean)
    done = pending.length > 0 ? Promise.all(pending).then(body) : body()
  })
  return (): Promise<void> | undefined => (start(), done)
}

/** The same for importing CommonJS. In a cycle it runs again, to hand over the exports as they are so far. */
export const __lazyFacade = (body: () => void) => {
  let isRunning = false
  const start = __lazy(() => {
    isRunning = true
    try {
      body()
    } finally {
      isRunning = false
    }
  })
  return (): void => (isRunning ? body() : start())
}

/** Adds to `getters` the names of `source` that it lacks. `default` never passes through a star. */
export const __star = (getters: Getters, source: unknown): Getters => {
  for (const name of Object(source) === source ? Object.keys(source as object) : []) {
    if (name !== 'default' && name !== '__esModule' && !{}.hasOwnProperty.call(getters, name)) {
      Object.defineProperty(getters, name, { value: () => (source as Exports)[name], enumerable: true })
    }
  }
  return getters
}

/** Gives a namespace its names, sorted. It refuses writes from then on. */
export const __fill = (namespace: Exports, getters: Getters): Exports => {
  for (const name of Object.keys(getters).sort()) {
    Object.defineProperty(namespace, name, { get: getters[name], enumerable: true })
  }
  return Object.preventExtensions(namespace)
}

/** A namespace. Without getters it is left open for `__fill`. */
export const __namespace = (getters?: Getters): Exports => {
  const namespace: Exports = Object.create(null, { [Symbol.toStringTag]: { value: 'Module' } })
  return getters ? __fill(namespace, getters) : namespace
}

/** What a default import of CommonJS gives. */
export const __default = (exports: unknown): unknown =>
  exports && (exports as Exports).__esModule && 'default' in (exports as Exports)
    ? (exports as Exports).default
    : exports

/** What `import *` of CommonJS gives. By Node's rule, `default` is always `module.exports`. */
export const __toESM = (exports: unknown, followsNode?: boolean | number): Exports =>
  __namespace(__star({ default: () => (followsNode ? exports : __default(exports)) }, exports))

/** What `require` of an ES module gives. The caller keeps it, so that it is one object. */
export const __toCommonJS = (namespace: Exports): Exports => {
  const exports: Exports = Object.defineProperty({}, '__esModule', { value: true })
  for (const name of Object.keys(namespace)) {
    if (name !== '__esModule')
      Object.defineProperty(exports, name, { get: () => namespace[name], enumerable: true })
  }
  return exports
}

/** Gives a CommonJS file its exports. Those behind a star give way to those that it has. */
export const __export = (exports: Exports, getters: Getters, isListed = 1, isStar = 0): void => {
  Object.defineProperty(exports, '__esModule', { value: true })
  for (const name of Object.keys(getters)) {
    if (name !== '__esModule' && !(isStar && {}.hasOwnProperty.call(exports, name)))
      Object.defineProperty(exports, name, { get: getters[name], enumerable: !!isListed, configurable: true })
  }
}

/** Stands for `require` where the build could not tell what is asked for, or found nothing. */
export const __require = (specifier: string): unknown => {
  if (typeof require === 'function') return require(specifier)
  throw Object.assign(Error(`Cannot find module '${specifier}'`), { code: 'MODULE_NOT_FOUND' })
}

/** Whether Node was started with the file at `url`. Its argument may be a link, or lack the extension. */
export const __isMain = (url: string): boolean => {
  const { createRequire } = __require('node:module') as NodeModules
  const { fileURLToPath } = __require('node:url') as NodeModules
  try {
    return (
      createRequire(url).resolve((__require('node:process') as NodeModules).argv[1]) === fileURLToPath(url)
    )
  } catch {
    return false
  }
}

export const __name = (target: object, value: string): object =>
  Object.defineProperty(target, 'name', { value, configurable: true })

/** An `import()` of a module in the same file is still asynchronous. */
export const __later = (load: () => unknown): Promise<unknown> => Promise.resolve().then(load)

export const __url = (path: string, base: string): string => new URL(path, base).href

const requested: Record<string, Promise<unknown> | undefined> = {}

const addLink = (href: string): Promise<unknown> =>
  new Promise((resolve, reject) => {
    const isStyle = href.endsWith('.css')
    // A backend may have linked it already, with a query of its own.
    const links = Array.from(document.querySelectorAll<HTMLLinkElement>('link[rel=stylesheet]'))
    if (links.some((link) => link.href.split('?')[0] === href)) return resolve(0)
    const link = document.createElement('link')
    const nonce = document.querySelector<HTMLMetaElement>('meta[property=csp-nonce]')
    if (nonce) link.nonce = nonce.nonce
    link.rel = isStyle ? 'stylesheet' : 'modulepreload'
    link.href = href
    link.onload = resolve
    link.onerror = () => {
      link.remove()
      requested[href] = undefined
      reject(Error(`Cannot load ${href}`))
    }
    document.head.append(link)
    if (!isStyle) resolve(0)
  })

/** Runs a lazy import once its styles are in, having asked for all its chunks at once. */
export const __preload = (
  load: () => Promise<unknown>,
  files: string[] = [],
  base?: string,
): Promise<unknown> => {
  if (typeof document === 'undefined' || !document.head) return load()
  const links = files.map((file) => {
    const { href } = new URL(file, base)
    return requested[href] || (requested[href] = addLink(href))
  })
  return Promise.all(links)
    .then(load)
    .catch((error: unknown) => {
      const event = Object.assign(new Event('vite:preloadError', { cancelable: true }), { payload: error })
      if (dispatchEvent(event)) throw error
    })
}

type Load = () => Promise<unknown>

const lazyImports: Record<string, (load?: Load) => Promise<unknown>> = {}

/** Takes an entry's table. Each row has a lazy import, and the numbers of the files to ask for beside it. */
export const __register = (
  rows: Record<string, [Load, ...number[]]>,
  files: string[],
  base: string,
): void => {
  for (const [key, [load, ...numbers]] of Object.entries(rows))
    lazyImports[key] = (own) =>
      __preload(
        own || load,
        numbers.map((number) => files[number]),
        base,
      )
}

/** A lazy import by its key in the table. `own` gives a module that is in the caller's file, once its styles are in. */
export const __load = (key: string, own?: Load): Promise<unknown> => lazyImports[key](own)
