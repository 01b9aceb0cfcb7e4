import { isFileId, portableId, toPosix } from '../files/paths.ts'
import { createPalette, type Palette } from './color.ts'
import type { Diagnostic, SourceLocation } from './diagnostic.ts'

export interface FormatOptions {
  color?: boolean
  /** Paths are shown relative to this folder. */
  cwd?: string
}

/** The most characters of a line that a frame shows: a minified file is one line. */
const FRAME_WIDTH = 110

/** A message with its place, code frame and notes. It has no final newline. */
export function formatDiagnostic(diagnostic: Diagnostic, options: FormatOptions = {}): string {
  const { severity, code, message, location, file, notes = [] } = diagnostic
  const paint = createPalette(options.color ?? false)
  const accent = severity === 'error' ? paint.red : paint.yellow
  const cwd = toPosix(options.cwd ?? process.cwd())
  const body: string[] = []
  if (location) {
    body.push(paint.cyan(`${displayPath(location.file, cwd)}:${location.line}:${location.column}`))
    if (location.lineText) body.push(...codeFrame(location, paint, accent))
  } else if (file) {
    body.push(paint.cyan(displayPath(file, cwd)))
  }
  body.push(...notes.flatMap((note) => printable(note).split('\n')))
  const title = `${paint.bold(accent(`${severity}[${code}]`))}: ${paint.bold(printable(message))}`
  return [title, ...body.map((line) => `  ${line}`)].join('\n')
}

/** A path relative to `cwd`, unless that would be the longer way to say it. */
export function displayPath(id: string, cwd: string): string {
  const relative = portableId(cwd, id) || '.'
  return printable(isFileId(id) && id.length < relative.length ? id : relative)
}

function codeFrame(location: SourceLocation, paint: Palette, accent: Palette['red']): string[] {
  const { lineText, line } = location
  const start = Math.max(0, Math.min(location.column - 1, lineText.length))
  const from = lineText.length > FRAME_WIDTH && start > FRAME_WIDTH * 0.7 ? start - FRAME_WIDTH / 2 : 0
  const to = from + FRAME_WIDTH
  const end = Math.min(start + location.length, to)
  const visible = (text: string): string => printable(text.replaceAll('\t', '  '))
  const before = (from > 0 ? '…' : '') + visible(lineText.slice(from, start))
  const marked = visible(lineText.slice(start, end))
  const after = visible(lineText.slice(end, to)) + (to < lineText.length ? '…' : '')
  const underline = ' '.repeat(columnsOf(before)) + accent('^'.repeat(Math.max(1, columnsOf(marked))))
  return [
    `${paint.dim(`${line} │`)} ${before}${marked}${after}`,
    `${paint.dim(`${' '.repeat(String(line).length)} │`)} ${underline}`,
  ]
}

const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60]|\p{Emoji_Presentation}/u

/** How many cells of a terminal the text takes. */
function columnsOf(text: string): number {
  let columns = 0
  for (const character of text.replace(/\p{Mn}/gu, '')) columns += WIDE.test(character) ? 2 : 1
  return columns
}

/** Users' text must not steer the terminal, so escape sequences and control characters go. */
function printable(text: string): string {
  // oxlint-disable-next-line no-control-regex
  return text.replace(/\x1b\[[\d;]*m|[\0\r]/g, '').replace(/[^\P{Cc}\n\t]/gu, '\ufffd')
}

/** In powers of ten, as browsers show transfer sizes. */
export function formatSize(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`
  return bytes < 999_995 ? `${(bytes / 1e3).toFixed(2)} kB` : `${(bytes / 1e6).toFixed(2)} MB`
}
