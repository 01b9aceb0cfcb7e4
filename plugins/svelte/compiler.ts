import type * as Svelte from 'svelte/compiler'
import type { CodeResult, Config, PluginContext, SourceMap } from '../../src/index.ts'
import { componentOf, createCompilerLoader, partSpecifier } from '../components.ts'
import { composeMaps, extensionOf, hashOf, isInPackage, portableId, withoutQuery } from '../kit.ts'
import { compileComponent, isHot } from './component.ts'
import { loadSvelteConfig, type SvelteConfig } from './config-file.ts'
import { advance, attempt, compileModeOf, reportWarnings, type SvelteJob } from './job.ts'
import { isLegacy, withHotUpdates } from './legacy.ts'
import { stripTypes } from './preprocess.ts'

export interface SvelteCompiler {
  compileComponent(context: PluginContext, code: string, id: string): Promise<CodeResult | undefined>
  compileModule(context: PluginContext, code: string, id: string): Promise<CodeResult | undefined>
  loadStyle(context: PluginContext, id: string): Promise<CodeResult>
  /** Reads the config again when it is next needed: in any case, or if it depends on `changed`. */
  forgetConfig(changed?: string): Promise<void>
}

export function createSvelteCompiler(config: Config): SvelteCompiler {
  const loadCompiler = createCompilerLoader<typeof Svelte>(config, 'svelte', 'compiler')
  let loadingConfig: Promise<SvelteConfig> | undefined

  async function loadOptions(context: PluginContext): Promise<SvelteConfig> {
    const options = await (loadingConfig ??= loadSvelteConfig(config))
    options.dependencies.forEach(context.addWatchFile)
    return options
  }

  async function open(
    context: PluginContext,
    code: string,
    id: string,
    inputMap: SvelteJob['inputMap'],
  ): Promise<SvelteJob> {
    const file = withoutQuery(id)
    const svelte = await loadCompiler(context, id)
    const options = await loadOptions(context)
    return { context, svelte, options, file, name: portableId(config.root, file), code, maps: [], inputMap }
  }

  return {
    async compileComponent(context, code, id) {
      const { extensions = [] } = await loadOptions(context)
      const path = withoutQuery(id).toLowerCase()
      if (!['.svelte', ...extensions].some((extension) => path.endsWith(extension.toLowerCase())))
        return undefined
      const job = await open(context, code, id, context.getCombinedSourcemap)
      const result = await compileComponent(job)
      if (!isInPackage(id)) reportWarnings(job, result.warnings)
      const lines = [isHot(job) && isLegacy(job) ? await withHotUpdates(job, result) : result.js.code]
      if (result.css?.code?.trim())
        lines.push(`import ${JSON.stringify(partSpecifier(id, 'svelte&type=style&lang.css'))};`)
      if (isHot(job) && !isLegacy(job)) lines.push(...watchModuleScript(job, result.ast))
      return { code: lines.join('\n'), map: mapOf(job, result.js.map), loader: 'js' }
    },

    async compileModule(context, code, id) {
      const job = await open(context, code, id, context.getCombinedSourcemap)
      if (isLegacy(job)) return undefined
      if (extensionOf(id) === '.ts') advance(job, stripTypes(job, code, false))
      const { dev = !config.production, experimental, warningFilter } = job.options.compilerOptions ?? {}
      const settings = {
        filename: job.name,
        generate: compileModeOf(job),
        dev,
        warningFilter,
        ...(experimental && { experimental }),
      } as const
      const result = attempt(job, () => job.svelte.compileModule(job.code, settings))
      if (!isInPackage(id)) reportWarnings(job, result.warnings)
      return { code: result.js.code, map: mapOf(job, result.js.map), loader: 'js' }
    },

    // Made from the component's text alone, so it loads just the same when the component came from the cache.
    async loadStyle(context, id) {
      const componentId = componentOf(id)
      const input = await context.loadInput(componentId)
      const job = await open(context, input.code, componentId, () => input.map)
      const { css } = await compileComponent(job)
      if (!css?.code) return { code: '' }
      const map = { ...mapOf(job, css.map), sources: [job.file], sourcesContent: [input.code] }
      return { code: css.code, map: input.map ? composeMaps([input.map, map]) : map }
    },

    async forgetConfig(changed) {
      const dependencies = await loadingConfig?.then(
        (options) => options.dependencies,
        () => undefined,
      )
      if (!changed || !dependencies || dependencies.includes(changed)) loadingConfig = undefined
    },
  }
}

function mapOf({ maps }: SvelteJob, { names, mappings, sources }: SourceMap): SourceMap {
  return composeMaps([...maps, { version: 3, names, mappings, sources }])
}

function watchModuleScript({ code }: SvelteJob, { module }: Svelte.AST.Root): string[] {
  if (!module?.content.body.some((statement) => statement.type.startsWith('Export'))) return []
  return [
    `import { watchModuleScript as $$watch } from 'volt:client/svelte-hot';`,
    `$$watch(import.meta.hot, '${hashOf(code.slice(module.start, module.end))}');`,
  ]
}
