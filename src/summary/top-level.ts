// Turns the top level of an ES module into imports, exports and statements.
import type { ImportAttribute, ModuleExportName, Node, StringLiteral } from 'oxc-parser'
import type { Annotations } from './annotations.ts'
import { type Analysis, isPlainObject, isPrimitive, isPure, ownerOf } from './effects.ts'
import {
  type Body,
  declareLexical,
  declarePattern,
  declareTopLevel,
  declareVars,
  markInner,
  nameOf,
} from './scopes.ts'
import { SiteFlag, SiteKind, type Statement, StatementFlag, StatementKind, SymbolFlag } from './summary.ts'
import { addRecord, addSite, addSymbol, report, type Walk } from './walk-state.ts'
import { visit, visitDeclarator, visitFunction, visitValueOf } from './walk.ts'

type NodeOf<Type extends Node['type']> = Node & { type: Type }

/** A statement with the node that is judged for effects once the whole module has been seen. */
interface Pending {
  statement: Statement
  node: Node
  /** Where an annotation in front of the whole declaration would end. */
  outerStart: number
}

const EXPORT_DEFAULT = /export(?:\s|\/\*[^]*?\*\/|\/\/.*)*default/y
const DECLARATOR_KINDS: Record<string, number | undefined> = {
  var: StatementKind.Var,
  let: StatementKind.Let,
  const: StatementKind.Const,
}

function exportNameOf(node: ModuleExportName): string {
  return node.type === 'Identifier' ? node.name : node.value
}

function addStaticRecord(
  walk: Walk,
  source: StringLiteral,
  attributes: ImportAttribute[],
  bare: boolean,
): number {
  const index = addRecord(walk, 'import', source.value, source)
  const record = walk.summary.records[index]
  record.bare = bare
  if (attributes.length > 0) {
    record.attributes = `{ ${walk.summary.code.slice(attributes[0].start, attributes.at(-1)!.end)} }`
  }
  return index
}

function addReExport(
  walk: Walk,
  record: number,
  imported: string | null,
  exported: ModuleExportName,
  start: number,
): void {
  const name = exportNameOf(exported)
  const symbol = addSymbol(walk, name, SymbolFlag.Import | SymbolFlag.Synthetic)
  walk.summary.imports.push({ symbol, record, name: imported, start })
  walk.summary.exports.push({ name, symbol })
}

function declareImports(walk: Walk, node: NodeOf<'ImportDeclaration'>): void {
  const record = addStaticRecord(walk, node.source, node.attributes, node.specifiers.length === 0)
  for (const specifier of node.specifiers) {
    const symbol = addSymbol(walk, specifier.local.name, SymbolFlag.Import)
    nameOf(walk, specifier.local.name).symbol = symbol
    let name: string | null = specifier.type === 'ImportDefaultSpecifier' ? 'default' : null
    if (specifier.type === 'ImportSpecifier') name = exportNameOf(specifier.imported)
    walk.summary.imports.push({ symbol, record, name, start: specifier.start })
  }
}

/** The first round: every top-level name and every static import, in order. */
function declare(walk: Walk, node: Node): void {
  if (node.type === 'ImportDeclaration') return declareImports(walk, node)
  if (node.type === 'ExportAllDeclaration') {
    const record = addStaticRecord(walk, node.source, node.attributes, false)
    if (node.exported) addReExport(walk, record, null, node.exported, node.exported.start)
    else walk.summary.stars.push(record)
  } else if (node.type === 'ExportNamedDeclaration' && node.source) {
    const record = addStaticRecord(walk, node.source, node.attributes, node.specifiers.length === 0)
    for (const { local, exported } of node.specifiers)
      addReExport(walk, record, exportNameOf(local), exported, local.start)
  } else {
    const isExport = node.type === 'ExportNamedDeclaration' || node.type === 'ExportDefaultDeclaration'
    declareLexical(walk, isExport ? node.declaration : node, declareTopLevel)
    declareVars(walk, isExport ? node.declaration : node, declareTopLevel)
  }
}

function exportOwnName(walk: Walk, name: string): void {
  walk.summary.exports.push({ name, symbol: nameOf(walk, name).symbol })
}

