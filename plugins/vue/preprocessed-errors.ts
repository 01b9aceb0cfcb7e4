// Places the errors of a template that a preprocessor has turned into HTML. Pug counts lines from the start of the
// block, and Vue's places are in that HTML, which nobody sees.
import { errorOf, locateLine, messageOf, readText, toPosix, VoltError } from '../kit.ts'

/** A template as it stands in its file, and as Pug was given it: without the indentation that all its lines share. */
export interface TemplateText {
  file: string
  start: number
  written: string
  given: string
}

/** Pug's message is the place, an excerpt, an empty line and the cause. */
const PUG_ERROR = /^(?<file>.+?):(?<line>\d+)(?::(?<column>\d+))?\n[^]*?\n\n(?<cause>[^]+)/
const PUG_READ_ERROR = /^(?<cause>.+)\n +at (?<file>.+) line (?<line>\d+)$/
const TAG_OR_EXPRESSION = /^(?:<[^>]*>|.+?(?="|}}))/

/** Gives an error that has its place in the template's file as Vue's own do, or a diagnostic in an included file. */
export function placePreprocessed(error: unknown, html: string, template: TemplateText): Error {
  const message = messageOf(error)
  const pug = (PUG_ERROR.exec(message) ?? PUG_READ_ERROR.exec(message))?.groups
  if (!pug) return placeVueError(error, html, template)

  const { code, path } = error as NodeJS.ErrnoException
  const cause = code === 'ENOENT' ? `Cannot find ${toPosix(path!)}, which this template includes` : pug.cause
  const [file, line, column] = [toPosix(pug.file), Number(pug.line), Number(pug.column ?? 1)]
  if (file === template.file) return errorAt(cause, template.start + offsetOfLine(template, line, column))
  return new VoltError([
    errorOf('vue-error', cause, { location: locateLine(file, readText(file), line, column) }),
  ])
}

function errorAt(message: string, offset: number): Error {
  return Object.assign(new Error(message), { loc: { start: { offset } } })
}

/** At the text that Vue complains of, if the template has that just once. Otherwise at its start, with that text. */
function placeVueError(error: unknown, html: string, { start, written }: TemplateText): Error {
  const inHtml = (error as { loc?: { start?: { offset: number } } }).loc?.start?.offset
  const excerpt = inHtml === undefined ? undefined : TAG_OR_EXPRESSION.exec(html.slice(inHtml))?.[0]
  if (!excerpt) return errorAt(messageOf(error), start)
  const offset = written.indexOf(excerpt)
  return offset >= 0 && offset === written.lastIndexOf(excerpt)
    ? errorAt(messageOf(error), start + offset)
    : errorAt(`In \`${excerpt}\`: ${messageOf(error)}`, start)
}

function offsetOfLine({ written, given }: TemplateText, line: number, column: number): number {
  const lines = written.split('\n').slice(0, line)
  const lineEnd = lines.join('\n').length
  const givenLength = given.split('\n')[lines.length - 1]?.length ?? 0
  return Math.min(lineEnd - givenLength + column - 1, lineEnd)
}
