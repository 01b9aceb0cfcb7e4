import { loadGlobSupport } from '../base/patterns.ts'
import type { Config } from '../config/config.ts'
import { createExternalMatcher } from '../resolve/externals.ts'
import { createResolver } from '../resolve/resolver.ts'
import { callHook } from './call-hook.ts'
import {
  type BuiltinPlugins,
  collectHooks,
  hasGlobFilter,
  HOOK_NAMES,
  MODULE_HOOKS,
  orderPlugins,
  type PluginHook,
} from './hooks.ts'
import { loadModule } from './load-module.ts'
import { createLoaderFinder } from './loaders.ts'
import { renderChunk, transformHtml } from './output-hooks.ts'
import type { Pipeline, PipelineHost, ViteContext } from './pipeline.ts'
import type { Plugin } from './plugin.ts'
import { isResolveCacheable, resolveSpecifier } from './resolve-specifier.ts'
import type { PipelineState } from './state.ts'
import { createStopwatch } from './timings.ts'

/** Stands in until a build or a dev server takes the pipeline. */
const NO_HOST: PipelineHost = {
  moduleIds: () => [],
  moduleInfo: () => undefined,
  onEmit() {},
  fileName() {
    throw new Error("A file's name is not known before its contents are final; ask for it in generateBundle")
  },
}

export function createPipeline(config: Config, builtins: BuiltinPlugins, vite?: ViteContext): Pipeline {
  const resolver = createResolver(config)
  const plugins = orderPlugins(config.plugins, builtins)
  let host = NO_HOST
  let starting: Promise<void> | undefined
  // A user's plugin may settle its filters later, so any of them may have a glob.
  if (config.plugins.length > 0 || plugins.some(hasGlobFilter)) {
    starting = loadGlobSupport().then(() => (starting = undefined))
  }

  const pipeline: Pipeline = {
    config,
    resolver,
    plugins,
    get host() {
      return host
    },
    useHost: (next) => void (host = next),
    cacheable: config.plugins.every(onlyMakesCacheableModules),
    timings: [],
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
      if (name === 'buildStart' || name === 'watchChange') state.preloaded.clear()
      for (const hook of state.hooks(name)) await callHook(state, hook, {}, args, ignoreResult)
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
    matchExternal: createExternalMatcher(config.external),
    loaderOf: createLoaderFinder(config),
    resolve: (request) => resolveSpecifier(state, request),
    load: (id, until) => loadModule(state, id, until),
    stopwatch: process.env.VOLT_PROFILE ? createStopwatch(pipeline.timings) : undefined,
    warnings: [],
    meta: new Map(),
    emitted: new Map(),
    preloaded: new Map(),
  }
  return state
}

function onlyMakesCacheableModules(plugin: Plugin): boolean {
  return HOOK_NAMES.every(
    (hook) => !Reflect.get(plugin, hook) || (plugin.cacheable && MODULE_HOOKS.includes(hook)),
  )
}

function ignoreResult(): void {}
