// Turns what a hook throws or reports into a diagnostic that points into the user's own source.
import { type Diagnostic, type SourceLocation, VoltError } from '../base/diagnostics/diagnostic.ts'
import { locateLine, locateOffset } from '../base/diagnostics/location.ts'
import { isFileId, toPosix, withoutQuery } from '../base/files/paths.ts'
import { readTextIfPresent } from '../base/files/text.ts'
import { originalPlace } from '../base/sourcemap/original-place.ts'
import { locateThrown } from '../config/user-code.ts'
import { combinedMap } from './hook-maps.ts'
import { describeHook, type NamedHook } from './hooks.ts'
import type { Position } from './plugin.ts'
import { type Draft, fileOf, type Subject } from './state.ts'

/** The ways in which Rollup plugins and the compilers that they call say where a problem is. */
interface ReportedProblem {
  message?: string
  id?: string
  pos?: number
  loc?: { file?: string; line?: number; column?: number; start?: { line: number; column: number } }
  /** From 1, as PostCSS and unified count. */
  line?: number
  column?: number
  /** From 0, as js-yaml counts. */
  mark?: { line: number; column: number }
}

const PROGRAMMING_ERRORS = [TypeError, ReferenceError, RangeError]

export function hookError(
  thrown: unknown,
  hook: NamedHook,
  subject: Subject,
  position?: Position,
): VoltError {
  if (thrown instanceof VoltError) return thrown
  const error = new VoltError([diagnose('error', thrown, hook, subject, position)])
  error.cause = thrown
  return error
}

/** In the words of Node and of Bun. */
const WRITE_TO_FROZEN = /read[- ]?only property|not extensible/

export function diagnose(
  severity: Diagnostic['severity'],
  problem: unknown,
  hook: NamedHook,
  subject: Subject,
  position?: Position,
): Diagnostic {
  if (isDiagnostic(problem)) {
    if (position === undefined) return { ...problem, severity }
    return {
      ...problem,
      severity,
      file: fileOf(subject),
      location: locateProblem({}, subject.draft, position),
    }
  }
  const reported: ReportedProblem = typeof problem === 'object' && problem ? problem : {}
  const doing = subject.request ? `, resolving "${subject.request.specifier}"` : ''
  const notes = [`From ${describeHook(hook)}${doing}.`]
  // A fault in the plugin's own code is its author's to mend, who needs the line.
  const origin = PROGRAMMING_ERRORS.some((type) => problem instanceof type) && originOf(problem as Error)
  if (origin) notes.push(`Thrown at ${origin}`)
  if (problem instanceof TypeError && WRITE_TO_FROZEN.test(problem.message))
    notes.push(
      'If it changes `this.config`: that is frozen. Set the key in the config, or return it from a `config` hook.',
    )
  const location = locateProblem(reported, subject.draft, position)
  return {
    severity,
    code: `plugin-${severity}`,
    message: `[${hook.plugin.name}] ${messageOfProblem(problem)}`,
    ...(location ? { location } : { file: fileOf(subject) }),
    notes,
  }
}

function originOf(error: Error): string | undefined {
  const place = locateThrown(error)
  return place
    ? `${place.file}:${place.line}:${place.column}`
    : /^\s+at (.*:\d+:\d+\)?)$/m.exec(error.stack ?? '')?.[1]
}

export function messageOfProblem(problem: unknown): string {
  if (typeof problem === 'function') return messageOfProblem(problem())
  return (problem as ReportedProblem | null)?.message || String(problem)
}

/** Runs a parser on the draft's present code, and moves its errors to where they are in the user's file. */
export function withOriginalPlaces<Result>(draft: Draft, parse: () => Result): Result {
  try {
    return parse()
  } catch (error) {
    if (!(error instanceof VoltError)) throw error
    throw new VoltError(error.diagnostics.map((diagnostic) => relocate(diagnostic, draft)))
  }
}

function isDiagnostic(problem: unknown): problem is Diagnostic {
  const { severity, code, message } = Object(problem)
  return (severity === 'error' || severity === 'warning') && typeof code === 'string' && !!message
}

function relocate(diagnostic: Diagnostic, draft: Draft): Diagnostic {
  if (!diagnostic.location || diagnostic.location.file !== withoutQuery(draft.source.id)) return diagnostic
  return { ...diagnostic, file: draft.file, location: toOriginal(diagnostic.location, draft) }
}

function locateProblem(
  problem: ReportedProblem,
  draft?: Draft,
  given?: Position,
): SourceLocation | undefined {
  const position = given ?? positionOf(problem)
  if (position === undefined) return undefined
  const named = given === undefined ? (problem.loc?.file ?? problem.id) : undefined
  const file = typeof named === 'string' ? withoutQuery(toPosix(named)) : undefined
  if (file && isFileId(file) && file !== withoutQuery(draft?.file ?? '')) {
    const text = readTextIfPresent(file)
    return text === undefined ? undefined : locate(file, text, position)
  }
  if (!draft?.source.code) return undefined
  return toOriginal(locate(draft.file, draft.source.code, position), draft)
}

function positionOf(problem: ReportedProblem): Position | undefined {
  const { pos, loc, line, column, mark } = problem
  const start = loc?.start ?? loc ?? (mark && { line: mark.line + 1, column: mark.column })
  if (typeof start?.line === 'number') return { line: start.line, column: start.column ?? 0 }
  if (typeof pos === 'number') return pos
  // JavaScriptCore gives every error a hidden `line` and `column`. Until a plugin sets them, they are in its stack.
  const { stack, sourceURL } = problem as { stack?: string; sourceURL?: string }
  const wasSet =
    sourceURL !== undefined && stack?.includes(sourceURL) && !stack.includes(`:${line}:${column}`)
  const hasLine = typeof line === 'number' && (wasSet || Object.keys(problem).includes('line'))
  return hasLine ? { line, column: (column ?? 1) - 1 } : undefined
}

function locate(file: string, text: string, position: Position): SourceLocation {
  if (typeof position === 'number') return locateOffset(file, text, position)
  return locateLine(file, text, position.line, position.column + 1)
}

function toOriginal(place: SourceLocation, draft: Draft): SourceLocation | undefined {
  const map = combinedMap(draft)
  if (map) return originalPlace(place, map)
  return locateLine(draft.file, draft.source.original, place.line, place.column, place.length)
}
