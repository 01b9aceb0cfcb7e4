import { VoltError } from '../base/diagnostics/diagnostic.ts'
import { withoutQuery } from '../base/files/paths.ts'
import type { ScriptProblem } from '../compile/summary/walk-state.ts'
import type { ScriptLoader } from '../pipeline/source.ts'
import { type Depth, DEPTH_LIMIT, measureDepth } from './depth.ts'
import { diagnosticsIn } from './oxc-problems.ts'

/** No file this short can nest deep enough to matter, so most are never measured. */
const SAFE_LENGTH = 2_000
const SHALLOW: Depth = { score: 0, offset: 0 }

const [OPENS, CLOSES, ENDS] = [-1, -2, -3]
/** How much each character could add to the depth of a statement, or what else it does. */
const WEIGHTS = Int8Array.from({ length: 128 }, (_, char) => {
  const text = String.fromCharCode(char)
  if ('([{'.includes(text)) return OPENS
  if (')]}'.includes(text)) return CLOSES
  return text === ';' ? ENDS : char <= 32 ? 0 : /\w/.test(text) ? 1 : 4
})
const ORDINARY = { brackets: 60, statement: 8000, elses: 400 }

/** A tenth of the cost of measuring: few open brackets, no very long statement, no endless `else if`. */
function looksOrdinary(code: string): boolean {
  let brackets = 0
  let statement = 0
  for (let at = 0; at < code.length; at++) {
    const weight = WEIGHTS[code.charCodeAt(at) & 127]
    if (weight >= 0) statement += weight
    else if (statement > ORDINARY.statement) return false
    // One in the middle of a line may belong to the head of a loop.
    else if (weight === ENDS) statement = code.charCodeAt(at + 1) < 32 ? 0 : statement + 4
    else if (weight === OPENS && ++brackets > ORDINARY.brackets) return false
    else if (weight === CLOSES && brackets > 0) brackets--
    if (weight === OPENS) statement += 4
  }
  let elses = 0
  for (let at = code.indexOf('else'); at !== -1; at = code.indexOf('else', at + 4)) elses++
  return statement <= ORDINARY.statement && elses <= ORDINARY.elses
}

export function depthOf(code: string, loader: ScriptLoader): Depth {
  return code.length < SAFE_LENGTH || looksOrdinary(code) ? SHALLOW : measureDepth(code, loader)
}

export function tooDeep(offset: number): ScriptProblem {
  return {
    severity: 'error',
    code: 'too-deep',
    message: 'The code nests too deeply here',
    note: 'The limit is about 1,500 nested brackets, 6,000 nested conditions or 24,000 chained operators. Split the expression, or move the data into a JSON file.',
    start: offset,
    end: offset + 1,
  }
}

export function refuseIfTooDeep(id: string, code: string, loader: ScriptLoader): void {
  const { score, offset } = depthOf(code, loader)
  if (score > DEPTH_LIMIT) throw new VoltError(diagnosticsIn(withoutQuery(id), code, [tooDeep(offset)]))
}
