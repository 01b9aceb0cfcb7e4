// ES modules: chunks that import from each other, and share one copy of the helpers.
import { exportNameOf } from '../../../compile/print/names.ts'
import { write, type Writer } from '../../../compile/print/writer.ts'
import { openStarsOf } from '../../../graph/exports.ts'
import { seenExportsOf } from '../../link/bind.ts'
import { type Chunk, createChunk, exporterOf, isLoaded } from '../../link/chunk.ts'
import type { Program } from '../../link/link.ts'
import { Extra, type Node } from '../../link/nodes.ts'
import { effectOf } from '../../link/placements.ts'
import { importsAsWritten } from '../../link/preserve.ts'
import { addHead, type ChunkDraft, emptyDraft, textSection } from '../chunk.ts'
import { bindingText, type ChunkContext, type ProgramContext, routeOf } from '../context.ts'
import { helperSymbol } from '../helpers.ts'
import { draftTable } from '../lazy-table.ts'
import type { Format } from './format.ts'
import { globalText } from './script.ts'

function clause(left: string, right: string): string {
  return left === right ? left : `${left} as ${right}`
}

function importText(url: string, clauses: [exported: string, local: string][], suffix = ''): string {
  const names = clauses.map(([exported, local]) => clause(exportNameOf(exported), local))
  return `import ${names.length > 0 ? `{ ${names.join(', ')} } from ` : ''}${JSON.stringify(url)}${suffix};\n`
}

function exportText(clauses: [local: string, exported: string][]): string {
  if (clauses.length === 0) return ''
  return `export { ${clauses.map(([local, exported]) => clause(local, exportNameOf(exported))).join(', ')} };\n`
}

function externalImportText(
  context: ChunkContext,
  external: Node,
  symbols: number[],
  attributes: string,
): string {
  const { names, program } = context
  const suffix = attributes && ` with ${attributes}`
  const namespace = external.extras + Extra.Namespace
  const named = symbols.filter((symbol) => symbol !== namespace)
  const clauses = named.map((symbol): [string, string] => [
    program.link.externalNames.get(symbol)!,
    names.bySymbol[symbol],
  ])
  const whole =
    named.length < symbols.length
      ? `import * as ${names.bySymbol[namespace]} from ${JSON.stringify(external.id)}${suffix};\n`
      : ''
  return whole && named.length === 0 ? whole : whole + importText(external.id, clauses, suffix)
}

function importsText(context: ChunkContext): string {
  const { chunk, names, program, locator } = context
  const named = chunk.imports.filter((other) => !context.preloads || !chunk.impliedImports.has(other))
  const symbolsBySource = new Map<Chunk | Node, number[]>(named.map((other) => [other, []]))
  const attributes = new Map<Node, string>()
  for (const { node } of chunk.placements) {
    node.targets.forEach((target, record) => {
      if (target?.kind !== 'external' || !node.edges.includes(target)) return
      if (!symbolsBySource.has(target)) symbolsBySource.set(target, [])
      if (node.summary.records[record].kind === 'import')
        attributes.set(target, node.summary.records[record].attributes)
    })
  }
  for (const symbol of chunk.importedSymbols) {
    const source =
      chunk.routes?.get(symbol)?.chunk ?? program.link.owners[symbol].chunk ?? program.link.owners[symbol]
    if (!symbolsBySource.has(source)) symbolsBySource.set(source, [])
    symbolsBySource.get(source)!.push(symbol)
  }
  const textOf = (source: Chunk | Node): string => {
    const symbols = symbolsBySource.get(source)!
    if ('kind' in source) return externalImportText(context, source, symbols, attributes.get(source) ?? '')
    const url = locator.chunkUrl(chunk, source)
    const namespace = symbols.find(
      (symbol) => program.link.nativeNamespaces.has(symbol) && !chunk.routes?.has(symbol),
    )
    const clauses = symbols.flatMap((symbol): [string, string][] =>
      symbol === namespace ? [] : [[routeOf(context, chunk, symbol).name, names.bySymbol[symbol]]],
    )
    const whole =
      namespace === undefined ? '' : `import * as ${names.bySymbol[namespace]} from ${JSON.stringify(url)};\n`
    return whole && clauses.length === 0 ? whole : whole + importText(url, clauses)
  }
  const sources = [...symbolsBySource.keys()]
  const externals = sources.filter((source) => 'kind' in source).sort((a, b) => a.index - b.index)
  // The file of one module can keep the order of its source.
  const asWritten = (chunk.preserved ? importsAsWritten(program.link, chunk.preserved) : [])
    .map((node) => named.find((other) => other.preserved === node) ?? node)
    .filter((each) => symbolsBySource.has(each))
  return [...new Set([...asWritten, ...externals, ...sources])].map(textOf).join('')
}

/** Node gives an ES module none of what CommonJS code counts on. Like `import.meta.url`, they are those of the output. */
function commonJsScopeText(
  { program }: ProgramContext,
  { chunk }: ChunkDraft,
  holdsRequire: boolean,
): string {
  if (!program.options.isForNode) return ''
  const nodes = chunk.placements.map(({ node }) => node)
  const mentions = ({ summary }: Node, name: string): boolean => summary.globals.includes(name)
  const requires = (node: Node): boolean =>
    mentions(node, 'require') ||
    node.summary.records.some(({ kind }, at) => kind === 'require' && !node.targets[at]?.module)
  const hasPaths = nodes.some(
    (node) => node.kind === 'cjs' && (mentions(node, '__filename') || mentions(node, '__dirname')),
  )
  if (!holdsRequire && !hasPaths && !nodes.some(requires)) return ''
  const text = `import { createRequire as __createRequire } from "node:module";\nconst require = __createRequire(import.meta.url);\n`
  const paths = `const __filename = require("node:url").fileURLToPath(import.meta.url), __dirname = require("node:path").dirname(__filename);\n`
  return hasPaths ? text + paths : text
}

