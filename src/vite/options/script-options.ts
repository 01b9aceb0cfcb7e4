// Vite 8 takes these under `oxc`; older configs and plugins have them under `esbuild`.
import type { JsxOptions, UserConfig } from '../../config/user-config.ts'
import type { Plugin } from '../../pipeline/plugin.ts'
import { definedOptions, listOf, optionAt } from '../merge-config.ts'
import type { Options, ViteConfig } from '../vite-config.ts'

export function scriptSettings(vite: ViteConfig): UserConfig {
  const esbuild = vite.esbuild || {}
  const { runtime, importSource, pragma, pragmaFrag, development } = Object(optionAt(vite, 'oxc.jsx'))
  const jsx = {
    ...jsxFromEsbuild(esbuild),
    ...definedOptions({ runtime, importSource, pragma, pragmaFrag, development }),
  }
  // A pragma means nothing to the automatic runtime, which is not the default in esbuild as it is in Volt.
  if (jsx.pragma) jsx.runtime ??= 'classic'
  const [output] = listOf(vite.build?.rolldownOptions?.output)
  const dropsConsole =
    listOf(esbuild.drop).includes('console') ||
    optionAt(vite, 'build.terserOptions.compress.drop_console') === true ||
    optionAt(output, 'minify.compress.dropConsole') === true
  const keepsNames = [
    esbuild.keepNames,
    output?.keepNames,
    ...['keep_fnames', 'keep_classnames'].map((key) => optionAt(vite, `build.terserOptions.${key}`)),
  ]
  return {
    jsx,
    loaders: loadersOf(vite),
    define: { ...(esbuild.define as Options), ...vite.define } as UserConfig['define'],
    dropConsole: dropsConsole || undefined,
    keepNames: keepsNames.some(Boolean) || undefined,
  }
}

/** Apps set `global` there, for the packages that Vite's dev server bundles ahead of time. */
export function dependencyDefines({ optimizeDeps }: ViteConfig): Options {
  const [old, latest] = ['esbuildOptions.define', 'rolldownOptions.transform.define'].map(
    (path) => optionAt(optimizeDeps, path) as Options | undefined,
  )
  return { ...old, ...latest }
}

export function jsxFromEsbuild(esbuild: Options): JsxOptions {
  const runtimes: Record<string, string> = { automatic: 'automatic', transform: 'classic' }
  return definedOptions({
    runtime: runtimes[String(esbuild.jsx)],
    importSource: esbuild.jsxImportSource,
    pragma: esbuild.jsxFactory,
    pragmaFrag: esbuild.jsxFragment,
    development: esbuild.jsxDev,
  }) as JsxOptions
}

/** Apps that came from Create React App set a loader so as to keep their JSX in `.js` files. */
function loadersOf(vite: ViteConfig): UserConfig['loaders'] {
  const loader = optionAt(vite, 'esbuild.loader') ?? optionAt(vite, 'oxc.lang')
  return loader === 'jsx' || loader === 'tsx' ? { '.js': loader } : {}
}

export function jsxInjectPlugins(vite: ViteConfig): Plugin[] {
  const line = optionAt(vite, 'oxc.jsxInject') ?? optionAt(vite, 'esbuild.jsxInject')
  if (typeof line !== 'string') return []
  // Imports are hoisted, so at the end the line moves no code.
  const handler = (code: string): { code: string; map: null } => ({ code: `${code}\n;${line}`, map: null })
  return [
    {
      name: 'vite:jsx-inject',
      isBridge: true,
      cacheable: true,
      storesResults: false,
      transform: { filter: { id: /\.[jt]sx(?:\?|$)/ }, handler },
    },
  ]
}
