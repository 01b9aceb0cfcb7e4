// Follows each import to the declaration that it names, through any number of re-exports:
//
//   main.js: import { b } from './index.js'        index.js: export { a as b } from './a.js'
//
// Here `b` in main.js is bound to the symbol `a` of a.js, and the output has one name for both.
// A member of a namespace is bound in the same way, so `ns.a` needs no namespace object.
import type { Path } from '../../compile/summary/facts.ts'
import {
  importOf,
  REQUIRED_EXPORT,
  SITE_SIZE,
  SiteFlag,
  siteFlags,
  SiteKind,
  siteKind,
  siteOperand,
  siteProperty,
  SymbolFlag,
} from '../../compile/summary/summary.ts'
import { ambiguousExport, mayBeMissing, missingExport } from '../../graph/binding-problems.ts'
import { exportNamesOf, openStarsOf, ownExport, providersOf, starsOf } from '../../graph/exports.ts'
import { knownExportsOf } from './commonjs.ts'
import { type Binding, Extra, flagsOf, type Link, type Node } from './nodes.ts'

/** `unloaded` is for a re-export that nothing asked for, whose module was therefore never read. */
type Failure = 'missing' | 'ambiguous' | 'unloaded'

/** Stands in `link.bindings` while an import is being followed, which shows a cycle of re-exports. */
const IN_PROGRESS: Binding = { symbol: -1 }

const externalSymbols = new WeakMap<Node, Map<string, number>>()

function externalSymbol(link: Link, node: Node, name: string): number {
  const symbols = externalSymbols.get(node) ?? new Map<string, number>()
  externalSymbols.set(node, symbols)
  if (!symbols.has(name)) {
    symbols.set(name, link.owners.length)
    link.externalNames.set(link.owners.length, name)
    link.owners.push(node)
    link.bindings.push(undefined)
    link.isLive.push(false)
    link.isExported.push(false)
  }
  return symbols.get(name)!
}

export function namespaceOf(node: Node, nodeInterop: boolean): Binding {
  return {
    symbol:
      node.extras +
      (node.kind === 'facade' && nodeInterop && !node.global ? Extra.NodeNamespace : Extra.Namespace),
  }
}

function bindForeign(link: Link, node: Node, name: string, nodeInterop: boolean): Binding {
  if (node.kind === 'external') return { symbol: externalSymbol(link, node, name) }
  const symbol = node.extras + Extra.Exports
  if (name !== 'default') return { symbol, property: name }
  // An external may be an ES module, of which `require` gives the namespace.
  if (node.global) return { symbol, isDefaultOf: true }
  return { symbol, isDefaultOf: !nodeInterop && knownExportsOf(node)?.setsEsModule !== false }
}

function isSame(a: Binding, b: Binding): boolean {
  return a.symbol === b.symbol && a.property === b.property && !a.isDefaultOf === !b.isDefaultOf
}

/** Notes that `node` passes a name on from `next`, where either might otherwise be left out as unused. */
function passThrough(binding: Binding, node: Node, next: Node): Binding {
  if (node.sideEffects && next.sideEffects) return binding
  // Of a long chain only those matter that have code or imports of their own to keep.
  const matters =
    next.sideEffects ||
    next.summary.statements.length > 0 ||
    next.summary.records.length > 1 ||
    !binding.through
  return matters ? { ...binding, through: [next, ...(binding.through ?? [])] } : binding
}

function passThroughStars(binding: Binding, start: Node, provider: Node): Binding {
  const { parents } = starsOf(start)
  let result = binding
  for (let node = provider; node !== start; node = parents.get(node)!)
    result = passThrough(result, parents.get(node)!, node)
  return result
}

function bindThroughStars(link: Link, node: Node, name: string): Binding | Failure {
  if (node.summary.stars.length === 0 || name === 'default') return 'missing'
  let found: Binding | undefined
  for (const provider of providersOf(node, name)) {
    const binding = bindSymbol(link, provider, ownExport(provider, name)!)
    if (binding === 'missing') continue
    if (binding === 'unloaded') return binding
    if (binding === 'ambiguous' || (found && !isSame(found, binding))) return 'ambiguous'
    found ??= passThroughStars(binding, node, provider)
  }
  const open = openStarsOf(node)
  if (found || open.length === 0) return found ?? (starsOf(node).isPartial ? 'unloaded' : 'missing')
  if (open.length > 1) return { symbol: node.extras + Extra.Namespace, property: name }
  return passThroughStars(
    {
      symbol: open[0].extras + (open[0].kind === 'facade' ? Extra.Exports : Extra.Namespace),
      property: name,
    },
    node,
    open[0],
  )
}

