import { type ParserOptions, parseSync, type Program, rawTransferSupported } from 'oxc-parser'
import { VoltError } from '../base/diagnostics/diagnostic.ts'
import { withoutQuery } from '../base/files/paths.ts'
import type { Parsed } from '../compile/summary/summarize.ts'
import type { ScriptProblem } from '../compile/summary/walk-state.ts'
import type { ScriptLoader } from '../pipeline/source.ts'
import { refuseIfTooDeep } from './guard.ts'
import { diagnosticsIn, hasError, problemsOf } from './oxc-problems.ts'

export type SourceType = 'module' | 'commonjs' | 'unambiguous'

/** Raw transfer is much faster, but setting it up takes as long as parsing this many characters without it. */
const WORTH_RAW_TRANSFER = 30_000

let parsedLength = 0
let rawTransfer: boolean | undefined

function parseAs(code: string, options: ParserOptions): Parsed & { problems: ScriptProblem[] } {
  parsedLength += code.length
  if (parsedLength > WORTH_RAW_TRANSFER) rawTransfer ??= rawTransferSupported()
  const { program, comments, errors } = parseSync('', code, {
    ...options,
    rawTransfer,
    preserveParens: false,
  })
  return { code, program, comments, problems: problemsOf(errors) }
}

/** Only CommonJS may `return` at the top level, so that is tried when a file of unknown kind does not parse. */
export function parseCode(code: string, options: ParserOptions): Parsed & { problems: ScriptProblem[] } {
  const parsed = parseAs(code, options)
  if (options.sourceType !== 'unambiguous' || !hasError(parsed.problems)) return parsed
  const asCommonJs = parseAs(code, { ...options, sourceType: 'commonjs' })
  return hasError(asCommonJs.problems) || parsed.program.sourceType === 'module' ? parsed : asCommonJs
}

/** An ESTree AST for plugins. Throws a VoltError that points into `code`. */
export function parseScript(id: string, code: string, lang: ScriptLoader = 'js'): Program {
  refuseIfTooDeep(id, code, lang)
  const { program, problems } = parseCode(code, { lang, sourceType: 'unambiguous' })
  if (hasError(problems)) throw new VoltError(diagnosticsIn(withoutQuery(id), code, problems))
  return program
}
