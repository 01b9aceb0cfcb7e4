// A browser applies a file again at each `@import` of it, so of several the last decides the cascade.
// Only that one is inlined. The first leaves its layers behind, whose order the first mention sets.
import { blocksOf, type Conditions, conditionsInFile, type ImportRule, printImport } from './import-rule.ts'
import { mentionLayers } from './layers.ts'
import { type CssNode, isAtRule } from './outline.ts'
import { assembleSheet, type Piece, type Sheet } from './sheet.ts'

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
}

interface Output {
  pieces: Piece[]
  remoteImports: Set<string>
}

/** The text of `root` with its imports in their places, and apart from it the rules that import other URLs. */
export function inlineImports(root: StyleFile): { sheet: Sheet; remoteImports: string[] } {
  if (root.imports.size === 0) return { sheet: root.sheet, remoteImports: [] }
  const output: Output = { pieces: [], remoteImports: new Set() }
  writeFile(output, findUses(root, [], '', new Map()))
  return { sheet: assembleSheet(root.sheet, output.pieces), remoteImports: [...output.remoteImports] }
}

/** It walks backwards, and so meets the last import of each use first. */
function findUses(file: StyleFile, chain: Conditions[], scope: string, uses: Map<string, Use>): Use {
  const use: Use = { file, chain, imports: new Map(), isMentioned: false }
  for (const { rule, file: imported } of [...file.imports.values()].reverse()) {
    if (!imported) continue
    const conditions = conditionsInFile(file.sheet.code, rule)
    // Each anonymous layer is a new one, and a rule around the import changes what its selectors mean.
    const isUnique = rule.conditions.layer === '' || rule.node.parent !== undefined
    const innerScope =
      scope + (isUnique ? `${file.sheet.id}:${rule.start}` : blocksOf(rule.conditions).join())
    const key = `${innerScope}\0${imported.sheet.id}`
    const later = uses.get(key)
    const inner = later ?? findUses(imported, [...chain, ...conditions], innerScope, uses)
    uses.set(key, inner)
    use.imports.set(rule.node, { use: inner, isLast: !later })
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