/** What one of a module's own symbols stands for: itself, unless it is an import. */
function bindSymbol(link: Link, start: Node, startSymbol: number): Binding | Failure {
  const known = link.bindings[start.symbols + startSymbol]
  if (known) return known === IN_PROGRESS ? 'missing' : known
  // A chain of re-exports can be very long, so it is followed in a loop and filled in backwards.
  const chain: { node: Node; symbol: number; target: Node }[] = []
  let node = start
  let symbol = startSymbol
  let result: Binding | Failure | undefined
  while (!result) {
    const id = node.symbols + symbol
    if (link.bindings[id]) result = link.bindings[id] === IN_PROGRESS ? 'missing' : link.bindings[id]
    else if (!(node.summary.symbolFlags[symbol] & SymbolFlag.Import))
      result = link.bindings[id] = { symbol: id }
    else {
      const { record, name } = importOf(node.summary, symbol)!
      const target = node.targets[record]
      if (!target) break
      link.bindings[id] = IN_PROGRESS
      chain.push({ node, symbol, target })
      const own = name === null ? undefined : ownExport(target, name)
      if (name === null) result = namespaceOf(target, node.module!.nodeInterop)
      else if (own === undefined) result = bindExport(link, target, name, node.module!.nodeInterop)
      else [node, symbol] = [target, own]
    }
  }
  result ??= 'unloaded'
  for (const hop of chain.reverse()) {
    if (typeof result !== 'string') result = passThrough(result, hop.node, hop.target)
    link.bindings[hop.node.symbols + hop.symbol] = typeof result === 'string' ? undefined : result
  }
  return result
}

export function bindExport(link: Link, node: Node, name: string, nodeInterop = false): Binding | Failure {
  if (node.kind !== 'esm') return bindForeign(link, node, name, nodeInterop)
  const own = ownExport(node, name)
  return own === undefined ? bindThroughStars(link, node, name) : bindSymbol(link, node, own)
}

/** The exports that are known before the module runs, sorted. */
export function boundExportsOf(link: Link, node: Node): [name: string, binding: Binding][] {
  const bound: [string, Binding][] = []
  for (const name of exportNamesOf(node)) {
    const binding = bindExport(link, node, name)
    if (typeof binding !== 'string') bound.push([name, binding])
  }
  return bound
}

/** Those of them that anyone sees. */
export function seenExportsOf(link: Link, node: Node): [name: string, binding: Binding][] {
  return boundExportsOf(link, node).filter(([name]) => node.isExposed || node.seenExports?.has(name))
}

/** For each symbol that a module exports, a name under which it does. */
export function publicNamesOf(link: Link, node: Node): Map<number, string> {
  const bound = node.kind === 'esm' ? seenExportsOf(link, node) : []
  return new Map(
    bound.flatMap(([name, { symbol, property, isDefaultOf }]) =>
      property === undefined && !isDefaultOf ? [[symbol, name]] : [],
    ),
  )
}

/** The facade whose `module.exports` a binding is. */
function facadeOf({ owners }: Link, { symbol, property, isDefaultOf }: Binding): Node | undefined {
  const node = owners[symbol]
  const isExports = node.kind === 'facade' && symbol === node.extras + Extra.Exports
  return isExports && property === undefined && !isDefaultOf ? node : undefined
}

/** The node whose namespace a binding is, if it is one whose members can be bound. */
export function namespaceNodeOf({ owners }: Link, { symbol, property }: Binding): Node | undefined {
  const node = owners[symbol]
  const extra = symbol - node.extras
  const isNamespace = property === undefined && (extra === Extra.Namespace || extra === Extra.NodeNamespace)
  return isNamespace && node.kind !== 'external' ? node : undefined
}

