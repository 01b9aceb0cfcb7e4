// Tells the plugins that need Vite's shape from those that do not. It is all of src/vite that the latter load.
import { isObject } from '../base/files/json.ts'
import { makesLateStyles, META_FRAMEWORKS } from '../base/known-packages.ts'
import type { Config } from '../config/config.ts'
import { HOOK_NAMES } from '../pipeline/hooks.ts'
import type { ViteContext } from '../pipeline/pipeline.ts'
import type { Plugin } from '../pipeline/plugin.ts'
import { effectiveOptions } from './options/volt-view.ts'
import { VITE_VERSION } from './vite-config.ts'

/** Hooks that Vite, or Rollup's handling of options, would call and Volt's pipeline does not. */
const BRIDGED_HOOKS = [
  'config',
  'configEnvironment',
  'configResolved',
  'applyToEnvironment',
  'configureServer',
  'configurePreviewServer',
  'transformIndexHtml',
  'handleHotUpdate',
  'hotUpdate',
  'closeWatcher',
  'options',
  'outputOptions',
  'moduleParsed',
]

/**
 * Hooks of Rollup, Rolldown and Vite that Volt does not run in a build. Vite's dev server runs none of them.
 * `shouldTransformCachedModule` is not missed, as no result of such a plugin is cached.
 */
export const UNRUN_HOOKS = [
  'resolveDynamicImport',
  'augmentChunkHash',
  'resolveFileUrl',
  'resolveImportMeta',
  'renderDynamicImport',
  'renderError',
  'onLog',
  'buildApp',
]

export function isEsbuildPlugin(plugin: object): boolean {
  return 'setup' in plugin && Object.keys(plugin).every((key) => key === 'name' || key === 'setup')
}

export function needsBridge(plugin: Plugin): boolean {
  const { name = '', apply } = plugin
  // Those that Volt stands in for, or refuses, are known by their names.
  if (/^(?:vite[:-]|@tailwindcss\/vite:)/.test(name) || makesLateStyles(name) || typeof apply === 'function')
    return true
  if (isEsbuildPlugin(plugin) || META_FRAMEWORKS.some((framework) => name.startsWith(framework.plugin)))
    return true
  if ([...BRIDGED_HOOKS, ...UNRUN_HOOKS].some((hook) => Reflect.get(plugin, hook))) return true
  // `this.environment` has the dev server's graph and channel only there. A false alarm costs only time.
  return HOOK_NAMES.some((key) => {
    const hook: unknown = Reflect.get(plugin, key)
    return String(isObject(hook) ? hook.handler : hook).includes('environment')
  })
}

/** For a plugin with none of Vite's hooks, whose helpers may still ask whether they work for a browser. */
export function plainViteContext(config: Config): ViteContext {
  const { command, mode, root, production, platform } = config
  const { base, build } = effectiveOptions(config)
  const view = {
    root,
    base,
    mode,
    build: { ...build, ssr: platform.isServer },
    command: command === 'dev' ? 'serve' : 'build',
    isProduction: production,
    consumer: platform.isServer ? 'server' : 'client',
    env: config.env,
  }
  return {
    version: VITE_VERSION,
    environment: {
      name: platform.isServer ? 'ssr' : 'client',
      mode: command,
      config: view,
      getTopLevelConfig: () => view,
    },
  }
}
