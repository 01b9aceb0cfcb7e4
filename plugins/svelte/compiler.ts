import type * as Svelte from 'svelte/compiler'
import type { Config } from '../../src/config/config.ts'
import { hashOf } from '../../src/files/hash.ts'
import { extensionOf, isInPackage, portableId, withoutQuery } from '../../src/files/paths.ts'
import type { CodeResult, PluginContext } from '../../src/pipeline/plugin.ts'
import { composeMaps } from '../../src/sourcemap/compose.ts'
import type { SourceMap } from '../../src/sourcemap/source-map.ts'
import { componentOf, partSpecifier } from '../components/parts.ts'
import { createCompilerLoader } from '../components/project-compiler.ts'
import { compileComponent, isHot } from './component.ts'
import { loadSvelteConfig, type SvelteConfig } from './config-file.ts'
import { isLegacy, withHotUpdates } from './legacy.ts'
import { stripTypes } from './preprocess.ts'
import { advance, attempt, reportWarnings, type Unit } from './unit.ts'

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
    inputMap: Unit['inputMap'],
  ): Promise<Unit> {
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
      const unit = await open(context, code, id, context.getCombinedSourcemap)
      const result = await compileComponent(unit)
      if (!isInPackage(id)) reportWarnings(unit, result.warnings)
      const lines = [isHot(unit) && isLegacy(unit) ? await withHotUpdates(unit, result) : result.js.code]
      if (result.css?.code?.trim())
        lines.push(`import ${JSON.stringify(partSpecifier(id, 'svelte&type=style&lang.css'))};`)
      if (isHot(unit) && !isLegacy(unit)) lines.push(...watchModuleScript(unit, result.ast))
      return { code: lines.join('\n'), map: mapOf(unit, result.js.map), loader: 'js' }
    },

    async compileModule(context, code, id) {
      const unit = await open(context, code, id, context.getCombinedSourcemap)
      if (isLegacy(unit)) return undefined
      if (extensionOf(id) === '.ts') advance(unit, stripTypes(unit, code, false))
      const { dev = !config.production, experimental, warningFilter } = unit.options.compilerOptions ?? {}
      const settings = {
        filename: unit.name,
        generate: 'client',
        dev,
        warningFilter,
        ...(experimental && { experimental }),
      } as const
      const result = attempt(unit, () => unit.svelte.compileModule(unit.code, settings))
      if (!isInPackage(id)) reportWarnings(unit, result.warnings)
      return { code: result.js.code, map: mapOf(unit, result.js.map), loader: 'js' }
    },

    // Made from the component's text alone, so it loads just the same when the component came from the cache.
    async loadStyle(context, id) {
      const componentId = componentOf(id)
      const input = await context.loadInput(componentId)
      const unit = await open(context, input.code, componentId, () => input.map)
      const { css } = await compileComponent(unit)
      if (!css?.code) return { code: '' }
      const map = { ...mapOf(unit, css.map), sources: [unit.file], sourcesContent: [input.code] }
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

function mapOf({ maps }: Unit, { names, mappings, sources }: SourceMap): SourceMap {
  return composeMaps([...maps, { version: 3, names, mappings, sources }])
}

function watchModuleScript({ code }: Unit, { module }: Svelte.AST.Root): string[] {
  if (!module?.content.body.some((statement) => statement.type.startsWith('Export'))) return []
  return [
    `import { watchModuleScript as $$watch } from 'volt:client/svelte-hot';`,
    `$$watch(import.meta.hot, '${hashOf(code.slice(module.start, module.end))}');`,
  ]
}
