// A module's code on its way through repairs and the transformer, with the way back to its source.
import { composeMaps, originalPosition } from '../../base/sourcemap/compose.ts'
import { lineAt, lineStartsOf, type SourceMap } from '../../base/sourcemap/source-map.ts'
import type { ScriptProblem } from '../summary/walk-state.ts'

export interface Stage {
  source: string
  code: string
  /** From `code` to `source`. Unset while they are the same. */
  mappings: string | undefined
  /** Their places are in `source`. */
  problems: ScriptProblem[]
}

export function firstStage(source: string): Stage {
  return { source, code: source, mappings: undefined, problems: [] }
}

function mapOf(mappings: string): SourceMap {
  return { version: 3, sources: ['source'], names: [], mappings }
}

function traceProblem({ source, code, mappings }: Stage, problem: ScriptProblem): ScriptProblem {
  if (mappings === undefined) return problem
  const starts = lineStartsOf(code)
  const line = lineAt(starts, problem.start)
  const position = originalPosition(mapOf(mappings), line, problem.start - starts[line])
  if (!position) return { ...problem, start: 0, end: 0 }
  const start = lineStartsOf(source)[position.line] + position.column
  return { ...problem, start, end: Math.min(source.length, start + problem.end - problem.start) }
}

/** `problems` have their places in the stage's code. */
export function withProblems(stage: Stage, problems: ScriptProblem[]): Stage {
  if (problems.length === 0) return stage
  return { ...stage, problems: [...stage.problems, ...problems.map((found) => traceProblem(stage, found))] }
}

/** `mappings` lead from the new code to the stage's. */
export function nextStage(stage: Stage, code: string, mappings: string): Stage {
  const toSource =
    stage.mappings === undefined ? mappings : composeMaps([mapOf(stage.mappings), mapOf(mappings)]).mappings
  return { ...stage, code, mappings: toSource }
}
