// Marks what is live, statement by statement, starting from the entries:
//
//   main.js: import { a } from './lib.js'; a()        lib.js: export function a() {}; export function b() {}
//
// `a()` has an effect, so it is live. It mentions `a`, so the statement that declares `a` is live too, and so on
// until nothing is left to mark. Nothing live mentions `b`, which is therefore never printed.
import { isInPackage } from '../../base/files/paths.ts'
import { postOrder } from '../../base/walks.ts'
import {
  importOf,
  REQUIRED_EXPORT,
  SITE_SIZE,
  SiteFlag,
  siteFlags,
  SiteKind,
  siteKind,
  siteOperand,
  type Statement,
  StatementFlag,
  SymbolFlag,
} from '../../compile/summary/summary.ts'
import { missingMember } from '../../graph/binding-problems.ts'
import { exportNamesOf, openStarsOf, ownExport } from '../../graph/exports.ts'
import { bindExport, bindSite, boundExportsOf } from './bind.ts'
import { type Binding, Extra, flagsOf, type Link, type Node, Sensitivity, sensitize } from './nodes.ts'

/** How an import leads to a node, which also orders those of one record. */
export const Rank = {
  Target: 0,
  /** It passes on a name that is used. */
  Through: 1,
  /** It declares a name that is used. */
  Owner: 2,
  /** The same, where every module in between is kept for its own sake. */
  OwnerOnTheWay: 3,
} as const

const FILE_URL = /^(?:VOLT|ROLLUP)_FILE_URL_(.+)$/

export function fileRefOf(property: string | undefined): string | undefined {
  return property === undefined ? undefined : FILE_URL.exec(property)?.[1]
}

interface Shaker {
  link: Link
  symbols: number[]
  nodes: Node[]
  /** By node and own symbol: the statement that declares it, or several. */
  declarations: (Array<number | number[] | undefined> | undefined)[]
  /** By link-wide symbol: whether this import's use is noted already. */
  isNoted: Uint8Array
}

function include({ nodes }: Shaker, node: Node): void {
  if (node.isIncluded) return
  node.isIncluded = true
  nodes.push(node)
}

function mark({ link, symbols }: Shaker, symbol: number): void {
  if (link.isLive[symbol]) return
  link.isLive[symbol] = true
  symbols.push(symbol)
}

/** Notes that `node` uses a binding that came through `record`, and calls it `localName`. */
function use(shaker: Shaker, node: Node, binding: Binding, record: number, localName?: string): void {
  const { symbol, through } = binding
  const owner = shaker.link.owners[symbol]
  mark(shaker, symbol)
  if (localName === undefined || localName !== owner.summary.symbols[symbol - owner.symbols])
    node.aliases.push(symbol)
  if (owner === node) return
  node.uses.push(symbol)
  if (record < 0) return
  if (through) for (const passing of through) reach(shaker, node, record, Rank.Through, passing)
  node.reached.push(
    record,
    through || !node.targets[record]?.sideEffects ? Rank.Owner : Rank.OwnerOnTheWay,
    owner.index,
  )
}

function reach(shaker: Shaker, node: Node, record: number, rank: number, target: Node): void {
  include(shaker, target)
  node.reached.push(record, rank, target.index)
}

function isMutable(link: Link, { symbol, property, isDefaultOf }: Binding): boolean {
  const isForeign = property !== undefined || isDefaultOf === true || link.owners[symbol].kind === 'external'
  return isForeign || (flagsOf(link, symbol) & SymbolFlag.Reassigned) !== 0
}

function markImportSite(shaker: Shaker, node: Node, at: number): void {
  const { link, isNoted } = shaker
  const { sites, symbols } = node.summary
  const local = siteOperand(sites, at)
  const { binding, isMember, last, namespace } = bindSite(link, node, at)
  if (binding === 'missing') {
    if (namespace && !isInPackage(node.id) && last === at)
      link.warnings.push(missingMember(node.module!, at, exportNamesOf(namespace)))
    return
  }
  if (siteFlags(sites, at) & SiteFlag.Eager && isMutable(link, binding)) sensitize(node, Sensitivity.Reads)
  if (!isMember && isNoted[node.symbols + local]) return
  if (!isMember) isNoted[node.symbols + local] = 1
  use(shaker, node, binding, importOf(node.summary, local)!.record, isMember ? undefined : symbols[local])
}

