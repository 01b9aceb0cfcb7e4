import type { Problem } from '../../client/dev/protocol.ts'
import { createPalette, supportsColor } from '../base/diagnostics/color.ts'
import type { Diagnostic } from '../base/diagnostics/diagnostic.ts'
import { formatDiagnostic } from '../base/diagnostics/format.ts'

export interface Log {
  /** One line: what happened, and to what. */
  event(verb: string, subject: string): void
  report(diagnostic: Diagnostic): void
}

export function createLog(silent: boolean): Log {
  if (silent) return { event() {}, report() {} }
  const paint = createPalette(supportsColor(process.stdout))
  return {
    event(verb, subject) {
      const time = new Date().toTimeString().slice(0, 8)
      console.log(`${paint.dim(time)} ${paint.green(verb)} ${subject.replace(/\p{Cc}/gu, ' ')}`)
    },
    report: (diagnostic) =>
      console.error(formatDiagnostic(diagnostic, { color: supportsColor(process.stderr) })),
  }
}

/** The overlay has room for only so many. The terminal shows them all. */
const MOST_PROBLEMS = 20

export function problemsOf(errors: Diagnostic[], cwd: string): Problem[] {
  return errors
    .slice(0, MOST_PROBLEMS)
    .map((error) => ({ message: error.message, text: formatDiagnostic(error, { cwd }) }))
}
