import { type TransformOptions, transformSync } from 'oxc-transform'
import { VoltError } from '../../base/diagnostics/diagnostic.ts'
import { extensionOf, portableId, withoutQuery } from '../../base/files/paths.ts'
import type { SourceMap } from '../../base/sourcemap/source-map.ts'
import type { Config } from '../../config/config.ts'
import type { ScriptLoader } from '../../pipeline/source.ts'
import type { TsOptions } from '../../resolve/resolution.ts'
import { refuseIfTooDeep } from '../../syntax/guard.ts'
import { diagnosticsIn, hasError, problemsOf } from '../../syntax/oxc-problems.ts'
import { parseCode, type SourceType } from '../../syntax/parse.ts'
import type { ScriptOptions } from '../options.ts'
import { legacyDecorators } from './repairs/decorators.ts'
import { BEFORE_LOWERING, BEFORE_STRIPPING } from './repairs/lists.ts'
import { type Repair, type RepairSettings, repairsFor, runRepairs } from './repairs/repair.ts'
import { firstStage, nextStage, type Stage, withProblems } from './stage.ts'
import { loweringOf } from './target.ts'

export interface TranspileRequest {
  /** Development JSX records it. */
  name: string
  code: string
  loader: ScriptLoader
  sourceType: SourceType
  tsOptions: TsOptions
  refresh: boolean
}

type TranspileOptions = Pick<ScriptOptions, 'target' | 'jsx' | 'production' | 'keepsNames'> &
  Pick<RepairSettings, 'isForPlugin'>

export function sourceTypeOf(id: string): SourceType {
  const extension = extensionOf(id)
  return extension === '.mjs' || extension === '.mts' ? 'module' : 'unambiguous'
}

function oxcOptionsOf(
  { loader, sourceType, tsOptions, refresh }: TranspileRequest,
  options: TranspileOptions,
): TransformOptions {
  const { jsx } = options
  const pragma = jsx.pragma ?? tsOptions.jsxFactory
  const pragmaFrag = jsx.pragmaFrag ?? tsOptions.jsxFragmentFactory
  const importSource = jsx.importSource ?? tsOptions.jsxImportSource
  const isClassic =
    jsx.pragma ?? (!jsx.importSource && (tsOptions.jsx === 'react' || (pragma && !importSource)))
  const runtime = jsx.runtime ?? (isClassic ? 'classic' : 'automatic')
  const result: TransformOptions = { lang: loader, sourceType, target: options.target, sourcemap: true }
  const development = jsx.development ?? (!options.production && runtime === 'automatic')
  result.jsx =
    runtime === 'classic' ? { runtime, pragma, pragmaFrag, development } : { importSource, development }
  if (refresh) result.jsx.refresh = true
  if (tsOptions.experimentalDecorators) {
    result.decorator = { legacy: true, emitDecoratorMetadata: tsOptions.emitDecoratorMetadata }
  }
  if (loader === 'js' || loader === 'jsx') return result
  const assignsFields = tsOptions.useDefineForClassFields === false
  if (assignsFields) result.assumptions = { setPublicClassFields: true }
  result.typescript = {
    jsxPragma: pragma,
    jsxPragmaFrag: pragmaFrag,
    onlyRemoveTypeImports: tsOptions.verbatimModuleSyntax,
    removeClassFieldsWithoutInitializer: assignsFields,
  }
  return result
}

function transform(stage: Stage, request: TranspileRequest, options: TranspileOptions): Stage {
  if (hasError(stage.problems)) return stage
  const oxcOptions = oxcOptionsOf(request, options)
  let result = transformSync(request.name, stage.code, oxcOptions)
  if (
    request.sourceType === 'unambiguous' &&
    result.errors.some(({ message }) => message.includes("'return' statement"))
  ) {
    result = transformSync(request.name, stage.code, { ...oxcOptions, sourceType: 'commonjs' })
  }
  // The names of imports and exports are linked away, so the target need not know those that are strings.
  const errors = result.errors.filter(({ message }) => !message.startsWith('Arbitrary module namespace'))
  const checked = withProblems(stage, problemsOf(errors, stage.code))
  return nextStage(checked, result.code, result.map?.mappings ?? '')
}

function repair(stage: Stage, request: TranspileRequest, repairs: Repair[], settings: RepairSettings): Stage {
  const needed = hasError(stage.problems) ? [] : repairsFor(repairs, settings, stage.code)
  if (needed.length === 0) return stage
  const { program, problems } = parseCode(stage.code, {
    lang: request.loader,
    sourceType: request.sourceType,
  })
  // The transformer reports what does not parse.
  return hasError(problems) ? stage : runRepairs(needed, settings, stage, program)
}

export function repairSettingsOf(
  { loader, tsOptions }: TranspileRequest,
  options: TranspileOptions,
): RepairSettings {
  const { keepsNames, isForPlugin } = options
  const isTypeScript = loader === 'ts' || loader === 'tsx'
  return { isTypeScript, tsOptions, lowering: loweringOf(options.target), keepsNames, isForPlugin }
}

/** Whether to strip types in one call and lower in a second. That is always right, and only slower. */
function needsTwoCalls(settings: RepairSettings, code: string): boolean {
  const mayHold = (repairs: Repair[]): boolean => repairsFor(repairs, settings, code).length > 0
  // In one call, an exported enum runs before the code above it if the module has a top-level `using`.
  if (settings.isTypeScript && code.includes('enum') && /\busing\s/.test(code)) return true
  if (settings.lowering.size === 0) return false
  // In one call, the decorator of a lowered field loses a key that is a string or a number.
  return mayHold(BEFORE_LOWERING) || (settings.lowering.has('classes') && mayHold([legacyDecorators]))
}

/** Strips types and JSX, and lowers what the target lacks. For most files that is one call of the transformer. */
export function transpile(request: TranspileRequest, options: TranspileOptions): Stage {
  const settings = repairSettingsOf(request, options)
  let stage = repair(firstStage(request.code), request, BEFORE_STRIPPING, settings)
  if (!needsTwoCalls(settings, stage.code)) return transform(stage, request, options)
  if (request.loader !== 'js') {
    stage = transform(stage, request, { ...options, target: ['esnext'] })
    request = { ...request, loader: 'js', tsOptions: {}, refresh: false }
  }
  return transform(repair(stage, request, BEFORE_LOWERING, settings), request, options)
}

/** Strips types and JSX, for a hook that needs plain JavaScript. */
export function toJavaScript(
  id: string,
  source: string,
  loader: ScriptLoader,
  config: Config,
  tsOptions: TsOptions,
): { code: string; map: SourceMap } {
  refuseIfTooDeep(id, source, loader)
  const file = withoutQuery(id)
  const name = portableId(config.root, file)
  const { code, mappings, problems } = transpile(
    { name, code: source, loader, sourceType: sourceTypeOf(id), tsOptions, refresh: false },
    {
      target: ['esnext'],
      jsx: config.jsx,
      production: config.production,
      keepsNames: true,
      isForPlugin: true,
    },
  )
  if (hasError(problems)) throw new VoltError(diagnosticsIn(file, source, problems))
  return {
    code,
    map: { version: 3, sources: [file], sourcesContent: [source], names: [], mappings: mappings! },
  }
}