/** What `require` of a node gives, where that is a symbol. */
export function requiredBinding(link: Link, target: Node): Binding {
  if (target.kind === 'cjs') return { symbol: target.extras + Extra.Wrapper }
  if (target.kind === 'external') return { symbol: target.extras + Extra.Namespace }
  const binding =
    ownExport(target, REQUIRED_EXPORT) === undefined ? 'missing' : bindExport(link, target, REQUIRED_EXPORT)
  return typeof binding === 'string' ? { symbol: target.extras + Extra.Exports } : binding
}

function markRequire(shaker: Shaker, node: Node, record: number): void {
  const target = node.targets[record]
  if (!target || target.global || (target.kind === 'external' && node.summary.records[record].optional))
    return
  const binding = requiredBinding(shaker.link, target)
  include(shaker, target)
  use(shaker, node, binding, -1)
  shaker.link.isExported[binding.symbol] = true
  node.required.push(target)
  if (target.kind === 'esm') expose(shaker, target)
}

function markDynamicImport(shaker: Shaker, node: Node, record: number): void {
  const target = node.targets[record]
  if (!target || target.global || target.kind === 'external') return
  node.dynamic.push(target)
  expose(shaker, target)
  if (target.kind === 'facade')
    mark(shaker, target.extras + (node.module!.nodeInterop ? Extra.NodeNamespace : Extra.Namespace))
}

function markStatement(shaker: Shaker, node: Node, index: number): void {
  if (node.liveStatements![index]) return
  node.liveStatements![index] = 1
  const { sites, symbolFlags, texts, statements } = node.summary
  const { firstSite, endSite, flags, symbol } = statements[index]
  if (flags & StatementFlag.ReadsState) sensitize(node, Sensitivity.Reads)
  if (symbol >= 0) mark(shaker, node.symbols + symbol)
  for (let at = firstSite; at < endSite; at += SITE_SIZE) {
    const kind = siteKind(sites, at)
    const operand = siteOperand(sites, at)
    if (kind <= SiteKind.Member) {
      if (symbolFlags[operand] & SymbolFlag.Import) markImportSite(shaker, node, at)
      else mark(shaker, node.symbols + operand)
    } else if (kind === SiteKind.Require) markRequire(shaker, node, operand)
    else if (kind === SiteKind.DynamicImport) markDynamicImport(shaker, node, operand)
    else if (kind === SiteKind.ImportMeta) {
      const ref = fileRefOf(texts[operand])
      if (ref) node.files.push(ref)
    }
  }
}

/** Settles what the summary left open: whether a callee is marked pure, and whether an object is a namespace. */
function hasEffects(link: Link, node: Node, statement: Statement): boolean {
  if (statement.flags & StatementFlag.Effects) return true
  const { sites } = node.summary
  for (let at = statement.firstSite; at < statement.endSite; at += SITE_SIZE) {
    const flags = siteFlags(sites, at)
    if (!(flags & (SiteFlag.MustBePureFunction | SiteFlag.MustBeNamespace))) continue
    const { binding, isMember } = bindSite(link, node, at)
    // In a module that claims no effects, reading from an import is none: `const version = all.version` in a barrel.
    const mayRunGetter = node.sideEffects || flags & SiteFlag.MustBePureFunction
    if (siteKind(sites, at) === SiteKind.Member && !isMember && mayRunGetter) return true
    const isPureFunction = binding !== 'missing' && flagsOf(link, binding.symbol) & SymbolFlag.NoSideEffects
    if (flags & SiteFlag.MustBePureFunction && !isPureFunction) return true
  }
  return false
}

/** `import 'package'` keeps the package's stylesheets, whatever it says about side effects. */
function keepStyles(shaker: Shaker, node: Node, record: number, target: Node): void {
  const bareTargets = (from: Node): (Node | undefined)[] =>
    from.sideEffects ? [] : from.targets.filter((_, at) => from.summary.records[at]?.bare)
  for (const found of postOrder([target], bareTargets)) {
    if (found.module?.source.style) reach(shaker, node, record, Rank.Through, found)
  }
}

function effectsOf({ sideEffects, summary }: Node): number {
  return sideEffects || summary.hasTopLevelAwait ? Sensitivity.Acts : Sensitivity.Reads
}

