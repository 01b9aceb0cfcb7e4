// Shortens what only one chunk, or one section, can see, in ways that the minifier does not:
//
//   function half(n) { … }; half(x)              (function (n) { … })(x)
//   var TAG = '[object Map]'; is(TAG)            is('[object Map]')
//   function sort(list, by) { … }; sort(a)       function sort(list) { let by; … }, from which the minifier removes `by`
//
// It is worth up to 5% on packages that are made of small functions.
import {
  SITE_SIZE,
  siteEnd,
  SiteFlag,
  siteFlags,
  SiteKind,
  siteKind,
  siteProperty,
  siteStart,
  StatementKind,
} from '../../compile/summary/summary.ts'
import type { Node } from '../link/nodes.ts'
import {
  type Place,
  type PrivateSymbol,
  type PrivateSymbols,
  simpleSymbolOf,
  type Use,
} from './private-symbols.ts'

/** All by symbol. */
export interface Inlining {
  /** The functions that are printed where they are used. */
  functions: Map<number, Place>
  /** The text that stands for a constant, which is then not declared. */
  literals: Map<number, string>
  /** The text for a function's Parameters site. */
  parameters: Map<number, string>
  /** The symbols that go into other scopes with the functions. */
  moved: Set<number>
}

const DEEPEST = 6
const LONGEST_LITERAL = 200
/** A literal this short takes no more room than a name. */
const SHORT_LITERAL = 2
const LITERAL_VALUE = /^\s*=\s*("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\d+(?:\.\d+)?)$/

/** The one place to which a function can move. Each evaluation makes a new function, which only a call cannot tell. */
function callerOf({ uses, loads, statement }: PrivateSymbol): Use | undefined {
  if (statement.kind !== StatementKind.Function || loads || uses.length !== 1) return undefined
  const [use] = uses
  const flags = siteFlags(use.node.summary.sites, use.at)
  const fits = flags & (SiteFlag.Called | SiteFlag.Once) && !(flags & SiteFlag.Shorthand)
  return fits && use.statement !== statement && use.namesItWhole ? use : undefined
}

/** The modules in whose scopes a function ends up, as its caller may be printed inside another function in turn. */
function hostsOf(symbols: PrivateSymbols, start: PrivateSymbol): Node[] {
  const hosts: Node[] = []
  for (let at = callerOf(start); at && hosts.length <= DEEPEST;) {
    hosts.push(at.node)
    const outer =
      at.statement.kind === StatementKind.Function && symbols.get(at.node.symbols + at.statement.symbol)
    at = outer ? callerOf(outer) : undefined
  }
  return hosts
}

function literalOf({ node: { summary }, statement: { start, end, firstSite } }: Place): string | undefined {
  const isPlain = end - start <= LONGEST_LITERAL && siteStart(summary.sites, firstSite) === start
  return isPlain
    ? LITERAL_VALUE.exec(summary.code.slice(siteEnd(summary.sites, firstSite), end))?.[1]
    : undefined
}

/** The offset before which no code of a module can have run, and so have seen a `var` that has no value yet. */
function startOfCode(node: Node): number {
  const { statements } = node.summary
  const firstCode = statements.find(
    (statement, index) =>
      node.liveStatements![index] &&
      statement.kind !== StatementKind.Function &&
      (simpleSymbolOf(node, statement) === undefined || literalOf({ node, statement }) === undefined),
  )
  return node.isInCycle ? 0 : (firstCode?.start ?? Infinity)
}

/** The head of a function from its first parameter on, without those for which no call has an argument. */
function shorterHeadOf({ node: { summary }, statement, uses }: PrivateSymbol): string | undefined {
  const at = statement.firstSite + SITE_SIZE
  if (at >= statement.endSite || siteKind(summary.sites, at) !== SiteKind.Parameters) return undefined
  let kept = siteProperty(summary.sites, at)
  for (const use of uses) {
    const { sites } = use.node.summary
    const isCall = siteKind(sites, use.at) === SiteKind.Name && siteFlags(sites, use.at) & SiteFlag.Called
    if (!isCall || siteProperty(sites, use.at) === 0) return undefined
    kept = Math.max(kept, siteProperty(sites, use.at) - 1)
  }
  const names = summary.code
    .slice(siteStart(summary.sites, at), siteEnd(summary.sites, at))
    .match(/[^\s,){]+/g)!
  return kept < names.length
    ? `${names.slice(0, kept).join(', ')}) { let ${names.slice(kept).join(', ')};`
    : undefined
}

export function planInlining(symbols: PrivateSymbols): Inlining {
  const plan: Inlining = {
    functions: new Map(),
    literals: new Map(),
    parameters: new Map(),
    moved: new Set(),
  }
  const innerNames = new Map<Node, Set<string>>()
  const hidesGlobalOf = (host: Node, { summary }: Node): boolean => {
    if (!innerNames.has(host)) innerNames.set(host, new Set(host.summary.innerNames))
    return summary.globals.some((name) => innerNames.get(host)!.has(name))
  }
  const codeStarts = new Map<Node, number>()
  const isSetInTime = ({ node, statement }: Place): boolean => {
    if (statement.kind !== StatementKind.Var) return true
    if (!codeStarts.has(node)) codeStarts.set(node, startOfCode(node))
    return statement.start < codeStarts.get(node)!
  }

  for (const [symbol, found] of symbols) {
    if (found.statement.kind !== StatementKind.Function) {
      const literal = found.node.isWrapped ? undefined : literalOf(found)
      if (literal && (found.uses.length === 1 || literal.length <= SHORT_LITERAL) && isSetInTime(found))
        plan.literals.set(symbol, `(${literal})`)
      continue
    }
    const head = shorterHeadOf(found)
    if (head) plan.parameters.set(symbol, head)
    const hosts = hostsOf(symbols, found)
    if (hosts.length === 0 || hosts.length > DEEPEST || hosts.some((host) => hidesGlobalOf(host, found.node)))
      continue
    plan.functions.set(symbol, found)
    for (const mentioned of [symbol, ...found.mentions]) plan.moved.add(mentioned)
  }
  return plan
}
