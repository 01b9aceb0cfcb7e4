// From a module's final source to its summary. This is a pure function, so it can run on any thread
// and its result can be cached.
import { runInStep, type Steps } from '../base/in-step.ts'
import { DEEP, DEPTH_LIMIT } from '../syntax/depth.ts'
import { depthOf, tooDeep } from '../syntax/guard.ts'
import { hasError } from '../syntax/oxc-problems.ts'
import { parseCode } from '../syntax/parse.ts'
import type { ScriptOptions } from './options.ts'
import { createDefines, type Defines } from './summary/defines.ts'
import { markMetadataImports } from './summary/metadata-imports.ts'
import { type ScriptFormat, summarize } from './summary/summarize.ts'
import type { Summary } from './summary/summary.ts'
import type { ScriptProblem } from './summary/walk-state.ts'
import { BEFORE_MINIFYING } from './transform/repairs/lists.ts'
import { repairsFor, runRepairs } from './transform/repairs/repair.ts'
import { firstStage, withProblems } from './transform/stage.ts'
import { loweringOf } from './transform/target.ts'
import { repairSettingsOf, transpile, type TranspileRequest } from './transform/transpile.ts'

export interface ScriptJob extends TranspileRequest {
  scriptFormat: ScriptFormat
  /** Packages are trusted not to have the mistakes that only a scope analysis finds. */
  checksScopes: boolean
}

export interface ScriptResult {
  /** Unset if the code does not parse. */
  summary?: Summary
  /** In the job's code, and in the summary's. */
  sourceProblems: ScriptProblem[]
  summaryProblems: ScriptProblem[]
}

/** Gives nothing for a job that is too deep for this thread's stack. */
export type ScriptCompiler = (jobs: ScriptJob[]) => (ScriptResult | undefined)[]

interface Setup {
  options: ScriptOptions
  defines: Defines
  lowersEverything: boolean
}

/** The transformer has checked its input, so what is wrong with lowered code is its own doing. */
function asFaultOfLowering(problem: ScriptProblem): ScriptProblem {
  const note = 'Write it in another way or raise "target", and please report it as a fault in Volt.'
  return { ...problem, code: 'unsupported-syntax', message: `Cannot compile this: ${problem.message}`, note }
}

/** Pauses between transforming, parsing and summarizing: see `runInStep`. */
function* compile(setup: Setup, job: ScriptJob, mustTranspile: boolean): Steps<ScriptResult> {
  const { options } = setup
  let stage = mustTranspile ? transpile(job, options) : firstStage(job.code)
  if (hasError(stage.problems)) return { sourceProblems: stage.problems, summaryProblems: [] }
  yield
  const showSemanticErrors = mustTranspile ? setup.lowersEverything : job.checksScopes
  const parseOptions = { lang: 'js', sourceType: job.sourceType, showSemanticErrors } as const
  let parsed = parseCode(stage.code, parseOptions)
  yield
  if (options.minifies && !hasError(parsed.problems)) {
    const settings = repairSettingsOf(job, options)
    const repairs = repairsFor(BEFORE_MINIFYING, settings, stage.code)
    if (repairs.length > 0) stage = runRepairs(repairs, settings, stage, parsed.program)
    if (stage.code !== parsed.code) parsed = parseCode(stage.code, parseOptions)
  }
  if (hasError(parsed.problems)) {
    const problems = mustTranspile ? parsed.problems.map(asFaultOfLowering) : parsed.problems
    return { sourceProblems: withProblems(stage, problems).problems, summaryProblems: [] }
  }
  const { summary, problems, hasRecentSyntax } = summarize(parsed, setup.defines, job.scriptFormat)
  if (hasRecentSyntax && !mustTranspile) return yield* compile(setup, job, true)
  markMetadataImports(summary, parsed.program)
  summary.mappings = stage.mappings
  return { summary, sourceProblems: stage.problems, summaryProblems: problems }
}

export function createScriptCompiler(options: ScriptOptions, hasLargeStack: boolean): ScriptCompiler {
  const defines = createDefines(options)
  const setup = { options, defines, lowersEverything: loweringOf(options.target).size > 0 }
  function* compileIfShallow(job: ScriptJob): Steps<ScriptResult | undefined> {
    const depth = depthOf(job.code, job.loader)
    if (depth.score > DEEP && depth.score <= DEPTH_LIMIT && !hasLargeStack) return undefined
    try {
      if (depth.score <= DEPTH_LIMIT) {
        const result = yield* compile(
          setup,
          job,
          setup.lowersEverything || job.loader !== 'js' || job.refresh,
        )
        if (result.summary) result.summary.isDeep = depth.score > 2 * DEEP
        return result
      }
    } catch (error) {
      if (!(error instanceof RangeError)) throw error
      if (!hasLargeStack) return undefined
    }
    return { sourceProblems: [tooDeep(depth.offset)], summaryProblems: [] }
  }
  return (jobs) => runInStep(jobs.map(compileIfShallow))
}
