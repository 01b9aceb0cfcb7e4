// A function that is used in one place only is printed at that place, which saves its name twice over.
// It is worth up to 3% on packages that are made of small modules, and the minifier does not do it.
import {
  lastSiteOfBranch,
  SITE_SIZE,
  SiteFlag,
  siteFlags,
  SiteKind,
  siteKind,
  type Statement,
  StatementKind,
  SymbolFlag,
} from '../../compile/summary/summary.ts'
import { bindKeys, bindSite, keysAt } from '../link/bind.ts'
import type { Chunk } from '../link/chunk.ts'
import { isDeadBranch } from '../link/constants.ts'
import { flagsOf, type Link, type Node } from '../link/nodes.ts'

export interface Inlined {
  node: Node
  statement: Statement
}

interface Candidate extends Inlined {
  /** Where it is used; null once it is known to be used in any other way. */
  caller?: Inlined | null
  /** The symbols that its code mentions. */
  mentions: number[]
}

const DEEPEST = 6

function findCandidates(link: Link, { placements, exportedSymbols }: Chunk): Map<number, Candidate> {
  const candidates = new Map<number, Candidate>()
  for (const { node, callee } of placements) {
    node.summary.statements.forEach((statement, index) => {
      const symbol = node.symbols + statement.symbol
      if (callee || statement.kind !== StatementKind.Function || !node.liveStatements![index]) return
      const isPrivate = !link.isExported[symbol] && !exportedSymbols.has(symbol)
      if (isPrivate && !(flagsOf(link, symbol) & SymbolFlag.Reassigned))
        candidates.set(symbol, { node, statement, mentions: [] })
    })
  }
  return candidates
}

function noteUses(link: Link, candidates: Map<number, Candidate>, node: Node, statement: Statement): void {
  const { sites } = node.summary
  const own =
    statement.kind === StatementKind.Function ? candidates.get(node.symbols + statement.symbol) : undefined
  for (let at = statement.firstSite; at < statement.endSite; at += SITE_SIZE) {
    const kind = siteKind(sites, at)
    if (kind === SiteKind.Branch && isDeadBranch(link, node, at)) at = lastSiteOfBranch(sites, at)
    if (own && (kind === SiteKind.Require || kind === SiteKind.DynamicImport)) own.caller = null
    if (kind > SiteKind.Member || (own && siteFlags(sites, at) & SiteFlag.Declares)) continue
    const { binding, last, isMember } = bindSite(link, node, at)
    if (binding === 'missing') continue
    own?.mentions.push(binding.symbol)
    const keys =
      siteFlags(sites, at) & SiteFlag.Destructured ? bindKeys(link, binding, keysAt(node, at)) : undefined
    for (const [, member] of keys ?? []) {
      if (member) own?.mentions.push(member.symbol)
      if (member && candidates.has(member.symbol)) candidates.get(member.symbol)!.caller = null
    }
    const used = candidates.get(binding.symbol)
    // Each evaluation makes a new function, which only a call cannot tell.
    const flags = siteFlags(sites, last)
    const fits =
      flags & (SiteFlag.Called | SiteFlag.Once) &&
      !(flags & SiteFlag.Shorthand) &&
      (kind === SiteKind.Name || isMember)
    if (used) used.caller = fits && used.caller === undefined && used !== own ? { node, statement } : null
  }
}

/** The functions to print where they are used, by symbol. Adds to `moved` the symbols that go into other scopes with them. */
export function findInlined(link: Link, chunk: Chunk, moved: Set<number>): Map<number, Inlined> {
  const candidates = findCandidates(link, chunk)
  if (candidates.size === 0 || chunk.placements.some(({ node }) => node.summary.hasDirectEval))
    return new Map()
  for (const { node, callee } of chunk.placements) {
    node.summary.statements.forEach((statement, index) => {
      if (!callee && node.liveStatements![index]) noteUses(link, candidates, node, statement)
    })
  }
  const innerNames = new Map<Node, Set<string>>()
  const hidesGlobalOf = (host: Node, { summary }: Node): boolean => {
    if (!innerNames.has(host)) innerNames.set(host, new Set(host.summary.innerNames))
    return summary.globals.some((name) => innerNames.get(host)!.has(name))
  }
  const inlined = new Map<number, Inlined>()
  for (const [symbol, candidate] of candidates) {
    // Its caller may be printed inside another function in turn.
    const hosts: Node[] = []
    for (let at = candidate.caller; at && hosts.length <= DEEPEST;) {
      hosts.push(at.node)
      at =
        at.statement.kind === StatementKind.Function
          ? candidates.get(at.node.symbols + at.statement.symbol)?.caller
          : undefined
    }
    if (
      hosts.length === 0 ||
      hosts.length > DEEPEST ||
      hosts.some((host) => hidesGlobalOf(host, candidate.node))
    )
      continue
    inlined.set(symbol, candidate)
    for (const mentioned of [symbol, ...candidate.mentions]) moved.add(mentioned)
  }
  return inlined
}
