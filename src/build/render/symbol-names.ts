// Gives each top-level symbol of a chunk a name that no other has, no inner scope captures at any of
// its uses, and no module needs as a global.
import { portableId, withoutQuery } from '../../base/files/paths.ts'
import { RESERVED_WORDS, toIdentifier } from '../../compile/print/names.ts'
import { SymbolFlag } from '../../compile/summary/summary.ts'
import { exportNamesOf } from '../../graph/exports.ts'
import { publicNamesOf } from '../link/bind.ts'
import { type Chunk, exporterOf, type Placement } from '../link/chunk.ts'
import { Extra, type Link, type Node } from '../link/nodes.ts'
import { symbolsOf } from '../link/placements.ts'
import { nameInSections } from './sections.ts'
import { stableNames } from './stable-names.ts'

/** What generated code counts on, beside the helpers. */
const ALWAYS_TAKEN = [
  // `for (async of list)` is a syntax error.
  'async',
  'exports',
  'module',
  'require',
  '__createRequire',
  '__module',
  '__filename',
  '__dirname',
  'undefined',
  'globalThis',
  'document',
  'self',
  'location',
]

/** `button` for `ui/button.js` and for `ui/button/index.js`, and `report.lazy` for `report.lazy.js`. */
export function stemOf(id: string): string {
  const path = withoutQuery(id)
  const slash = path.lastIndexOf('/')
  const dot = path.lastIndexOf('.')
  const stem = path.slice(slash + 1, dot > slash + 1 ? dot : undefined)
  return stem === 'index' && slash > 0 ? path.slice(path.lastIndexOf('/', slash - 1) + 1, slash) : stem
}

export interface NameSource {
  link: Link
  root: string
  /** Minified names do not show, so there is no need to make them from files' names. */
  isReadable: boolean
}

/** The name that a symbol would like to have. */
function preferredName({ link, isReadable }: NameSource, symbol: number): string {
  const node = link.owners[symbol]
  const { symbols, symbolFlags } = node.summary
  const local = symbol - node.symbols
  if (symbol < node.extras && !(symbolFlags[local] & SymbolFlag.Synthetic)) return symbols[local]
  if (!isReadable) return '_'
  const stem = toIdentifier(stemOf(node.id))
  const external = link.externalNames.get(symbol)
  if (external !== undefined) return external === 'default' ? stem : toIdentifier(external)
  switch (symbol - node.extras) {
    case Extra.Wrapper:
      return node.kind === 'cjs' ? `require_${stem}` : `init_${stem}`
    case Extra.Exports:
      return `${stem}_exports`
    default:
      return symbol < node.extras ? `${stem}_default` : `${stem}_namespace`
  }
}

/** The symbols that the output of some placements declares. */
export function declaredBy({ isLive }: Link, placements: Placement[]): number[] {
  const declared: number[] = []
  for (const { node, callee } of placements) {
    for (let symbol = node.symbols; symbol < node.extras + Extra.Count && !callee; symbol++) {
      if (isLive[symbol] || (node.isWrapped && symbol === node.extras + Extra.Wrapper)) declared.push(symbol)
    }
  }
  return declared
}

/** The symbols whose own names an inner scope would capture where they stand in for another name. */
function findCaptured(source: NameSource, nodes: Node[]): Set<number> {
  const captured = new Set<number>()
  for (const node of nodes) {
    const { innerNames } = node.summary
    if (innerNames.length === 0) continue
    const aliases = node.required.length > 0 ? [...node.aliases, ...symbolsOf({ node })] : node.aliases
    const inner = aliases.length > 4 ? new Set(innerNames) : undefined
    for (const symbol of aliases) {
      const name = preferredName(source, symbol)
      if (inner ? inner.has(name) : innerNames.includes(name)) captured.add(symbol)
    }
  }
  return captured
}

