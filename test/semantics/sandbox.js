// A fresh realm that loads scripts as a browser's worker does: by URL, with no DOM and nothing of Node's.
import { readFile } from 'node:fs/promises'
import vm from 'node:vm'

const WEB_GLOBALS = [
  'AbortController',
  'Blob',
  'Event',
  'EventTarget',
  'MessageChannel',
  'TextDecoder',
  'TextEncoder',
  'URL',
  'URLSearchParams',
  'atob',
  'btoa',
  'clearInterval',
  'clearTimeout',
  'fetch',
  'performance',
  'queueMicrotask',
  'setInterval',
  'setTimeout',
  'structuredClone',
]

async function download(url) {
  if (url.startsWith('file:')) return readFile(new URL(url), 'utf8')
  const response = await fetch(url)
  const text = await response.text()
  if (!response.ok) throw new Error(`${url} answered ${response.status}: ${text}`)
  return text
}

/** `packages` is the URL of a node_modules folder, which stands in for an import map of externals. */
export function createSandbox(globals, packages) {
  const context = vm.createContext()
  const self = vm.runInContext('globalThis', context)
  for (const name of WEB_GLOBALS) self[name] = globalThis[name]
  Object.assign(self, globals, { self })
  const modules = new Map()
  let linking = Promise.resolve()

  function resolve(specifier, base) {
    const isBare = !/^(\.*\/|\w+:)/.test(specifier)
    return (isBare ? new URL(`${specifier}/index.js`, packages) : new URL(specifier, base)).href
  }

  const optionsFor = (url) => ({
    importModuleDynamically: (specifier) => evaluate(resolve(specifier, url)),
    initializeImportMeta: (meta) => Object.assign(meta, { url }),
  })

  function compile(url) {
    const create = (code) => new vm.SourceTextModule(code, { context, identifier: url, ...optionsFor(url) })
    if (!modules.has(url)) modules.set(url, download(url).then(create))
    return modules.get(url)
  }

  async function link(url) {
    const module = await compile(url)
    if (module.status !== 'unlinked') return module
    await module.link(async (specifier, importer) => {
      const imported = await compile(resolve(specifier, importer.identifier))
      return imported.status === 'errored' ? rethrowerOf(imported) : imported
    })
    return module
  }

  /** Node refuses to link to a module that threw, where a browser throws its error again in its turn. */
  function rethrowerOf({ namespace, error }) {
    const names = Reflect.ownKeys(namespace).filter((name) => typeof name === 'string')
    const rethrow = () => {
      throw error
    }
    return new vm.SyntheticModule(names, rethrow, { context })
  }

  async function evaluate(url) {
    // Node cannot link two graphs that share a module at once.
    const linked = linking.then(() => link(url))
    linking = linked.catch(() => {})
    const module = await linked
    await module.evaluate()
    return module
  }

  return {
    importModule: async (url) => ({ ...(await evaluate(url)).namespace }),
    async runScript(url, globalName) {
      const before = new Set([...Object.keys(self), globalName])
      const { importModuleDynamically } = optionsFor(url)
      vm.runInContext(await download(url), context, { filename: url, importModuleDynamically })
      // What `var` and `function` leak cannot be deleted, unlike what the program assigns on purpose.
      const leaked = Object.keys(self).filter(
        (name) => !before.has(name) && !Object.getOwnPropertyDescriptor(self, name).configurable,
      )
      if (leaked.length > 0) throw new Error(`The script leaks ${leaked.join(', ')}`)
      return { ...(await self[globalName]) }
    },
  }
}
