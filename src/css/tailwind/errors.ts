// Most of Tailwind's errors have no position, but they quote what is wrong, and that can be looked for.
import { errorOf, messageOf, VoltError } from '../../base/diagnostics/diagnostic.ts'
import { withoutQuery } from '../../base/files/paths.ts'
import { escapeRegExp } from '../../base/wildcards.ts'
import { isForeign, locatorOf, type Place, type StyleJob } from '../job.ts'
import type { Sheet } from '../sheet.ts'
import { blankComments } from '../tokens.ts'

interface SyntaxErrorFields {
  loc?: [source: { file: string }, start: number, end: number]
}

/** `sheets` are Tailwind's inputs, the root first. */
export function explainTailwindError(job: StyleJob, error: unknown, sheets: Sheet[]): VoltError {
  if (error instanceof VoltError) return error
  const { loc } = Object(error) as SyntaxErrorFields
  const [message, ...notes] = messageOf(error)
    .replace(loc ? /^.*?:\d+:\d+: / : '', '')
    .split('\n\n')
  const sheet = sheets.find(({ id }) => id === loc?.[0].file)
  const quoted = [...message.matchAll(/`([^`…]+)/g)].map((match) => match[1].trim())
  const place = sheet && loc ? locatorOf(job, sheet).atOffset(loc[1], loc[2]) : findText(job, quoted, sheets)
  return new VoltError([errorOf('tailwind-error', message, { ...place, notes })])
}

/** The first place that holds the first text to be found at all. The user's own files come first. */
export function findText(job: StyleJob, texts: string[], sheets: Sheet[]): Place {
  const rank = ({ id }: Sheet): number => Number(isForeign({ file: id }))
  const ordered = sheets.toSorted((a, b) => rank(a) - rank(b))
  for (const text of texts) {
    const pattern = new RegExp(`(?<![\\w.-])${escapeRegExp(text)}(?![\\w-])`)
    for (const sheet of ordered) {
      const at = blankComments(sheet.code).search(pattern)
      if (at !== -1) return locatorOf(job, sheet).atOffset(at, at + text.length)
    }
  }
  return { file: withoutQuery(sheets[0].id) }
}