/** What `namespace.property` comes to. Nothing where the namespace object itself has to be asked. */
function bindMember(
  link: Link,
  namespace: Binding,
  property: string,
  isCalled: boolean,
): Binding | 'missing' | undefined {
  const facade = facadeOf(link, namespace)
  if (facade) return knownExportsOf(facade) && { symbol: namespace.symbol, property }
  const node = namespaceNodeOf(link, namespace)
  if (!node) return undefined
  const binding = bindExport(link, node, property, namespace.symbol === node.extras + Extra.NodeNamespace)
  if (typeof binding === 'string') return 'missing'
  return isCalled && flagsOf(link, binding.symbol) & SymbolFlag.UsesThis ? undefined : binding
}

function throughNamespace({ owners }: Link, namespace: Binding, member: Binding): Binding {
  if (!(namespace.through ?? member.through)) return member
  return {
    ...member,
    through: [...(namespace.through ?? []), owners[namespace.symbol], ...(member.through ?? [])],
  }
}

export interface BoundSite {
  binding: Binding | 'missing'
  /** Whether the binding stands for a member of a namespace, up to the end of the site at `last`, rather than for the name. */
  isMember: boolean
  last: number
  /** The module whose namespace was asked last. */
  namespace?: Node
}

/** What a Name or Member site comes to, going through as many namespaces as it can. */
export function bindSite(link: Link, node: Node, at: number): BoundSite {
  const { sites, texts } = node.summary
  const bound: BoundSite = {
    binding: bindSymbol(link, node, siteOperand(sites, at)) as Binding,
    isMember: false,
    last: at,
  }
  let expected: number = SiteKind.Member
  for (let next = at; siteKind(sites, next) === expected && bound.binding !== 'missing'; next += SITE_SIZE) {
    const outer: Binding = bound.binding
    const member = bindMember(
      link,
      outer,
      texts[siteProperty(sites, next)],
      (siteFlags(sites, next) & SiteFlag.Called) !== 0,
    )
    if (!member) break
    bound.namespace = link.owners[outer.symbol]
    bound.binding = member === 'missing' ? member : throughNamespace(link, outer, member)
    bound.isMember = true
    bound.last = next
    expected = SiteKind.NextMember
  }
  return bound
}

/** Follows a path as far as it goes through namespaces, and gives the properties that are left. */
export function bindPath(
  link: Link,
  node: Node,
  [symbol, ...rest]: Path,
): { binding: Binding | 'missing'; rest: string[] } {
  const start = bindSymbol(link, node, symbol)
  let binding: Binding | 'missing' = typeof start === 'string' ? 'missing' : start
  while (binding !== 'missing' && rest.length > 0) {
    const member: Binding | 'missing' | undefined = bindMember(link, binding, rest[0], false)
    if (!member) break
    binding = member
    rest.shift()
  }
  return { binding, rest }
}

/** The ES module whose namespace a binding is, if all its names are known. */
function closedModuleOf(link: Link, binding: Binding): Node | undefined {
  const node = namespaceNodeOf(link, binding)
  return node?.kind === 'esm' && openStarsOf(node).length === 0 ? node : undefined
}

/** What `name in binding` gives, where that is known. */
export function hasExport(link: Link, binding: Binding, name: string): boolean | undefined {
  const node = closedModuleOf(link, binding)
  return node && name !== REQUIRED_EXPORT && typeof bindExport(link, node, name) !== 'string'
}

/** The keys that a Destructured or Asked site uses. */
export function keysAt({ summary: { sites, texts } }: Node, at: number): string[] {
  return JSON.parse(texts[siteProperty(sites, at)]) as string[]
}

/** What those keys come to, if `binding` is a namespace that need not exist for them. A missing one has no binding. */
export function bindKeys(
  link: Link,
  binding: Binding,
  keys: string[],
): [key: string, Binding | undefined][] | undefined {
  const node = closedModuleOf(link, binding)
  const bindKey = (key: string): Binding | undefined => {
    const member = key === REQUIRED_EXPORT ? 'missing' : bindExport(link, node!, key)
    return typeof member === 'string' ? undefined : throughNamespace(link, binding, member)
  }
  return node && keys.map((key) => [key, bindKey(key)])
}

export function bindImports(link: Link): void {
  for (const node of link.nodes) {
    for (const binding of node.summary.imports) {
      const result = bindSymbol(link, node, binding.symbol)
      if (result === 'ambiguous') link.errors.push(ambiguousExport(node.module!, binding))
      else if (result === 'missing' && !mayBeMissing(node.module!, binding)) {
        link.errors.push(missingExport(node.module!, binding, exportNamesOf(node.targets[binding.record]!)))
      }
    }
  }
}