export interface ChunkNames {
  /** By link-wide symbol. The array serves one chunk after another. */
  bySymbol: string[]
  /** Gives a further name that is safe at the top level. */
  claim(preferred: string): string
  /** The wishes that were granted. The minifier should leave these as they are. */
  kept: string[]
}

interface Constraints {
  reserved: string[]
  /** Symbols that are printed in scopes of other modules than those that mention them. */
  moved: Set<number>
  sections: Placement[][] | undefined
  /** Those of other chunks that need a name here. */
  imported: number[]
  /** The names that some of these would like to keep. */
  wished: Map<number, string>
}

export function nameSymbols(
  source: NameSource,
  chunk: Chunk,
  { reserved, moved, sections, imported, wished }: Constraints,
  bySymbol: string[],
): ChunkNames {
  const nodes = chunk.placements.filter(({ callee }) => !callee).map(({ node }) => node)
  const taken = new Set([...ALWAYS_TAKEN, ...RESERVED_WORDS, ...reserved])
  /** Inner names that a numbered name could run into. */
  const numberedInner = new Set<string>()
  for (const { summary } of nodes) {
    for (const name of summary.globals) taken.add(name)
    if (!sections) for (const name of summary.innerNames) if (name.includes('$')) numberedInner.add(name)
  }
  const counts = new Map<string, number>()
  function claim(preferred: string, isCaptured = false): string {
    let name = preferred
    if (isCaptured || taken.has(name)) {
      let count = counts.get(preferred) ?? 0
      do name = `${preferred}$${++count}`
      while (taken.has(name) || numberedInner.has(name))
      counts.set(preferred, count)
    }
    taken.add(name)
    return name
  }

  if (sections) {
    const declared = sections.map((placements) => declaredBy(source.link, placements))
    nameInSections(source, sections, [imported, ...declared], taken, bySymbol)
    return { bySymbol, claim, kept: [] }
  }
  // Code that is given to `eval` cannot be renamed, so its module chooses first.
  const [first, rest] = [true, false].map((hasEval) =>
    declaredBy(
      source.link,
      chunk.placements.filter(({ node }) => node.summary.hasDirectEval === hasEval),
    ),
  )
  const inner = new Set(wished.size > 0 ? nodes.flatMap(({ summary }) => summary.innerNames) : [])
  const kept: string[] = []
  const others = imported.filter((symbol) => {
    const name = wished.get(symbol)
    if (name === undefined || taken.has(name) || inner.has(name)) return true
    kept.push((bySymbol[symbol] = claim(name)))
    return false
  })
  const symbols = [...first, ...others, ...rest]
  const captured = findCaptured(source, nodes)
  for (const symbol of symbols)
    bySymbol[symbol] = claim(preferredName(source, symbol), captured.has(symbol) || moved.has(symbol))
  return { bySymbol, claim, kept }
}

const EXPORT_NAME_LENGTH = 2

/** The names under which a chunk exports symbols to other chunks. */
export function nameExports(source: NameSource, chunk: Chunk): Map<number, string> {
  const { exportedSymbols } = chunk
  const preserved = chunk.preserved && exporterOf(chunk)
  const { link, root } = source
  const identityOf = (symbol: number): string => {
    const { id, kind, summary, symbols, extras } = link.owners[symbol]
    return `${portableId(root, id)} ${kind} ${symbol < extras ? summary.symbols[symbol - symbols] : symbol - extras}`
  }
  const names = stableNames(exportedSymbols, identityOf, EXPORT_NAME_LENGTH)
  if (!source.isReadable && !preserved) return names
  const own = preserved ? publicNamesOf(link, preserved) : new Map<number, string>()
  const taken = new Set(['then', ...(preserved?.kind === 'esm' ? exportNamesOf(preserved) : [])])
  for (const [symbol, suffix] of names) {
    let name = own.get(symbol) ?? preferredName(source, symbol)
    while (taken.has(name) && !own.has(symbol)) name += `$${suffix}`
    taken.add(name)
    names.set(symbol, name)
  }
  return names
}
