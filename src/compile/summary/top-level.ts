// Turns the top level of an ES module into imports, exports and statements.
import type { ImportAttribute, ModuleExportName, Node, StringLiteral } from 'oxc-parser'
import type { Annotations } from './annotations.ts'
import { judgeStatements, type Pending } from './effects/judge.ts'
import { type Body, declareLexical, declareTopLevel, declareVars, markInner } from './scopes.ts'
import { SiteFlag, SiteKind, type Statement, StatementKind, SymbolFlag } from './summary.ts'
import { visit, visitDeclarator, visitFunction, visitValueOf } from './walk.ts'
import { addRecord, addSite, addSymbol, nameOf, report, type Walk } from './walk-state.ts'

type NodeOf<Type extends Node['type']> = Node & { type: Type }

const EXPORT_DEFAULT = /export(?:\s|\/\*[^]*?\*\/|\/\/.*)*default/y
const UP_TO_PARAMETERS = /(?:\/\*[^]*?\*\/|\/\/.*|[^(])*/y
const DECLARATOR_KINDS: Record<string, number | undefined> = {
  var: StatementKind.Var,
  let: StatementKind.Let,
  const: StatementKind.Const,
}

function endOf(pattern: RegExp, code: string, start: number): number {
  pattern.lastIndex = start
  pattern.test(code)
  return pattern.lastIndex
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
    const nameAt = endOf(UP_TO_PARAMETERS, code, node.start)
    addSite(walk, SiteKind.Name | SiteFlag.Declares, nameAt, nameAt, symbol)
    if (visitFunction(walk, node)) symbolFlags[symbol] |= SymbolFlag.UsesThis
  } else {
    // Parentheses and annotations around the expression are not part of its node.
    statement.start = endOf(EXPORT_DEFAULT, code, outer.start)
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
  judgeStatements(walk, pending, annotations)
}
