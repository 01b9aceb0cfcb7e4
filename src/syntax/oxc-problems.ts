import type { OxcError } from 'oxc-transform'
import { type Diagnostic, errorOf, warningOf } from '../base/diagnostics/diagnostic.ts'
import { locateOffset } from '../base/diagnostics/location.ts'
import type { ScriptProblem } from '../compile/summary/walk-state.ts'

/** The transformer counts UTF-8 bytes, where the parser counts UTF-16 units as everything else does. */
export function problemsOf(
  errors: (Omit<OxcError, 'severity'> & { severity: string })[],
  bytesOf?: string,
): ScriptProblem[] {
  const bytes = errors.length > 0 && bytesOf !== undefined ? Buffer.from(bytesOf) : undefined
  const offsetOf = (offset: number): number => (bytes ? bytes.toString('utf8', 0, offset).length : offset)
  return errors.map(({ severity, message, labels, helpMessage }) => {
    // Of two labels, as in a redeclaration, the later one is the mistake.
    const label = labels.reduce((a, b) => (b.start > a.start ? b : a), labels[0] ?? { start: 0, end: 0 })
    const isError = severity === 'Error'
    return {
      severity: isError ? 'error' : 'warning',
      code: isError ? 'syntax-error' : 'unsupported-syntax',
      message,
      note: helpMessage ?? undefined,
      start: offsetOf(label.start),
      end: offsetOf(label.end),
    }
  })
}

export function hasError(problems: ScriptProblem[]): boolean {
  return problems.some(({ severity }) => severity === 'error')
}

export function diagnosticOf(problem: ScriptProblem, location: Diagnostic['location']): Diagnostic {
  const create = problem.severity === 'error' ? errorOf : warningOf
  return create(problem.code, problem.message, { location, notes: problem.note ? [problem.note] : undefined })
}

export function diagnosticsIn(file: string, code: string, problems: ScriptProblem[]): Diagnostic[] {
  return problems.map((problem) =>
    diagnosticOf(problem, locateOffset(file, code, problem.start, problem.end)),
  )
}