function markNode(shaker: Shaker, node: Node): void {
  const { records, statements, hasDirectEval, symbolFlags, symbols } = node.summary
  if (node.kind === 'facade') {
    sensitize(node, effectsOf(node))
    if (!node.global) markRequire(shaker, node, 0)
    return
  }
  node.liveStatements = new Uint8Array(statements.length)
  for (let record = 0; record < records.length; record++) {
    const target = node.targets[record]
    if (!target || records[record].kind !== 'import') continue
    if (target.sideEffects) reach(shaker, node, record, Rank.Target, target)
    else if (records[record].bare) keepStyles(shaker, node, record, target)
  }
  for (let index = 0; index < statements.length; index++) {
    const statement = statements[index]
    const isNeeded = hasEffects(shaker.link, node, statement)
    if (isNeeded && node.kind === 'esm') sensitize(node, effectsOf(node))
    if (isNeeded || hasDirectEval) markStatement(shaker, node, index)
  }
  if (!hasDirectEval) return
  for (const { symbol, record } of node.summary.imports) {
    const binding = shaker.link.bindings[node.symbols + symbol]
    if (binding && !(symbolFlags[symbol] & SymbolFlag.Synthetic))
      use(shaker, node, binding, record, symbols[symbol])
  }
}

function declarationsOf({
  summary: { statements, sites, symbols },
}: Node): (number | number[] | undefined)[] {
  const declarations: (number | number[] | undefined)[] = symbols.map(() => undefined)
  const add = (symbol: number, index: number): void => {
    const known = declarations[symbol]
    if (known === undefined) declarations[symbol] = index
    else if (typeof known !== 'number') known.push(index)
    else if (known !== index) declarations[symbol] = [known, index]
  }
  statements.forEach(({ symbol, firstSite, endSite }, index) => {
    if (symbol >= 0) return add(symbol, index)
    for (let at = firstSite; at < endSite; at += SITE_SIZE)
      if (siteFlags(sites, at) & SiteFlag.Declares) add(siteOperand(sites, at), index)
  })
  return declarations
}

/** Keeps every export of a module. */
function expose(shaker: Shaker, node: Node): void {
  include(shaker, node)
  if (node.isExposed) return
  node.isExposed = true
  const last = node.summary.records.length
  if (node.kind === 'facade') return mark(shaker, node.extras + Extra.Exports)
  for (const [name, binding] of boundExportsOf(shaker.link, node)) {
    const own = ownExport(node, name)
    const isImport = own !== undefined && node.summary.symbolFlags[own] & SymbolFlag.Import
    shaker.link.isExported[binding.symbol] = true
    if (shaker.link.owners[binding.symbol] === node) mark(shaker, binding.symbol)
    else
      use(
        shaker,
        node,
        binding,
        isImport ? importOf(node.summary, own)!.record : (node.summary.stars[0] ?? last),
      )
  }
  for (const source of openStarsOf(node)) {
    sensitize(node, Sensitivity.Reads)
    use(
      shaker,
      node,
      { symbol: source.extras + (source.kind === 'facade' ? Extra.Exports : Extra.Namespace) },
      last,
    )
  }
}

function markSymbol(shaker: Shaker, symbol: number): void {
  const node = shaker.link.owners[symbol]
  if (symbol < node.extras) {
    const declared = (shaker.declarations[node.index] ??= declarationsOf(node))[symbol - node.symbols]
    if (typeof declared === 'number') markStatement(shaker, node, declared)
    else for (const index of declared ?? []) markStatement(shaker, node, index)
  } else if (node.kind === 'esm' || node.kind === 'facade') {
    expose(shaker, node)
    if (node.kind === 'esm') mark(shaker, node.extras + Extra.Namespace)
  }
}

export function shake(link: Link, entries: Node[]): void {
  const isNoted = new Uint8Array(link.owners.length)
  const shaker: Shaker = {
    link,
    symbols: [],
    nodes: [],
    declarations: link.nodes.map(() => undefined),
    isNoted,
  }
  for (const entry of entries) expose(shaker, entry)
  const { nodes, symbols } = shaker
  while (nodes.length + symbols.length > 0) {
    if (nodes.length > 0) markNode(shaker, nodes.pop()!)
    else if (link.owners[symbols[symbols.length - 1]].isIncluded) markSymbol(shaker, symbols.pop()!)
    else include(shaker, link.owners[symbols[symbols.length - 1]])
  }
}
