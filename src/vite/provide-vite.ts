// Makes `vite`, and the plugins that Volt has built in, importable by configs and by any package,
// whether or not they are installed. A module hook lasts as long as the process.
import Module from 'node:module'
import { META_FRAMEWORKS } from '../base/known-packages.ts'
import { loadGlobSupport } from '../base/patterns.ts'
import { type Bun, provideInBun } from './bun-modules.ts'
import * as standIns from './modules/stand-ins.ts'
import { viteModule } from './modules/vite.ts'
import type { Options } from './vite-config.ts'

type Resolve = (specifier: string, context: unknown) => unknown

interface NodeModules {
  /** From Node 22.15. */
  registerHooks?(hooks: { resolve(specifier: string, context: unknown, next: Resolve): unknown }): void
  _load(specifier: string, ...rest: unknown[]): unknown
}

const { legacy, parseVueRequest, react, reactCompilerPreset, svelte, tailwindcss, vitePreprocess, vue } =
  standIns
const { defineConfig, mergeConfig } = viteModule
const noFiles = { include: [], exclude: [] }

const MODULES: Record<string, Options> = {
  vite: { ...viteModule, default: viteModule },
  '@vitejs/plugin-vue': { default: vue, parseVueRequest },
  '@vitejs/plugin-react': { default: react, reactCompilerPreset },
  '@vitejs/plugin-react-swc': { default: react },
  '@vitejs/plugin-react-oxc': { default: react },
  '@vitejs/plugin-legacy': { default: legacy },
  '@sveltejs/vite-plugin-svelte': { svelte, vitePreprocess },
  '@tailwindcss/vite': { default: tailwindcss },
  // Only the ignored `test` option is made from the defaults.
  'vitest/config': {
    defineConfig,
    defineProject: defineConfig,
    mergeConfig,
    configDefaults: { ...noFiles, coverage: noFiles },
    coverageConfigDefaults: noFiles,
    defaultInclude: [],
    defaultExclude: [],
  },
}
// A meta-framework's own plugin would fail somewhere in Vite's internals before it could be refused.
for (const { plugin, modules = {} } of META_FRAMEWORKS) {
  for (const [specifier, name] of Object.entries(modules))
    MODULES[specifier] = { [name]: () => ({ name: plugin }) }
}

const GLOBAL_KEY = 'volt.providedModules'
let installed = false

/** Their exports by specifier. */
export async function providedModules(): Promise<Record<string, Options>> {
  await loadGlobSupport()
  return MODULES
}

/** `more` are further modules to supply. They count only in the first call. */
export async function provideVite(more: Record<string, Options> = {}): Promise<void> {
  const modules = Object.assign(await providedModules(), more)
  if (installed) return
  installed = true
  const bun: Bun | undefined = Reflect.get(globalThis, 'Bun')
  if (bun) return provideInBun(bun, modules)
  provideToRequire(modules)
  provideToImport(modules)
}

function provideToRequire(modules: Record<string, Options>): void {
  const node = Module as unknown as NodeModules
  const load = node._load
  node._load = function (specifier, ...rest) {
    if (!Object.hasOwn(modules, specifier)) return load.call(this, specifier, ...rest)
    const exports = modules[specifier]
    return typeof exports.default === 'function' ? Object.assign(exports.default, exports) : exports
  }
}

/** Each specifier leads to a `data:` module that takes its exports from a global. */
function provideToImport(modules: Record<string, Options>): void {
  Reflect.set(globalThis, Symbol.for(GLOBAL_KEY), modules)
  const urls = new Map(
    Object.entries(modules).map(([specifier, exports]) => [
      specifier,
      reexportUrl(specifier, Object.keys(exports)),
    ]),
  )
  const node = Module as unknown as NodeModules
  if (node.registerHooks) {
    return node.registerHooks({
      resolve: (specifier, context, next) => next(urls.get(specifier) ?? specifier, context),
    })
  }
  // Before Node 22.15, hooks run on a thread of their own and so have to be a module.
  Module.register(
    scriptUrl(`const urls = new Map(${JSON.stringify([...urls])})
export const resolve = (specifier, context, next) => next(urls.get(specifier) ?? specifier, context)`),
  )
}

function reexportUrl(specifier: string, names: string[]): string {
  const source = `globalThis[Symbol.for('${GLOBAL_KEY}')]['${specifier}']`
  return scriptUrl(
    names.map((name) => `const _${name} = ${source}.${name}; export { _${name} as ${name} }`).join('\n'),
  )
}

function scriptUrl(code: string): string {
  return `data:text/javascript,${encodeURIComponent(code)}`
}
