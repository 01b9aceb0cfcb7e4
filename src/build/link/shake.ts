// Marks what is live, statement by statement, starting from the entries:
//
//   main.js: import { a } from './lib.js'; a()        lib.js: export function a() {}; export function b() {}
//
// `a()` has an effect, so it is live. It mentions `a`, so the statement that declares `a` is live too, and so on
// until nothing is left to mark. Nothing live mentions `b`, which is therefore never printed.
import { isInPackage } from '../../base/files/paths.ts'
import { postOrder } from '../../base/walks.ts'
import type { UsedNames } from '../../compile/summary/facts.ts'
import {
  type ExportBinding,
  importOf,
  lastSiteOfBranch,
  REQUIRED_EXPORT,
  SITE_SIZE,
  SiteFlag,
  siteFlags,
  SiteKind,
  siteKind,
  siteOperand,
  StatementFlag,
  SymbolFlag,
} from '../../compile/summary/summary.ts'
import { missingMember } from '../../graph/binding-problems.ts'
import { exportNamesOf, openStarsOf, ownExport } from '../../graph/exports.ts'
import {
  bindExport,
  bindKeys,
  bindSite,
  boundExportsOf,
  type BoundSite,
  keysAt,
  namespaceNodeOf,
} from './bind.ts'
import { commonJsOf, ignoresThis } from './commonjs.ts'
import { type Judge, judgeStatement } from './conditions.ts'
import { isDeadBranch, literalFor } from './constants.ts'
import { commonJsFactsOf, factOf } from './facts.ts'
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

const USES_KEYS = SiteFlag.Destructured | SiteFlag.Asked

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
  /** By node: whether its own effects are kept. */
  isRunning: Uint8Array
  /** Nodes that are loaded for their own sake, though perhaps none of their symbols is used. */
  started: Node[]
  judge: Judge
  /** By link-wide symbol: whether live code passes the value on. */
  hasEscaped: Uint8Array
  /** Statements that have no effects for as long as none of these symbols escapes. */
  onTrust: [node: Node, statement: number, symbols: number[]][]
  /** Exports of CommonJS that were found to be used. No name stands for all of them. */
  commonJsUses: [node: Node, name: string | undefined][]
}

function include({ nodes }: Shaker, node: Node): void {
  if (node.isIncluded) return
  node.isIncluded = true
  nodes.push(node)
}

function start(shaker: Shaker, node: Node): void {
  include(shaker, node)
  if (node.kind === 'esm') shaker.started.push(node)
}

function mark({ link, symbols }: Shaker, symbol: number): void {
  if (link.isLive[symbol]) return
  link.isLive[symbol] = true
  symbols.push(symbol)
}

/** Keeps some exports of CommonJS, or with no `names` all. One that is called may reach the others through `this`. */
function useExports({ commonJsUses }: Shaker, owner: Node, names: UsedNames | undefined): void {
  const node = commonJsOf(owner)
  if (!node || node.isExposed) return
  if (names?.called.every((name) => ignoresThis(node, name)))
    for (const name of names.read) commonJsUses.push([node, name])
  else commonJsUses.push([node, undefined])
}

