// Marks what is live, statement by statement, starting from the entries:
//
//   main.js: import { a } from './lib.js'; a()        lib.js: export function a() {}; export function b() {}
//
// `a()` has an effect, so it is live. It mentions `a`, so the statement that declares `a` is live too, and so on
// until nothing is left to mark. Nothing live mentions `b`, which is therefore never printed.
import { postOrder } from '../../base/walks.ts'
import {
  type ExportBinding,
  lastSiteOfBranch,
  SITE_SIZE,
  SiteFlag,
  siteFlags,
  SiteKind,
  siteKind,
  siteOperand,
  StatementFlag,
  SymbolFlag,
} from '../../compile/summary/summary.ts'
import { judgeStatement } from './conditions.ts'
import { isDeadBranch } from './constants.ts'
import { commonJsFactsOf } from './facts.ts'
import { Extra, type Link, type Node, Sensitivity, sensitize } from './nodes.ts'
import { expose, markDynamicImport, markImportSite, markRequire } from './shake-imports.ts'
import { include, mark, Rank, reach, type Shaker, useExports, useFreely } from './shaker.ts'

const FILE_URL = /^(?:VOLT|ROLLUP)_FILE_URL_(.+)$/

export function fileRefOf(property: string | undefined): string | undefined {
  return property === undefined ? undefined : FILE_URL.exec(property)?.[1]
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
