// What live code keeps alive in other modules, through an import, a `require` or an `import()`:
//
//   import * as ns from './lib.js'; ns.a()        keeps only `a`
//   import * as ns from './lib.js'; log(ns)       exposes lib.js: all its exports stay
import { isInPackage } from '../../base/files/paths.ts'
import type { UsedNames } from '../../compile/summary/facts.ts'
import {
  importOf,
  REQUIRED_EXPORT,
  SiteFlag,
  siteFlags,
  SiteKind,
  siteKind,
  siteOperand,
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
import { literalFor } from './constants.ts'
import { commonJsFactsOf, factOf } from './facts.ts'
import { type Binding, Extra, flagsOf, type Link, type Node, Sensitivity, sensitize } from './nodes.ts'
import { include, mark, type Shaker, start, use, useExports, useFreely } from './shaker.ts'

const USES_KEYS = SiteFlag.Destructured | SiteFlag.Asked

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

export function markImportSite(shaker: Shaker, node: Node, at: number): void {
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

export function markRequire(shaker: Shaker, node: Node, record: number): void {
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

export function markDynamicImport(shaker: Shaker, node: Node, record: number): void {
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
export function expose(shaker: Shaker, node: Node): void {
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
