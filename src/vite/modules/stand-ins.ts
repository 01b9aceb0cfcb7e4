// What is imported in place of the plugins that Volt has built in. Each hands its options over.
import { createRequire } from 'node:module'
import { SVELTE_KEYS, VUE_KEYS } from '../../config/schema.ts'
import type { UserConfig } from '../../config/user-config.ts'
import { definedOptions, optionAt } from '../merge-config.ts'
import type { Options, ResolvedConfig, ViteConfig, VitePlugin } from '../vite-config.ts'
import { babelPlugin } from './react-babel.ts'

/** It bears the name of the plugin that it replaces, which other plugins look for. */
export interface StandIn extends VitePlugin {
  /** Its options as keys of a Volt config. */
  settings?(): Pick<UserConfig, 'vue' | 'svelte'>
  /** The options that it cannot hand over. */
  lacking: string[]
}

export function isStandIn(plugin: VitePlugin): plugin is StandIn {
  return Array.isArray(plugin.lacking)
}

/** A program that calls Volt's API has imported the real plugins before Volt could stand in for them. */
export function replaceIfBuiltIn(plugin: VitePlugin): VitePlugin[] {
  const { name, enforce, config } = plugin
  if (isStandIn(plugin)) return [plugin]
  const options = optionAt(plugin, 'api.options') as Options | undefined
  if (name === 'vite:vue') return [vue({ ...options, compiler: undefined })]
  return /^(?:vite:react-|vite-plugin-svelte(?::|$)|@tailwindcss\/vite:)/.test(name)
    ? [{ name, enforce, config: name.startsWith('vite:') && config, lacking: [] }]
    : [plugin]
}

function pick(options: Options, keys: object): Options {
  return definedOptions(Object.fromEntries(Object.keys(keys).map((key) => [key, options[key]])))
}

function lackingOf(call: string, options: Options, paths: string[]): string[] {
  return paths.filter((path) => optionAt(options, path)).map((path) => `${call}({ ${path} })`)
}

export function vue(options: Options = {}): StandIn {
  // Other plugins change the options through `api`.
  const api = {
    version: '6.1.0',
    options: { ...options },
    include: options.include,
    exclude: options.exclude,
  }
  return {
    name: 'vite:vue',
    api,
    config: (): ViteConfig => ({ resolve: { dedupe: ['vue'] } }),
    configResolved({ root, isProduction }: ResolvedConfig) {
      // Plugins for custom blocks parse components with these. They are no options of Volt's, so they are not listed.
      const compiler = (): unknown => options.compiler ?? createRequire(`${root}/`)('vue/compiler-sfc')
      Object.defineProperties(api.options, {
        root: { value: root, writable: true, configurable: true },
        isProduction: { value: isProduction, writable: true, configurable: true },
        compiler: { get: compiler, set() {}, enumerable: false, configurable: true },
      })
    },
    settings() {
      const compilerOptions = optionAt(api.options, 'template.compilerOptions') as Options | undefined
      const vapor = optionAt(api.options, 'features.vapor') as boolean | undefined
      const { include, exclude } = api
      return {
        vue: pick(
          { ...api.options, ...definedOptions({ include, exclude, compilerOptions, vapor }) },
          VUE_KEYS,
        ),
      }
    },
    lacking: lackingOf('vue', options, ['compiler', 'features.componentIdGenerator', 'reactivityTransform']),
  }
}

export function parseVueRequest(id: string): { filename: string; query: Options } {
  const [filename, search] = id.split('?', 2)
  const query: Options = Object.fromEntries(new URLSearchParams(search))
  for (const flag of ['vue', 'raw', 'url', 'scoped']) if (flag in query) query[flag] = true
  if ('index' in query) query.index = Number(query.index)
  return { filename, query }
}

export function react(options: Options = {}): VitePlugin[] {
  const runtime = options.jsxRuntime ?? 'automatic'
  const importSource = runtime === 'automatic' ? (options.jsxImportSource ?? 'react') : undefined
  const standIn: StandIn = {
    name: 'vite:react-babel',
    enforce: 'pre',
    config: (): ViteConfig => ({
      oxc: { jsx: { runtime, importSource } },
      resolve: { dedupe: ['react', 'react-dom'] },
    }),
    lacking: lackingOf('react', options, [
      'compiler',
      'plugins',
      'tsDecorators',
      'parserConfig',
      'reactRefreshHost',
    ]),
  }
  return options.babel ? [standIn, babelPlugin(options)] : [standIn]
}

/** For @rolldown/plugin-babel, which then runs the React Compiler. */
export function reactCompilerPreset(options: Options = {}): Options {
  return { preset: () => ({ plugins: [['babel-plugin-react-compiler', options]] }), rolldown: {} }
}

export function svelte(options: Options = {}): StandIn[] {
  return [
    {
      name: 'vite-plugin-svelte',
      api: { options },
      config: (): ViteConfig => ({ resolve: { dedupe: ['svelte'] } }),
      settings: () => ({ svelte: pick(options, SVELTE_KEYS) }),
      lacking: lackingOf('svelte', options, ['inspector']),
    },
  ]
}

/** Volt compiles a component's TypeScript and styles by itself. */
export function vitePreprocess(): Options {
  return { name: 'vite-preprocess' }
}

export function tailwindcss(): StandIn[] {
  return [{ name: '@tailwindcss/vite:scan', enforce: 'pre', lacking: [] }]
}

/** It needs Rollup's SystemJS output. The modern half of its build is what Volt writes anyway. */
export function legacy(): StandIn[] {
  return [{ name: 'vite:legacy-config', apply: 'build', lacking: ['@vitejs/plugin-legacy'] }]
}