/** Notes that `node` uses a binding in a way that lets it do anything with the value. */
function useFreely(shaker: Shaker, node: Node, binding: Binding, record: number, localName?: string): void {
  const { symbol, property } = binding
  shaker.hasEscaped[symbol] = 1
  useExports(
    shaker,
    shaker.link.owners[symbol],
    property === undefined ? undefined : { read: [property], called: [] },
  )
  use(shaker, node, binding, record, localName)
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

/** The exports of CommonJS that a site uses, if they can be told. */
function exportsUsedAt(
  link: Link,
  node: Node,
  at: number,
  { binding, isMember, last }: BoundSite,
): UsedNames | undefined {
  const { sites } = node.summary
  const { property, isDefaultOf } = binding as Binding
  if (property !== undefined)
    return {
      read: [property],
      called: isMember && siteFlags(sites, last) & SiteFlag.Called ? [property] : [],
    }
  const keys = siteFlags(sites, at) & USES_KEYS && !isDefaultOf ? keysAt(node, at) : undefined
  const isWhole = keys?.includes('default') && namespaceNodeOf(link, binding as Binding)
  return keys && !isWhole ? { read: keys, called: [] } : undefined
}

/** Says whether the site uses only some keys of a namespace, which is then not needed itself. */
function markKeys(shaker: Shaker, node: Node, at: number, namespace: Binding, record: number): boolean {
  const members = bindKeys(shaker.link, namespace, keysAt(node, at))
  for (const [, member] of members ?? []) {
    if (!member || siteFlags(node.summary.sites, at) & SiteFlag.Asked) continue
    if (isMutable(shaker.link, member)) sensitize(node, Sensitivity.Reads)
    useFreely(shaker, node, member, record)
  }
  return members !== undefined
}

function markImportSite(shaker: Shaker, node: Node, at: number): void {
  const { link, isNoted } = shaker
  const { sites, symbols } = node.summary
  const local = siteOperand(sites, at)
  const flags = siteFlags(sites, at)
  const bound = bindSite(link, node, at)
  const { binding, isMember, last, namespace } = bound
  if (binding === 'missing') {
    if (!namespace || isInPackage(node.id) || last !== at || flags & SiteFlag.Optional) return
    link.warnings.push(missingMember(node.module!, at, exportNamesOf(namespace)))
    node.hasWarnings = true
    return
  }
  if (flags & SiteFlag.InTest && literalFor(link, binding)) return
  if (flags & USES_KEYS && markKeys(shaker, node, at, binding, importOf(node.summary, local)!.record)) return
  if (flags & SiteFlag.Eager && isMutable(link, binding)) sensitize(node, Sensitivity.Reads)
  const owner = link.owners[binding.symbol]
  if (owner.kind === 'facade') useExports(shaker, owner, exportsUsedAt(link, node, at, bound))
  const isObject = siteKind(sites, at) === SiteKind.Member && !isMember
  if (!(isObject ? flags & SiteFlag.BorrowsObject : siteFlags(sites, last) & SiteFlag.Borrowed))
    shaker.hasEscaped[binding.symbol] = 1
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
  if (
    !target ||
    target.global ||
    (target.kind === 'external' && (shaker.link.hasRequire || node.summary.records[record].optional))
  )
    return
  const binding = requiredBinding(shaker.link, target)
  include(shaker, target)
  // A facade and a module that only passes exports on use none themselves.
  const passesOn = node.kind === 'facade' || commonJsFactsOf(node)?.forwards.includes(record)
  if (target.kind !== 'cjs') useFreely(shaker, node, binding, -1)
  else use(shaker, node, binding, -1)
  if (target.kind === 'cjs' && !passesOn) useExports(shaker, target, factOf(node, 'usedNames', record))
  shaker.link.isExported[binding.symbol] = true
  node.required.push(target)
  if (target.kind === 'esm') expose(shaker, target)
}

function withThen({ read, called }: UsedNames): UsedNames {
  return { read: [...read, 'then'], called }
}

function markDynamicImport(shaker: Shaker, node: Node, record: number): void {
  const target = node.targets[record]
  if (!target || target.global || target.kind === 'external') return
  node.dynamic.push(target)
  const names = factOf(node, 'usedNames', record)
  if (target.kind === 'facade') {
    mark(shaker, target.extras + (node.module!.nodeInterop ? Extra.NodeNamespace : Extra.Namespace))
    useExports(shaker, target, names?.read.includes('default') ? undefined : names && withThen(names))
  }
  const usesThis = (name: string): boolean => {
    const binding = bindExport(shaker.link, target, name)
    return (
      typeof binding !== 'string' &&
      (binding.property !== undefined || (flagsOf(shaker.link, binding.symbol) & SymbolFlag.UsesThis) !== 0)
    )
  }
  const isPartial =
    names && target.kind === 'esm' && openStarsOf(target).length === 0 && !names.called.some(usesThis)
  // A module that exports `then` decides itself what `import()` gives.
  if (!isPartial || typeof bindExport(shaker.link, target, 'then') !== 'string') return expose(shaker, target)
  start(shaker, target)
  for (const name of names.read) {
    const binding = bindExport(shaker.link, target, name)
    if (typeof binding === 'string' || target.isExposed || target.seenExports?.has(name)) continue
    ;(target.seenExports ??= new Set()).add(name)
    giveOut(shaker, target, name, binding)
  }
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
      else {
        mark(shaker, node.symbols + operand)
        if (!(siteFlags(sites, at) & (SiteFlag.Borrowed | SiteFlag.Declares)))
          shaker.hasEscaped[node.symbols + operand] = 1
      }
    } else if (kind === SiteKind.Branch) {
      if (isDeadBranch(shaker.link, node, at)) at = lastSiteOfBranch(sites, at)
    } else if (kind === SiteKind.Require) markRequire(shaker, node, operand)
    else if (kind === SiteKind.DynamicImport) markDynamicImport(shaker, node, operand)
    else if (kind === SiteKind.ImportMeta) {
      const ref = fileRefOf(texts[operand])
      if (ref) node.files.push(ref)
    }
  }
}