function exportLocal(walk: Walk, { local, exported }: NodeOf<'ExportSpecifier'>): void {
  const { symbol, text } = nameOf(walk, exportNameOf(local))
  if (symbol >= 0) walk.summary.exports.push({ name: exportNameOf(exported), symbol })
  else
    report(walk, local, {
      severity: 'error',
      code: 'syntax-error',
      message: `The export "${text}" is not declared`,
    })
}

function openStatement(
  walk: Walk,
  pending: Pending[],
  kind: number,
  node: Node,
  outer: Node,
  symbol = -1,
): Statement {
  const firstSite = walk.sites.length
  const statement = {
    kind,
    flags: 0,
    start: node.start,
    end: node.end,
    symbol,
    firstSite,
    endSite: firstSite,
  }
  pending.push({ statement, node, outerStart: outer.start })
  return statement
}

function addStatements(walk: Walk, pending: Pending[], node: Node, outer: Node): void {
  walk.unguardedStart = -1
  const declaratorKind = node.type === 'VariableDeclaration' ? DECLARATOR_KINDS[node.kind] : undefined
  if (node.type === 'VariableDeclaration' && declaratorKind !== undefined) {
    for (const declarator of node.declarations) {
      const statement = openStatement(walk, pending, declaratorKind, declarator, outer)
      visitDeclarator(walk, declarator, SiteFlag.Declares)
      statement.endSite = walk.sites.length
    }
    return
  }
  const isNamed = node.type === 'FunctionDeclaration' || node.type === 'ClassDeclaration'
  const name = isNamed ? nameOf(walk, (node as NodeOf<'ClassDeclaration'>).id!.name) : undefined
  let kind: number = name ? StatementKind.Function : StatementKind.Code
  if (name && node.type === 'ClassDeclaration') {
    kind = StatementKind.Class
    walk.ownClass = name.symbol
    markInner(walk, name)
  }
  const statement = openStatement(walk, pending, kind, node, outer, name?.symbol)
  visit(walk, node)
  statement.endSite = walk.sites.length
  walk.ownClass = -1
}

function addDefaultExport(walk: Walk, pending: Pending[], outer: NodeOf<'ExportDefaultDeclaration'>): void {
  const { code, exports, symbolFlags } = walk.summary
  const node = outer.declaration
  if ((node.type === 'FunctionDeclaration' || node.type === 'ClassDeclaration') && node.id) {
    exports.push({ name: 'default', symbol: nameOf(walk, node.id.name).symbol })
    return addStatements(walk, pending, node, outer)
  }
  const symbol = addSymbol(walk, 'default', SymbolFlag.Synthetic)
  exports.push({ name: 'default', symbol })
  const isFunction = node.type === 'FunctionDeclaration'
  const statement = openStatement(
    walk,
    pending,
    isFunction ? StatementKind.Function : StatementKind.DefaultValue,
    node,
    outer,
    symbol,
  )
  if (node.type === 'FunctionDeclaration') {
    const nameAt =
      node.start +
      code
        .slice(node.start, node.body!.start)
        .replace(/\/\*[^]*?\*\/|\/\/.*/g, (comment) => ' '.repeat(comment.length))
        .indexOf('(')
    addSite(walk, SiteKind.Name | SiteFlag.Declares, nameAt, nameAt, symbol)
    if (visitFunction(walk, node)) symbolFlags[symbol] |= SymbolFlag.UsesThis
  } else {
    // Parentheses and annotations around the expression are not part of its node.
    EXPORT_DEFAULT.lastIndex = outer.start
    EXPORT_DEFAULT.test(code)
    statement.start = EXPORT_DEFAULT.lastIndex
    statement.end = outer.end
    visitValueOf(walk, node.type === 'ClassDeclaration' ? { ...node, type: 'ClassExpression' } : node, symbol)
  }
  statement.endSite = walk.sites.length
}

/** A `var name` that stands nowhere in the code. */
function addBareVariable(walk: Walk, symbol: number): void {
  const firstSite = walk.sites.length
  addSite(walk, SiteKind.Name | SiteFlag.Declares, 0, 0, symbol)
  walk.summary.statements.push({
    kind: StatementKind.Var,
    flags: 0,
    start: 0,
    end: 0,
    symbol: -1,
    firstSite,
    endSite: walk.sites.length,
  })
}

