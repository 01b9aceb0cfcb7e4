// Finds every use of the functions and constants that only one stretch of the output can see.
import {
  lastSiteOfBranch,
  SITE_SIZE,
  SiteFlag,
  siteFlags,
  SiteKind,
  siteKind,
  siteOperand,
  type Statement,
  StatementKind,
  SymbolFlag,
} from '../../compile/summary/summary.ts'
import { bindKeys, bindSite, keysAt } from '../link/bind.ts'
import type { Placement } from '../link/chunk.ts'
import { isDeadBranch } from '../link/constants.ts'
import { flagsOf, type Link, type Node } from '../link/nodes.ts'
import { forEachLive } from '../link/placements.ts'

export interface Place {
  node: Node
  statement: Statement
}

export interface Use extends Place {
  /** The site that names the symbol. After a namespace, that is the last of several. */
  at: number
  /** False for `name.key`, where the site is of the two together. */
  namesItWhole: boolean
}

/** Its place is its declaration. */
export interface PrivateSymbol extends Place {
  uses: Use[]
  /** Whether it is also taken from a namespace by destructuring, where no site names it. */
  isDestructured: boolean
  /** For a function: the symbols that its code mentions, and whether it has `require` or `import()`. */
  mentions: number[]
  loads: boolean
}

export type PrivateSymbols = Map<number, PrivateSymbol>

/** What a statement declares, if that is a function, or a variable that holds a primitive. */
export function simpleSymbolOf({ summary, symbols }: Node, statement: Statement): number | undefined {
  const { kind, firstSite, endSite } = statement
  if (kind === StatementKind.Function) return symbols + statement.symbol
  const isVariable = kind === StatementKind.Var || kind === StatementKind.Let || kind === StatementKind.Const
  if (
    !isVariable ||
    endSite - firstSite !== SITE_SIZE ||
    siteKind(summary.sites, firstSite) !== SiteKind.Name
  )
    return undefined
  const symbol = siteOperand(summary.sites, firstSite)
  return summary.symbolFlags[symbol] & SymbolFlag.Primitive ? symbols + symbol : undefined
}

function noteUses(link: Link, found: PrivateSymbols, node: Node, statement: Statement): void {
  const { sites, symbolFlags } = node.summary
  const declared = simpleSymbolOf(node, statement)
  const own = declared === undefined ? undefined : found.get(declared)
  for (let at = statement.firstSite; at < statement.endSite; at += SITE_SIZE) {
    const kind = siteKind(sites, at)
    if (kind === SiteKind.Branch && isDeadBranch(link, node, at)) at = lastSiteOfBranch(sites, at)
    if (own && (kind === SiteKind.Require || kind === SiteKind.DynamicImport)) own.loads = true
    if (kind > SiteKind.Member || (own && siteFlags(sites, at) & SiteFlag.Declares)) continue
    if (!(symbolFlags[siteOperand(sites, at)] & SymbolFlag.Import)) {
      own?.mentions.push(node.symbols + siteOperand(sites, at))
      found.get(node.symbols + siteOperand(sites, at))?.uses.push({ node, statement, at, namesItWhole: true })
      continue
    }
    const { binding, last, isMember } = bindSite(link, node, at)
    if (binding === 'missing') continue
    own?.mentions.push(binding.symbol)
    found
      .get(binding.symbol)
      ?.uses.push({ node, statement, at: last, namesItWhole: kind === SiteKind.Name || isMember })
    const isDestructured = siteFlags(sites, at) & SiteFlag.Destructured
    for (const [, member] of (isDestructured && bindKeys(link, binding, keysAt(node, at))) || []) {
      if (member) own?.mentions.push(member.symbol)
      if (member && found.has(member.symbol)) found.get(member.symbol)!.isDestructured = true
    }
  }
}

/** `isShared` tells the symbols that code outside these placements mentions. */
export function findPrivateSymbols(
  link: Link,
  placements: Placement[],
  isShared: (symbol: number) => boolean,
): PrivateSymbols {
  const found: PrivateSymbols = new Map()
  if (placements.some(({ node }) => node.summary.hasDirectEval)) return found
  forEachLive(placements, (node, statement) => {
    const symbol = simpleSymbolOf(node, statement)
    if (symbol === undefined || link.isExported[symbol] || isShared(symbol)) return
    if (!(flagsOf(link, symbol) & SymbolFlag.Reassigned))
      found.set(symbol, { node, statement, uses: [], isDestructured: false, mentions: [], loads: false })
  })
  if (found.size > 0) forEachLive(placements, (node, statement) => noteUses(link, found, node, statement))
  for (const [symbol, { isDestructured }] of found) if (isDestructured) found.delete(symbol)
  return found
}