/** The module's own exports, for the file of an entry or of a lazy import. */
function rootExports(context: ChunkContext, node: Node): { text: string; names: string[] } {
  const { names, program } = context
  const bound =
    node.kind === 'facade'
      ? [['default', { symbol: node.extras + Extra.Exports, isDefaultOf: true }] as const]
      : seenExportsOf(program.link, node)
  let text = ''
  const clauses = bound.map(([name, binding]): [string, string] => {
    const value = bindingText(context, binding)
    if (value === names.bySymbol[binding.symbol]) return [value, name]
    // Only a variable can be exported, not a property of CommonJS.
    const variable = names.claim('exported')
    text += `var ${variable} = ${value};\n`
    return [variable, name]
  })
  const stars = openStarsOf(node).filter(({ kind }) => kind === 'external')
  text += exportText(clauses) + stars.map(({ id }) => `export * from ${JSON.stringify(id)};\n`).join('')
  return { text, names: bound.map(([name]) => name) }
}

function printExports(writer: Writer, context: ChunkContext): string[] {
  const { chunk, names } = context
  const node = exporterOf(chunk) ?? chunk.loadedBy.find(({ isDirect }) => isDirect)?.node
  const own = node ? rootExports(context, node) : { text: '', names: [] }
  const others = [...context.exportNames.get(chunk)!].filter(([, name]) => !own.names.includes(name))
  write(writer, own.text + exportText(others.map(([symbol, name]) => [names.bySymbol[symbol], name])))
  return [...own.names, ...others.map(([, name]) => name)]
}

/** A chunk that imports nothing, and that every user of the helpers can import without running it too soon. */
function findHelperChunk(
  drafts: ChunkDraft[],
  users: ChunkDraft[],
  { roots }: Program,
): ChunkDraft | undefined {
  if (users.length < 2) return users[0]
  return drafts.find(({ chunk, imports }) => {
    if (imports || chunk.entry || chunk.preserved || chunk.loadedBy.some(({ isDirect }) => isDirect))
      return false
    const wasLoaded = (user: Chunk): boolean =>
      user.placements.length > 0 &&
      user.placements.every(({ node }) =>
        node.roots.every((root) => isLoaded(roots[root], chunk.placements[0].node)),
      )
    const hasEffects = ({ placements }: Chunk): boolean => placements.some(effectOf)
    const comesFirst = ({ imports: others }: Chunk): boolean =>
      others.includes(chunk) && (!hasEffects(chunk) || others.find(hasEffects) === chunk)
    return users.every(({ chunk: user }) => user === chunk || comesFirst(user) || wasLoaded(user))
  })
}

/** Has a chunk import a file before all others. */
function importFirst(
  { locator }: ProgramContext,
  draft: ChunkDraft,
  { chunk }: ChunkDraft,
  clauses: [string, string][],
): void {
  draft.imports = importText(locator.chunkUrl(draft.chunk, chunk), clauses) + draft.imports
  draft.chunk.runtimeImports.unshift(chunk)
}

function finish(context: ProgramContext, drafts: ChunkDraft[]): void {
  const { helpers, program } = context
  for (const { chunk } of drafts) chunk.runtimeImports = []
  for (const draft of drafts.filter(({ chunk }) => chunk.entry && context.table)) {
    const table = draftTable(context, draft.chunk.entry!)
    if (table) importFirst(context, draft, drafts[drafts.push(table) - 1], [])
  }
  const users = drafts.filter(({ usedHelpers }) => usedHelpers.size > 0)
  // With tables the helpers hold state, which another build in the same folder must not share.
  const name = context.table ? `${program.roots[0].entryName}-helpers` : 'helpers'
  let holder = context.table ? undefined : findHelperChunk(drafts, users, program)
  if (!holder && users.length > 0) drafts.push((holder = emptyDraft(createChunk(name))))
  const exportNameOf = (symbol: number): string =>
    context.minify ? `_${symbol.toString(36)}` : helpers.names[symbol]
  const exported = new Set(
    users.flatMap((user) => (user === holder ? [] : [...user.usedHelpers])).sort((a, b) => a - b),
  )
  const requiring = [helperSymbol(helpers, '__require'), helperSymbol(helpers, '__isMain')]
  const usesRequire = users.some(({ usedHelpers }) => requiring.some((symbol) => usedHelpers.has(symbol)))
  for (const draft of drafts) {
    const scope = commonJsScopeText(context, draft, draft === holder && usesRequire)
    if (draft === holder) {
      addHead(context, draft, draft.imports + scope, [...exported, ...draft.usedHelpers])
      draft.sections.push(
        textSection(exportText([...exported].map((symbol) => [helpers.names[symbol], exportNameOf(symbol)]))),
      )
      draft.exports.push(...[...exported].map(exportNameOf))
    } else if (draft.usedHelpers.size > 0) {
      const clauses = [...draft.usedHelpers]
        .sort((a, b) => a - b)
        .map((symbol): [string, string] => [exportNameOf(symbol), helpers.names[symbol]])
      importFirst(context, draft, holder!, clauses)
    }
    if (draft !== holder) addHead(context, draft, draft.imports + scope, [])
  }
}

export const esm: Format = {
  rollupName: 'es',
  isModule: true,
  canSplit: true,
  usesGlobals: false,
  externalValue: ({ global }) => globalText(global!),
  ownUrl: () => 'import.meta.url',
  importMeta: () => undefined,
  importsText,
  printExports,
  finish,
}