function hasEffects({ judge, onTrust }: Shaker, node: Node, statement: number): boolean {
  const { flags } = node.summary.statements[statement]
  if (!(flags & StatementFlag.Conditional)) return (flags & StatementFlag.Effects) !== 0
  const assumed = judgeStatement(judge, node, statement)
  if (assumed && assumed.length > 0) onTrust.push([node, statement, assumed])
  return !assumed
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

function markEffect(shaker: Shaker, node: Node, statement: number): void {
  if (node.kind === 'esm') sensitize(node, effectsOf(node))
  markStatement(shaker, node, statement)
}

function markNode(shaker: Shaker, node: Node): void {
  const { records, statements } = node.summary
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
  if (!onlyPassesOn(node)) markOwnCode(shaker, node)
}

/** `export * from` a module without side effects is no use of that module, though it may be of what that imports. */
function onlyPassesOn({ kind, sideEffects, summary }: Node): boolean {
  const isUsedToExport = ({ symbol }: ExportBinding): boolean =>
    (summary.symbolFlags[symbol] & (SymbolFlag.Import | SymbolFlag.Synthetic)) === SymbolFlag.Import
  return kind === 'esm' && !sideEffects && !summary.hasTopLevelAwait && !summary.exports.some(isUsedToExport)
}

function markOwnCode(shaker: Shaker, node: Node): void {
  if (shaker.isRunning[node.index]) return
  shaker.isRunning[node.index] = 1
  const { statements, hasDirectEval, symbolFlags, symbols } = node.summary
  for (let index = 0; index < statements.length; index++) {
    if (hasEffects(shaker, node, index)) markEffect(shaker, node, index)
    else if (hasDirectEval) markStatement(shaker, node, index)
  }
  if (node.kind === 'cjs') useExports(shaker, node, commonJsFactsOf(node))
  if (!hasDirectEval) return
  for (const { symbol, record } of node.summary.imports) {
    const binding = shaker.link.bindings[node.symbols + symbol]
    if (binding && !(symbolFlags[symbol] & SymbolFlag.Synthetic))
      useFreely(shaker, node, binding, record, symbols[symbol])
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

function giveOut(shaker: Shaker, node: Node, name: string, binding: Binding): void {
  const { link } = shaker
  const { summary } = node
  link.isExported[binding.symbol] = true
  shaker.hasEscaped[binding.symbol] = 1
  if (link.owners[binding.symbol] === node) return mark(shaker, binding.symbol)
  const own = ownExport(node, name)
  const passed = own === undefined ? undefined : importOf(summary, own)
  useFreely(shaker, node, binding, passed?.record ?? summary.stars[0] ?? summary.records.length)
}

/** Keeps every export of a module. */
function expose(shaker: Shaker, node: Node): void {
  start(shaker, node)
  if (node.isExposed) return
  node.isExposed = true
  const last = node.summary.records.length
  if (node.kind === 'facade') return mark(shaker, node.extras + Extra.Exports)
  for (const [name, binding] of boundExportsOf(shaker.link, node)) giveOut(shaker, node, name, binding)
  for (const source of openStarsOf(node)) {
    sensitize(node, Sensitivity.Reads)
    useFreely(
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
    markOwnCode(shaker, node)
    const declared = (shaker.declarations[node.index] ??= declarationsOf(node))[symbol - node.symbols]
    if (typeof declared === 'number') markStatement(shaker, node, declared)
    else for (const index of declared ?? []) markStatement(shaker, node, index)
  } else if (node.kind === 'esm' || node.kind === 'facade') {
    expose(shaker, node)
    if (node.kind === 'esm') mark(shaker, node.extras + Extra.Namespace)
  }
}

function markCommonJsUse(shaker: Shaker, node: Node, name: string | undefined): void {
  const facts = commonJsFactsOf(node)
  if (!facts || node.isExposed || (name !== undefined && node.seenExports?.has(name))) return
  if (name === undefined) node.isExposed = true
  else (node.seenExports ??= new Set()).add(name)
  for (const [exported, statement] of facts.statements)
    if (name === undefined || name === exported || exported === '__esModule')
      markStatement(shaker, node, statement)
  for (const record of facts.forwards) {
    const target = node.targets[record]
    if (target?.kind === 'cjs') shaker.commonJsUses.push([target, name])
  }
}

function markAll(shaker: Shaker): void {
  const { link, nodes, started, symbols, commonJsUses } = shaker
  while (nodes.length + started.length + symbols.length + commonJsUses.length > 0) {
    if (nodes.length > 0) markNode(shaker, nodes.pop()!)
    else if (started.length > 0) markOwnCode(shaker, started.pop()!)
    else if (symbols.length === 0) markCommonJsUse(shaker, ...commonJsUses.pop()!)
    else if (link.owners[symbols[symbols.length - 1]].isIncluded) markSymbol(shaker, symbols.pop()!)
    else include(shaker, link.owners[symbols[symbols.length - 1]])
  }
}

export function shake(link: Link, entries: Node[]): void {
  const shaker: Shaker = {
    link,
    symbols: [],
    nodes: [],
    declarations: link.nodes.map(() => undefined),
    isNoted: new Uint8Array(link.owners.length),
    isRunning: new Uint8Array(link.nodes.length),
    started: [],
    judge: { link, calls: new Map() },
    hasEscaped: new Uint8Array(link.owners.length),
    onTrust: [],
    commonJsUses: [],
  }
  for (const entry of entries) {
    expose(shaker, entry)
    useExports(shaker, entry, undefined)
  }
  for (let broken: Shaker['onTrust'] = []; ;) {
    for (const [node, statement] of broken) markEffect(shaker, node, statement)
    markAll(shaker)
    const isBroken = ([, , assumed]: Shaker['onTrust'][number]): boolean =>
      assumed.some((symbol) => shaker.hasEscaped[symbol])
    broken = shaker.onTrust.filter(isBroken)
    if (broken.length === 0) return
    shaker.onTrust = shaker.onTrust.filter((each) => !isBroken(each))
  }
}
