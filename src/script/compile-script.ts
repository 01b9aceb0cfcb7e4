// From a module's final source to its summary. This is a pure function, so it can run on any thread
// and its result can be cached.
import { createDefines, type Defines } from '../summary/defines.ts'
import { type ScriptFormat, summarize } from '../summary/summarize.ts'
import type { Summary } from '../summary/summary.ts'
import type { Problem } from '../summary/walk-state.ts'
import { DEEP, DEPTH_LIMIT } from './depth.ts'
import { depthOf, tooDeep } from './guard.ts'
import type { ScriptOptions } from './options.ts'
import { hasError } from './oxc-problems.ts'
import { parseCode } from './parse.ts'
import { supportsEs2022, transpile, type TranspileRequest } from './transpile.ts'

export interface ScriptJob extends TranspileRequest {
  scriptFormat: ScriptFormat
  /** Packages are trusted not to have the mistakes that only a scope analysis finds. */
  checksScopes: boolean
}

export interface ScriptResult {
  /** Unset if the code does not parse. */
  summary?: Summary
  /** In the job's code, and in the summary's. */
  sourceProblems: Problem[]
  summaryProblems: Problem[]
}

/** Gives nothing for a job that is too deep for this thread's stack. */
export type ScriptCompiler = (job: ScriptJob) => ScriptResult | undefined

interface Setup {
  options: ScriptOptions
  defines: Defines
  lowersEverything: boolean
}

function compile(setup: Setup, job: ScriptJob, mustTranspile: boolean): ScriptResult {
  const transpiled = mustTranspile ? transpile(job, setup.options) : undefined
  const sourceProblems = transpiled?.problems ?? []
  if (hasError(sourceProblems)) return { sourceProblems, summaryProblems: [] }
  const showSemanticErrors = job.checksScopes && !transpiled
  const parsed = parseCode(transpiled?.code ?? job.code, {
    lang: 'js',
    sourceType: job.sourceType,
    showSemanticErrors,
  })
  if (hasError(parsed.problems)) {
    // The transformer's output parses unless it passed on something that is not JavaScript.
    const lost = parsed.problems.map((problem) => (transpiled ? { ...problem, start: 0, end: 0 } : problem))
    return { sourceProblems: lost, summaryProblems: [] }
  }
  const { summary, problems, hasRecentSyntax } = summarize(parsed, setup.defines, job.scriptFormat)
  if (hasRecentSyntax && !transpiled) return compile(setup, job, true)
  summary.mappings = transpiled?.mappings
  return { summary, sourceProblems, summaryProblems: problems }
}

export function createScriptCompiler(options: ScriptOptions, hasLargeStack: boolean): ScriptCompiler {
  const defines = createDefines(options.define, options.dropConsole)
  const setup = { options, defines, lowersEverything: !supportsEs2022(options.target) }
  return (job) => {
    const depth = depthOf(job.code, job.loader)
    if (depth.score > DEEP && depth.score <= DEPTH_LIMIT && !hasLargeStack) return undefined
    try {
      if (depth.score <= DEPTH_LIMIT) {
        const result = compile(setup, job, setup.lowersEverything || job.loader !== 'js' || job.refresh)
        if (result.summary) result.summary.isDeep = depth.score > 2 * DEEP
        return result
      }
    } catch (error) {
      if (!(error instanceof RangeError)) throw error
      if (!hasLargeStack) return undefined
    }
    return { sourceProblems: [tooDeep(depth.offset)], summaryProblems: [] }
  }
}
