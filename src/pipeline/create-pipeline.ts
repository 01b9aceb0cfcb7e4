import type { Config } from '../config/config.ts'
import { createExternalMatcher } from '../resolve/externals.ts'
import { createResolver } from '../resolve/resolver.ts'
import { callStep } from './call-step.ts'
import { hasGlobFilter, loadGlobSupport } from './filters.ts'
import { HOOK_NAMES, MODULE_HOOKS } from './hook-names.ts'
import { loadModule } from './load-module.ts'
import { createLoaderFinder } from './loaders.ts'
import { renderChunk, transformHtml } from './output-hooks.ts'
import type { Pipeline, PipelineHost } from './pipeline.ts'
import type { Plugin } from './plugin.ts'
import { isResolveCacheable, resolveSpecifier } from './resolve-specifier.ts'
import type { Runner } from './runner.ts'
import { orderPlugins, type Stages } from './stages.ts'
import { collectSteps, type Step } from './steps.ts'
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

export function createPipeline(config: Config, builtins: Stages): Pipeline {
  const resolver = createResolver(config)
  const plugins = orderPlugins(config.plugins, builtins)
  let starting: Promise<void> | undefined
  // A user's plugin may settle its filters later, so any of them may have a glob.
  if (config.plugins.length > 0 || plugins.some(hasGlobFilter)) {
    starting = loadGlobSupport().then(() => (starting = undefined))
  }

  const pipeline: Pipeline = {
    config,
    resolver,
    plugins,
    host: NO_HOST,
    cacheable: config.plugins.every(onlyMakesCacheableModules),
    timings: [],
    resolve(specifier, importer, kind) {
      if (starting) return starting.then(() => pipeline.resolve(specifier, importer, kind))
      return resolveSpecifier(runner, { specifier, importer, kind })
    },
    isResolveCacheable: (specifier) => !starting && isResolveCacheable(runner, specifier),
    load(id) {
      if (starting) return starting.then(() => pipeline.load(id))
      const preloaded = runner.preloaded.get(id)
      if (!preloaded) return loadModule(runner, id)
      runner.preloaded.delete(id)
      return preloaded
    },
    async transformHtml(stage, html, page) {
      await starting
      return transformHtml(runner, stage, html, page)
    },
    async renderChunk(code, chunk, options) {
      await starting
      return renderChunk(runner, code, chunk, options)
    },
    async run(name, ...args) {
      await starting
      if (name === 'buildStart' || name === 'watchChange') runner.preloaded.clear()
      for (const step of runner.steps(name)) await callStep(runner, step, {}, args, ignoreResult)
    },
    takeWarnings: () => runner.warnings.splice(0),
    watchFiles: [],
    watchGlobs: [],
  }
  const runner = createRunner(pipeline)
  return pipeline
}

function createRunner(pipeline: Pipeline): Runner {
  const { config, resolver } = pipeline
  const stepsByHook = new Map<string, Step[]>()
  const runner: Runner = {
    config,
    resolver,
    pipeline,
    // Collected at first use, because some plugins settle their filters only once they have seen the config.
    steps(hook) {
      let steps = stepsByHook.get(hook)
      if (!steps) stepsByHook.set(hook, (steps = collectSteps(config, pipeline.plugins, hook)))
      return steps
    },
    matchExternal: createExternalMatcher(config.external),
    loaderOf: createLoaderFinder(config),
    resolve: (request) => resolveSpecifier(runner, request),
    load: (id, until) => loadModule(runner, id, until),
    stopwatch: process.env.VOLT_PROFILE ? createStopwatch(pipeline.timings) : undefined,
    warnings: [],
    meta: new Map(),
    emitted: new Map(),
    preloaded: new Map(),
  }
  return runner
}

function onlyMakesCacheableModules(plugin: Plugin): boolean {
  return HOOK_NAMES.every(
    (hook) => !Reflect.get(plugin, hook) || (plugin.cacheable && MODULE_HOOKS.includes(hook)),
  )
}

function ignoreResult(): void {}
