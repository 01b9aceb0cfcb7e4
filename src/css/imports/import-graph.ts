// Reads a stylesheet's imports, and theirs, for the inliner and for Tailwind alike.
import { type Diagnostic, errorOf, fail, VoltError } from '../../base/diagnostics/diagnostic.ts'
import { portableId } from '../../base/files/paths.ts'
import { readText } from '../../base/files/text.ts'
import { locatorOf, type OutlinedSheet, type Place, readStructure, report, type StyleJob } from '../job.ts'
import { type CssNode, isAtRule } from '../outline.ts'
import { preprocess } from '../preprocessors/preprocess.ts'
import type { Sheet } from '../sheet.ts'
import { rebaseImported } from '../urls/rebase-urls.ts'
import { findReference, missingReference, publicUrl } from '../urls/references.ts'
import { type ImportRule, parseImport } from './import-rule.ts'
import type { StyleFile, StyleImport } from './inline-imports.ts'

const MAX_IMPORT_DEPTH = 500

/** Gives a stylesheet that is no file of the project, such as Tailwind's own. */
export type SheetSupplier = (url: string) => Promise<Sheet | undefined>

export interface ImportGraph {
  root: StyleFile
  /** By id, with the root. */
  files: Map<string, StyleFile>
}

interface GraphOptions {
  supply?: SheetSupplier
  /** Whether files of `publicDir` get their final URLs, which no later step could resolve again. */
  linksPublicFiles?: boolean
}

interface Walk extends GraphOptions {
  job: StyleJob
  files: Map<string, StyleFile>
  /** The files that are being read, from the root on. */
  chain: string[]
  unresolved: Diagnostic[]
}

export const MENTIONS_IMPORT = /@import|@reference/i

export async function loadImportGraph(
  job: StyleJob,
  sheet: Sheet,
  options: GraphOptions = {},
): Promise<ImportGraph> {
  const walk: Walk = { ...options, job, files: new Map(), chain: [], unresolved: [] }
  const root = await readImports(walk, readStructure(job, sheet))
  if (walk.unresolved.length > 0) throw new VoltError(walk.unresolved)
  return { root, files: walk.files }
}

async function readImports(walk: Walk, { sheet, nodes }: OutlinedSheet): Promise<StyleFile> {
  const file: StyleFile = { sheet, nodes, imports: new Map() }
  const locator = locatorOf(walk.job, sheet)
  walk.files.set(sheet.id, file)
  walk.chain.push(sheet.id)
  for (const node of nodes.filter((candidate) => isImport(walk, candidate))) {
    const rule = parseImport(sheet.code, node)
    if (!rule) continue
    const place = (): Place => locator.atOffset(rule.start, rule.end)
    file.imports.set(node, await follow(walk, sheet.id, rule, place))
  }
  walk.chain.pop()
  return file
}

function isImport({ supply }: Walk, node: CssNode): boolean {
  return isAtRule(node, 'import') || (supply !== undefined && isAtRule(node, 'reference'))
}

async function follow(
  walk: Walk,
  importer: string,
  rule: ImportRule,
  place: () => Place,
): Promise<StyleImport> {
  const { job, files, chain } = walk
  const supplied = await walk.supply?.(rule.url)
  if (supplied)
    return { rule, file: files.get(supplied.id) ?? (await readImports(walk, readStructure(job, supplied))) }

  const found = await findReference(job, rule.url, importer, 'style')
  if (found.kind === 'remote') return { rule, remote: rule.url }
  if (found.kind === 'missing') {
    walk.unresolved.push(missingReference(job, rule.url, importer, 'style', place()))
    return { rule }
  }
  const id = found.file
  if (found.kind === 'public')
    return { rule, remote: walk.linksPublicFiles ? publicUrl(job, id) + found.suffix : rule.url }
  if (chain.includes(id)) {
    report(job, [loopError(job, [...chain.slice(chain.indexOf(id)), id], place())])
    return { rule }
  }
  if (chain.length > MAX_IMPORT_DEPTH) {
    fail('css-too-deep', `Stylesheets import each other more than ${MAX_IMPORT_DEPTH} deep here`, place())
  }
  return { rule, file: files.get(id) ?? (await readImported(walk, id)) }
}

async function readImported(walk: Walk, id: string): Promise<StyleFile> {
  const { job } = walk
  job.context.addWatchFile(id)
  const sheet = await preprocess(job, { id, code: readText(id) })
  return readImports(walk, await rebaseImported(job, readStructure(job, sheet), walk.chain[0]))
}

function loopError({ context }: StyleJob, loop: string[], place: Place): Diagnostic {
  const names = loop.map((id) => portableId(context.config.projectDir, id))
  return errorOf('css-import-loop', `This @import closes a loop: ${names.join(' → ')}`, {
    ...place,
    notes: ['Remove one of these imports, or move what the files share into another.'],
  })
}
