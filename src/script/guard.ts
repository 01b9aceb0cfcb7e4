import { VoltError } from '../diagnostics/diagnostic.ts'
import { withoutQuery } from '../files/paths.ts'
import type { ScriptLoader } from '../pipeline/source.ts'
import type { Problem } from '../summary/walk-state.ts'
import { type Depth, DEPTH_LIMIT, measureDepth } from './depth.ts'
import { diagnosticsIn } from './oxc-problems.ts'

/** No file this short can nest deep enough to matter, so most are never measured. */
const SAFE_LENGTH = 2_000
const SHALLOW: Depth = { score: 0, offset: 0 }

export function depthOf(code: string, loader: ScriptLoader): Depth {
  return code.length < SAFE_LENGTH ? SHALLOW : measureDepth(code, loader)
}

export function tooDeep(offset: number): Problem {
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
