import { loadGlobSupport } from '../base/patterns.ts'
import { createProfile } from '../base/profile.ts'
import { openCaches } from '../cache/caches.ts'
import { type Config, isLongLived } from '../config/config.ts'
import { createExternalMatcher } from '../resolve/externals.ts'
import { createResolver } from '../resolve/resolver.ts'
import { callHook } from './call-hook.ts'
import { checkChanges } from './hook-results.ts'
import {
  type BuiltinPlugins,
  collectHooks,
  hasGlobFilter,
  mustRun,
  orderPlugins,
  type PluginHook,
} from './hooks.ts'
import { loadModule } from './load-module.ts'
import { createLoaderFinder } from './loaders.ts'
import { renderChunk, transformHtml } from './output-hooks.ts'
import type { Pipeline, PipelineHost, ViteContext } from './pipeline.ts'
import { isResolveCacheable, resolveSpecifier } from './resolve-specifier.ts'
import type { PipelineState } from './state.ts'

/** Stands in until a build or a dev server takes the pipeline. */
const NO_HOST: PipelineHost = {
  moduleIds: () => [],
  moduleInfo: () => undefined,
  onEmit() {},
  fileName() {
    throw new Error("A file's name is not known before its contents are final; ask for it in generateBundle")
  },
}

/** Before Vite 8, a plugin's hook did not wait for the one before. Two uses of vite-plugin-compression rely on that. */
const OVERLAPPING_IN_ROLLUP = ['writeBundle', 'closeBundle']

export function createPipeline(config: Config, builtins: BuiltinPlugins, vite?: ViteContext): Pipeline {
  const resolver = createResolver(config)
  const plugins = orderPlugins(config.plugins, builtins)
  let host = NO_HOST
  const profile = process.env.VOLT_PROFILE ? createProfile() : undefined
  const caches = openCaches(config, resolver, profile)
  // A user's plugin may settle its filters later, so any of them may have a glob.
  const needsGlobs = config.plugins.length > 0 || plugins.some(hasGlobFilter)
  let starting: Promise<void> | undefined = Promise.all([caches, needsGlobs && loadGlobSupport()]).then(
    ([opened]) => {
      state.caches = opened
      starting = undefined
    },
  )

  const pipeline: Pipeline = {
    config,
    resolver,
    plugins,
    get host() {
      return host
    },
    useHost: (next) => void (host = next),
    cacheable: !config.plugins.some(mustRun),
    profile,
    caches,
    resolve(specifier, importer, kind) {
      if (starting) return starting.then(() => pipeline.resolve(specifier, importer, kind))
      return resolveSpecifier(state, { specifier, importer, kind })
    },
    isResolveCacheable: (specifier) => !starting && isResolveCacheable(state, specifier),
    load(id) {
      if (starting) return starting.then(() => pipeline.load(id))
      const preloaded = state.preloaded.get(id)
      if (!preloaded) return loadModule(state, id)
      state.preloaded.delete(id)
      return preloaded
    },
    async preload(id) {
      const source = await pipeline.load(id)
      // Only what a stylesheet's hooks give is sure to be the same before `buildStart` as after it.
      if (source.style) state.preloaded.set(id, Promise.resolve(source))
      return source
    },
    async transformHtml(stage, html, page) {
      await starting
      return transformHtml(state, stage, html, page)
    },
    async renderChunk(code, chunk, options) {
      await starting
      return renderChunk(state, code, chunk, options)
    },
    async run(name, ...args) {
      await starting
      if (name === 'watchChange' || (name === 'buildStart' && isLongLived(config))) state.preloaded.clear()
      const call = async (hook: PluginHook): Promise<void> =>
        callHook(state, hook, {}, args, () => checkChanges(name, args))
      const mayOverlap =
        OVERLAPPING_IN_ROLLUP.includes(name) && config.isViteProject && (config.viteMajor ?? 8) < 8
      const running: Promise<void>[] = []
      for (const hook of state.hooks(name)) {
        if (mayOverlap && !hook.builtin && !hook.isSequential) running.push(call(hook))
        else await Promise.all(running.splice(0)).then(() => call(hook))
      }
      await Promise.all(running)
    },
    takeWarnings: () => state.warnings.splice(0),
    watchFiles: [],
    watchGlobs: [],
  }
  const state = createState(pipeline, vite)
  return pipeline
}

function createState(pipeline: Pipeline, vite: ViteContext | undefined): PipelineState {
  const { config, resolver } = pipeline
  const hooksByName = new Map<string, PluginHook[]>()
  const state: PipelineState = {
    config,
    resolver,
    pipeline,
    vite,
    // Collected at first use, because some plugins settle their filters only once they have seen the config.
    hooks(name) {
      let hooks = hooksByName.get(name)
      if (!hooks) hooksByName.set(name, (hooks = collectHooks(config, pipeline.plugins, name)))
      return hooks
    },
    matchExternal: createExternalMatcher(config),
    loaderOf: createLoaderFinder(config),
    resolve: (request) => resolveSpecifier(state, request),
    load: (id, until) => loadModule(state, id, until),
    caches: undefined!,
    warnings: [],
    meta: new Map(),
    emitted: new Map(),
    preloaded: new Map(),
  }
  return state
}