/** A name that is declared twice changes its value as if it were assigned to. */
function markRedeclared(walk: Walk, pending: Pending[]): void {
  const seen = new Uint8Array(walk.summary.symbols.length)
  const note = (_: Walk, text: string): void => {
    const { symbol } = nameOf(walk, text)
    if (seen[symbol]++ > 0) walk.summary.symbolFlags[symbol] |= SymbolFlag.Reassigned
  }
  for (const { statement, node } of pending) {
    if (statement.kind === StatementKind.Var && node.type === 'VariableDeclarator')
      declarePattern(walk, node.id, note)
  }
}

/** Learns what a declaration's symbol always holds. Says whether `export default name` can go, as an alias. */
function learn(
  analysis: Analysis,
  { statement, node, outerStart }: Pending,
  annotations: Annotations,
  settled: Set<number>,
): boolean {
  const { walk } = analysis
  const { symbols, symbolFlags, exports } = walk.summary
  const isDeclarator = node.type === 'VariableDeclarator'
  const value = isDeclarator ? node.init : node
  let { symbol } = statement
  if (isDeclarator && node.id.type === 'Identifier') symbol = nameOf(walk, node.id.name).symbol
  if (!value || symbol < 0 || symbolFlags[symbol] & SymbolFlag.Reassigned) return false
  const original = value.type === 'Identifier' ? nameOf(walk, value.name).symbol : -1
  if (statement.kind === StatementKind.DefaultValue && settled.has(original)) {
    exports.find(({ name }) => name === 'default')!.symbol = original
    return true
  }
  settled.add(symbol)
  if (isPlainObject(value)) analysis.plainObjects.add(symbols[symbol])
  else if (!(statement.flags & StatementFlag.Effects) && isPrimitive(analysis, value))
    analysis.primitives.add(symbols[symbol])
  const { pureFunctions } = annotations
  if (
    pureFunctions.size > 0 &&
    value.type.includes('Function') &&
    (pureFunctions.has(outerStart) || pureFunctions.has(value.start))
  ) {
    symbolFlags[symbol] |= SymbolFlag.NoSideEffects
  }
  return false
}

function judge(walk: Walk, pending: Pending[], annotations: Annotations): void {
  if (pending.length === 0) return
  markRedeclared(walk, pending)
  const analysis: Analysis = {
    walk,
    statement: pending[0].statement,
    pureCalls: annotations.pureCalls,
    primitives: new Set(),
    plainObjects: new Set(),
    guarded: [],
  }
  /** Symbols that have their one and only value by now. */
  const settled = new Set<number>()
  for (const item of pending) {
    const { statement, node } = item
    analysis.statement = statement
    if (statement.kind === StatementKind.Code) statement.symbol = ownerOf(analysis, node)
    const isOwned = statement.kind === StatementKind.Code && statement.symbol >= 0
    if (!isOwned && !isPure(analysis, node)) statement.flags |= StatementFlag.Effects
    if (statement.kind === StatementKind.Code || !learn(analysis, item, annotations, settled))
      walk.summary.statements.push(statement)
  }
}

export function summarizeTopLevel(walk: Walk, body: Body, annotations: Annotations): void {
  for (const node of body) declare(walk, node)
  const pending: Pending[] = []
  for (const node of body) {
    if (node.type === 'ExportDefaultDeclaration') addDefaultExport(walk, pending, node)
    else if (node.type === 'ExportNamedDeclaration') {
      if (node.source) continue
      for (const specifier of node.specifiers) exportLocal(walk, specifier)
      if (!node.declaration) continue
      declareLexical(walk, node.declaration, exportOwnName)
      declareVars(walk, node.declaration, exportOwnName)
      addStatements(walk, pending, node.declaration, node)
    } else if (
      node.type !== 'ImportDeclaration' &&
      node.type !== 'ExportAllDeclaration' &&
      node.type !== 'EmptyStatement'
    ) {
      if (!('directive' in node && node.directive)) addStatements(walk, pending, node, node)
    }
  }
  for (const text of new Set(walk.undeclaredVars)) addBareVariable(walk, nameOf(walk, text).symbol)
  const { symbolFlags } = walk.summary
  for (const [to, from] of walk.copies)
    if (from >= 0) symbolFlags[to] |= symbolFlags[from] & SymbolFlag.UsesThis
  judge(walk, pending, annotations)
}
