import type { DiagnosticCode } from './codes.ts'

export interface SourceLocation {
  /** An absolute path, or a virtual module's id. */
  file: string
  /** Both count from 1. */
  line: number
  column: number
  /** How many characters of `lineText` to underline. */
  length: number
  lineText: string
}

/** The one message type, for the terminal, the overlay, `--json` and the API. */
export interface Diagnostic {
  severity: 'error' | 'warning'
  /** A `DiagnosticCode`, or one of a plugin's own. */
  code: string
  message: string
  location?: SourceLocation
  /** The file concerned, where no line of it is. */
  file?: string
  /** The cause and what to do, a sentence or two each. */
  notes?: string[]
}

export type DiagnosticDetails = Pick<Diagnostic, 'location' | 'file' | 'notes'>

/** A user's mistake. It is shown without a stack trace. */
export class VoltError extends Error {
  diagnostics: Diagnostic[]

  constructor(diagnostics: Diagnostic[]) {
    super(diagnostics.map(oneLine).join('\n'))
    this.name = 'VoltError'
    this.diagnostics = diagnostics
  }

  /** What `console.error` prints. The fault is in the user's files, so Volt's own stack would be no help. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    const lines = this.diagnostics.flatMap((each) => [oneLine(each), ...(each.notes ?? [])])
    return `${this.name}: ${lines.join('\n  ')}`
  }
}

function oneLine({ message, location, file }: Diagnostic): string {
  if (location) return `${location.file}:${location.line}:${location.column}: ${message}`
  return file ? `${file}: ${message}` : message
}

export function errorOf(code: DiagnosticCode, message: string, details?: DiagnosticDetails): Diagnostic {
  return { severity: 'error', code, message, ...details }
}

export function warningOf(code: DiagnosticCode, message: string, details?: DiagnosticDetails): Diagnostic {
  return { severity: 'warning', code, message, ...details }
}

export function fail(code: DiagnosticCode, message: string, details?: DiagnosticDetails): never {
  throw new VoltError([errorOf(code, message, details)])
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}

function sortKeyOf({ location, file, message }: Diagnostic): string {
  const position = [location?.line, location?.column].map((number) => String(number ?? 0).padStart(9, '0'))
  return [location?.file ?? file ?? '', ...position, message].join('\0')
}

/** By file and line, whatever order they were found in, and each once. */
export function inOrder(diagnostics: Diagnostic[]): Diagnostic[] {
  const byKey = new Map(diagnostics.map((diagnostic) => [sortKeyOf(diagnostic), diagnostic]))
  return [...byKey.keys()].sort().map((key) => byKey.get(key)!)
}
