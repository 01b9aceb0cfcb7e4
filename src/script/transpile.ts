import { type TransformOptions, transformSync } from 'oxc-transform'
import type { Config } from '../config/config.ts'
import { VoltError } from '../diagnostics/diagnostic.ts'
import { extensionOf, portableId, withoutQuery } from '../files/paths.ts'
import type { ScriptLoader } from '../pipeline/source.ts'
import type { TsOptions } from '../resolve/resolution.ts'
import type { SourceMap } from '../sourcemap/source-map.ts'
import type { Problem } from '../summary/walk-state.ts'
import { refuseIfTooDeep } from './guard.ts'
import type { ScriptOptions } from './options.ts'
import { diagnosticsIn, hasError, problemsOf } from './oxc-problems.ts'
import type { SourceType } from './parse.ts'

export interface TranspileRequest {
  /** Development JSX records it. */
  name: string
  code: string
  loader: ScriptLoader
  sourceType: SourceType
  tsOptions: TsOptions
  refresh: boolean
}

export interface Transpiled {
  code: string
  mappings: string | undefined
  problems: Problem[]
}

type TranspileOptions = Pick<ScriptOptions, 'target' | 'jsx' | 'production'>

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

/** Strips types and JSX, and lowers what the target lacks. */
export function transpile(request: TranspileRequest, options: TranspileOptions): Transpiled {
  const oxcOptions = oxcOptionsOf(request, options)
  let result = transformSync(request.name, request.code, oxcOptions)
  if (
    request.sourceType === 'unambiguous' &&
    result.errors.some(({ message }) => message.includes("'return' statement"))
  ) {
    result = transformSync(request.name, request.code, { ...oxcOptions, sourceType: 'commonjs' })
  }
  return {
    code: result.code,
    mappings: result.map?.mappings,
    problems: problemsOf(result.errors, request.code),
  }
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
    { target: ['esnext'], jsx: config.jsx, production: config.production },
  )
  if (hasError(problems)) throw new VoltError(diagnosticsIn(file, source, problems))
  return {
    code,
    map: { version: 3, sources: [file], sourcesContent: [source], names: [], mappings: mappings! },
  }
}

/** One of each thing in ES2016 to ES2022 that OXC lowers. */
const ES2022_SAMPLE = `class A { a = 1; #b; static #c() {} static { #b in A } }
async function* f({ a, ...b }) { try { a ??= a?.b ?? 2 ** 2; for await (a of { ...b }); } catch {} }
f(/a/s, /(?<n>a)(?<=a)/, /\\p{L}/u, /a/d); export * as n from "n"`

/** Whether plain JavaScript up to ES2022 runs on the target as it is. */
export function supportsEs2022(target: string[]): boolean {
  if (target.length === 1 && /^es(?:next|202[2-9])$/.test(target[0])) return true
  const lowered = (to: string[]): string => transformSync('sample.js', ES2022_SAMPLE, { target: to }).code
  return lowered(target) === lowered(['esnext'])
}
