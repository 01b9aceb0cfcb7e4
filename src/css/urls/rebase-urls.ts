// A URL is relative to the file that it was written in. When text moves into another stylesheet, its
// URLs are rewritten to lead to the same files from there, so every later step can take them as they are.
import { folderOf } from '../../assets/file-url.ts'
import { parseImport } from '../imports/import-rule.ts'
import type { OutlinedSheet, StyleJob } from '../job.ts'
import { originFinder, positionFinder } from '../origins.ts'
import { isAtRule, outlineOf } from '../outline.ts'
import { type Edit, editSheet, type Sheet } from '../sheet.ts'
import { quote } from '../tokens.ts'
import { findReference, nearbyFile, type ReferenceKind, relativeUrl } from './references.ts'
import { findUrls, isRemoteUrl, MENTIONS_URL } from './url-tokens.ts'

interface WrittenUrl {
  url: string
  start: number
  end: number
  kind: ReferenceKind
}

/** `authors` are the files that the URL may be relative to, the likeliest first. */
async function rebase(job: StyleJob, written: WrittenUrl, authors: string[], into: string): Promise<Edit[]> {
  const { url, start, end, kind } = written
  const folder = folderOf(job.context, into)
  if (isRemoteUrl(url) || url[0] === '/' || authors.every((id) => folderOf(job.context, id) === folder))
    return []
  const edit = (file: string, suffix: string): Edit[] => [
    { start, end, text: `url(${quote(relativeUrl(folder, file) + suffix)})` },
  ]
  for (const author of authors) {
    const found = await findReference(job, url, author, kind)
    if (found.kind === 'file') return edit(found.file, found.suffix)
    if (found.kind !== 'missing') return []
  }
  // It is reported later, unless Tailwind or PostCSS drops the rule or supplies the file.
  const { file, suffix } = nearbyFile(folderOf(job.context, authors[0]), url)
  return edit(file, suffix)
}

/** Prepares an imported file for its place in the stylesheet `into`. */
export async function rebaseImported(
  job: StyleJob,
  { sheet, nodes }: OutlinedSheet,
  into: string,
): Promise<OutlinedSheet> {
  const edits: Edit[] = []
  for (const url of findUrls(sheet.code, nodes)) {
    edits.push(...(await rebase(job, { ...url, kind: 'url' }, [sheet.id], into)))
  }
  const edited = editSheet(sheet, edits)
  return { sheet: edited, nodes: edited === sheet ? nodes : outlineOf(edited.code).nodes }
}

/** Mends the output of a preprocessor, which copies URLs from its `inputs` unchanged. */
export async function rebaseCompiled(job: StyleJob, sheet: Sheet, inputs: Sheet[]): Promise<Sheet> {
  return editSheet(sheet, await rebasingEdits(job, sheet, inputs))
}

/** The sheet's map must lead to `inputs` as they were when their URLs were last right. */
export async function rebasingEdits(job: StyleJob, sheet: Sheet, inputs: Sheet[]): Promise<Edit[]> {
  const { code } = sheet
  if (inputs.length < 2 || !(MENTIONS_URL.test(code) || code.includes('@import'))) return []
  const { nodes } = outlineOf(code)
  const imports = nodes.flatMap((node) => (isAtRule(node, 'import') ? (parseImport(code, node) ?? []) : []))
  const urls: WrittenUrl[] = [
    ...findUrls(code, nodes).map((url) => ({ ...url, kind: 'url' as const })),
    ...imports.map((rule) => ({ ...rule, kind: 'style' as const })),
  ]
  const positionAt = positionFinder(code)
  const originAt = originFinder(sheet)
  const edits: Edit[] = []
  for (const written of urls) {
    if (isRemoteUrl(written.url)) continue
    const { line, column } = positionAt(written.start)
    const origin = originAt(line, column)?.id ?? sheet.id
    // A path given to a mixin was written by the caller, though the map leads into the mixin.
    const spellers = inputs.filter((input) => input.code.includes(written.url)).map((input) => input.id)
    const authors = spellers.includes(origin) ? [origin, sheet.id] : [...spellers, origin, sheet.id]
    edits.push(...(await rebase(job, written, [...new Set(authors)], sheet.id)))
  }
  return edits
}
