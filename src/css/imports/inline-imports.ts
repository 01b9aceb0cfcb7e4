// A browser applies a file again at each `@import` of it, so of several the last decides the cascade.
// Only that one is inlined. The first leaves its layers behind, whose order the first mention sets.
import { fail } from '../../base/diagnostics/diagnostic.ts'
import { type CssNode, isAtRule, valueOf } from '../outline.ts'
import { assembleSheet, type Sheet, type SheetPart } from '../sheet.ts'
import { blocksOf, type Conditions, conditionsInFile, type ImportRule, printImport } from './import-rule.ts'
import { mentionLayers } from './layers.ts'

const MAX_USES = 50_000

export interface StyleFile {
  sheet: Sheet
  nodes: CssNode[]
  imports: Map<CssNode, StyleImport>
}

/** One with neither a `file` nor a `remote` URL closed a loop, and imports nothing. */
export interface StyleImport {
  rule: ImportRule
  file?: StyleFile
  remote?: string
}

/** A file under one chain of conditions. Under another, it is another stylesheet. */
interface Use {
  file: StyleFile
  chain: Conditions[]
  /** By import rule. `isLast` marks the import of that use which counts. */
  imports: Map<CssNode, { use: Use; isLast: boolean }>
  isMentioned: boolean
  /** Each import of such a file makes a new layer, so no later one stands in for it. */
  hasAnonymousLayer: boolean
}

interface Search {
  rootId: string
  uses: Map<string, Use>
  count: number
}

interface Output {
  pieces: SheetPart[]
  remoteImports: Set<string>
}

/** The text of `root` with its imports in their places, and apart from it the rules that import other URLs. */
export function inlineImports(root: StyleFile): { sheet: Sheet; remoteImports: string[] } {
  if (root.imports.size === 0) return { sheet: root.sheet, remoteImports: [] }
  const output: Output = { pieces: [], remoteImports: new Set() }
  writeFile(output, findUses(root, [], '', { rootId: root.sheet.id, uses: new Map(), count: 0 }))
  return { sheet: assembleSheet(root.sheet, output.pieces), remoteImports: [...output.remoteImports] }
}

/** It walks backwards, and so meets the last import of each use first. */
function findUses(file: StyleFile, chain: Conditions[], scope: string, search: Search): Use {
  if (++search.count > MAX_USES) {
    fail('css-too-many-imports', `This stylesheet imports files more than ${MAX_USES} times`, {
      file: search.rootId,
      notes: ['A file is repeated for each chain of conditions and layers that leads to it.'],
    })
  }
  const { sheet, nodes, imports } = file
  const hasAnonymousLayer = nodes.some((node) => isAtRule(node, 'layer') && !valueOf(sheet.code, node))
  const use: Use = { file, chain, imports: new Map(), isMentioned: false, hasAnonymousLayer }
  for (const { rule, file: imported } of [...imports.values()].reverse()) {
    if (!imported) continue
    const isAnonymous = rule.conditions.layer === ''
    // A rule around the import changes what its selectors mean.
    const innerScope =
      scope + (isAnonymous || rule.node.parent ? `#${search.count}` : blocksOf(rule.conditions))
    const key = `${innerScope}\0${imported.sheet.id}`
    const later = search.uses.get(key)
    const isLast = !later || later.hasAnonymousLayer
    const inner = isLast
      ? findUses(imported, [...chain, ...conditionsInFile(sheet.code, rule)], innerScope, search)
      : later
    search.uses.set(key, inner)
    use.imports.set(rule.node, { use: inner, isLast })
    use.hasAnonymousLayer ||= isAnonymous || inner.hasAnonymousLayer
  }
  return use
}

function writeFile(output: Output, use: Use): void {
  const { sheet, nodes, imports } = use.file
  use.isMentioned = true
  let at = 0
  for (const node of nodes) {
    const styleImport = imports.get(node)
    if (!styleImport && !isAtRule(node, 'charset')) continue
    output.pieces.push({ sheet, start: at, end: node.start })
    at = node.end
    if (styleImport) writeImport(output, use, styleImport, true)
  }
  output.pieces.push({ sheet, start: at, end: sheet.code.length })
  // The end of a file ends a statement, which the text that now follows would not.
  const last = nodes.at(-1)
  if (last && !last.parent && !last.children && at < last.end && sheet.code[last.end - 1] !== ';') {
    output.pieces.push(';')
  }
}

function writeLayers(output: Output, use: Use): void {
  const { sheet, nodes, imports } = use.file
  use.isMentioned = true
  for (const node of nodes) {
    const styleImport = imports.get(node)
    if (styleImport && !node.parent) writeImport(output, use, styleImport, false)
    else if (isAtRule(node, 'layer')) output.pieces.push(`${mentionLayers(sheet.code, node)}\n`)
  }
}

function writeImport(
  output: Output,
  importer: Use,
  { rule, remote }: StyleImport,
  withStyles: boolean,
): void {
  const { sheet } = importer.file
  if (remote !== undefined && withStyles) {
    const text = printImport(remote, [...importer.chain, ...conditionsInFile(sheet.code, rule)])
    output.remoteImports.delete(text)
    output.remoteImports.add(text)
  }
  const imported = importer.imports.get(rule.node)
  if (!imported && !rule.conditions.layer) return

  const blocks = blocksOf(rule.conditions)
  const { start, end } = rule.node
  for (const block of blocks) output.pieces.push({ sheet, start, end, text: `${block} {\n` })
  if (imported?.isLast && withStyles) writeFile(output, imported.use)
  else if (imported && !imported.use.isMentioned) writeLayers(output, imported.use)
  output.pieces.push(`\n${'}'.repeat(blocks.length)}`)
}
