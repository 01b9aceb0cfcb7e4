// Results go to standard output, and problems to standard error.
import { createPalette, supportsColor } from '../base/diagnostics/color.ts'
import { errorOf, type Diagnostic } from '../base/diagnostics/diagnostic.ts'
import { formatDiagnostic } from '../base/diagnostics/format.ts'
import { diagnosticsOf } from '../base/diagnostics/thrown.ts'
import type { UsageError } from './arguments.ts'

export const paint = createPalette(supportsColor(process.stdout))

let logLevel = 'info'

export function print(text: string): void {
  process.stdout.write(`${text}\n`)
}

/** What is going on and how it went, for people. `--json` moves `console.log` to standard error. */
export function printStatus(text: string): void {
  if (logLevel === 'info') console.log(text)
}

export function setLogLevel(level = 'info'): void {
  logLevel = level
}

/** An error is printed at every level, since an exit code alone helps nobody. */
export function printDiagnostics(all: Diagnostic[]): void {
  const showsWarnings = logLevel === 'info' || logLevel === 'warn'
  const diagnostics = all.filter(({ severity }) => showsWarnings || severity === 'error')
  const color = supportsColor(process.stderr)
  process.stderr.write(
    diagnostics.map((diagnostic) => `${formatDiagnostic(diagnostic, { color })}\n\n`).join(''),
  )
}

export function printError(error: unknown): void {
  const diagnostics = diagnosticsOf(error)
  printDiagnostics(diagnostics)
  const count = diagnostics.filter(({ severity }) => severity === 'error').length
  if (count > 1) process.stderr.write(`${count} errors\n`)
}

export async function printUsageError({ message, details }: UsageError, command?: string): Promise<void> {
  const { didYouMean } = await import('../base/diagnostics/suggestion.ts')
  const notes = [
    ...didYouMean(details.written ?? '', details.choices ?? []),
    ...(details.notes ?? []),
    `See \`volt ${command ? `${command} ` : ''}--help\`.`,
  ]
  printDiagnostics([errorOf('usage', message, { notes })])
}

export function formatDuration(milliseconds: number): string {
  return milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(2)} s`
}
