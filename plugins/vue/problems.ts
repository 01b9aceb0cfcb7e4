import type { Diagnostic, SourceLocation, SourceMap } from '../../src/index.ts'
import { errorOf, locateOffset, messageOf, originalPlace, toPosix, VoltError } from '../kit.ts'

/** The text that the compiler was given. */
export interface Input {
  file: string
  code: string
  map?: SourceMap
}

interface CompilerError {
  loc?: { start?: { offset: number }; end?: { offset: number } }
}

/** A message ends in a file's name and a code frame, which for most errors in scripts is the only record of the place. */
const FRAME = /\n\n(.+)\n(\d+ *\| {2}[^]*)$/
const UNDERLINED = /^(\d+) *\| {2}(.*)\r?\n {3}\| {2}( *)(\^+)/m

export function failInComponent(errors: unknown[], input: Input): never {
  throw new VoltError(
    errors.flatMap((error) => (error instanceof VoltError ? error.diagnostics : diagnose(error, input))),
  )
}

function diagnose(error: unknown, input: Input): Diagnostic {
  const text = messageOf(error)
  const frame = FRAME.exec(text)
  const message = text
    .slice(0, frame?.index)
    .replace(/^\[@?vue\/compiler-sfc\] /, '')
    .replace(/ \(\d+:\d+\)$/, '')
  const place =
    placeOf(error as CompilerError, input) ?? (frame ? placeInFrame(frame[1], frame[2]) : undefined)
  const location = place?.file === input.file ? originalPlace(place, input.map) : place
  return errorOf('vue-error', message, location ? { location } : { file: input.file })
}

function placeOf({ loc }: CompilerError, { file, code }: Input): SourceLocation | undefined {
  return loc?.start && locateOffset(file, code, loc.start.offset, loc.end?.offset)
}

function placeInFrame(file: string, frame: string): SourceLocation | undefined {
  const match = UNDERLINED.exec(frame)
  if (!match) return undefined
  const [, line, lineText, indent, carets] = match
  return {
    file: toPosix(file),
    line: Number(line),
    column: indent.length + 1,
    length: carets.length,
    lineText,
  }
}
