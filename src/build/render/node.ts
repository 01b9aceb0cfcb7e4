// Prints one node: as it is, wrapped to run on demand, or as CommonJS.
import { portableId } from '../../base/files/paths.ts'
import { keyOf } from '../../compile/print/names.ts'
import { printStatement } from '../../compile/print/statement.ts'
import { write, type Writer } from '../../compile/print/writer.ts'
import { hasAnnotation } from '../../compile/summary/annotations.ts'
import { type Statement, StatementKind, SymbolFlag } from '../../compile/summary/summary.ts'
import { openStarsOf } from '../../graph/exports.ts'
import { seenExportsOf } from '../link/bind.ts'
import { Extra, type Node } from '../link/nodes.ts'
import { bindingText, type ChunkContext, helper } from './context.ts'
import { policyOf } from './policy.ts'
import { simpleSymbolOf } from './private-symbols.ts'

function extraName({ names }: ChunkContext, node: Node, extra: number): string {
  return names.bySymbol[node.extras + extra]
}

function hasExtra({ program }: ChunkContext, node: Node, extra: number): boolean {
  return program.link.isLive[node.extras + extra]
}

function makesNamespace(context: ChunkContext, node: Node): boolean {
  return (
    hasExtra(context, node, Extra.Namespace) &&
    !context.program.link.nativeNamespaces.has(node.extras + Extra.Namespace)
  )
}

function printedStatementsOf({ inlining: { functions, literals } }: ChunkContext, node: Node): Statement[] {
  const { summary, liveStatements } = node
  if (functions.size + literals.size === 0 && !liveStatements!.includes(0)) return summary.statements
  return summary.statements.filter((statement, index) => {
    const symbol = simpleSymbolOf(node, statement) ?? -1
    return liveStatements![index] && !functions.has(symbol) && !literals.has(symbol)
  })
}

function gettersText(context: ChunkContext, node: Node): string {
  const getters = seenExportsOf(context.program.link, node).map(
    ([name, binding]) => `  ${keyOf(name)}: () => ${bindingText(context, binding)},\n`,
  )
  return getters.length > 0 ? `{\n${getters.join('')}}` : '{}'
}

/**
 * What has to be there before any module of the chunk runs, because a cycle can reach it early:
 * the namespace, and the names of functions that were renamed.
 */
export function hoistedText(context: ChunkContext, node: Node): string {
  if (node.kind !== 'esm') return ''
  let text = ''
  if (makesNamespace(context, node)) {
    const isOpen = openStarsOf(node).length > 0
    const namespace = extraName(context, node, Extra.Namespace)
    text += `var ${namespace} = /* @__PURE__ */ ${helper(context, '__namespace')}(${isOpen ? '' : gettersText(context, node)});\n`
    if (!isOpen && hasExtra(context, node, Extra.Exports)) text += `var ${requiredText(context, node)}`
  }
  for (const { kind, symbol } of context.keepNames ? printedStatementsOf(context, node) : []) {
    if (kind !== StatementKind.Function) continue
    const [name, original] = [context.names.bySymbol[node.symbols + symbol], node.summary.symbols[symbol]]
    if (name !== original) text += `${helper(context, '__name')}(${name}, ${JSON.stringify(original)});\n`
  }
  return text
}

function requiredText(context: ChunkContext, node: Node): string {
  const value = `${helper(context, '__toCommonJS')}(${extraName(context, node, Extra.Namespace)})`
  return `${extraName(context, node, Extra.Exports)} = /* @__PURE__ */ ${value};\n`
}

/** The names behind a star from CommonJS or an external are known only once that has run. */
function fillText(context: ChunkContext, node: Node, keyword: string): string {
  const sources = makesNamespace(context, node) ? openStarsOf(node) : []
  if (sources.length === 0) return ''
  const getters = sources.reduce(
    (inner, source) =>
      `${helper(context, '__star')}(${inner}, ${extraName(context, source, source.kind === 'facade' ? Extra.Exports : Extra.Namespace)})`,
    gettersText(context, node),
  )
  const fill = `${helper(context, '__fill')}(${extraName(context, node, Extra.Namespace)}, ${getters});\n`
  return hasExtra(context, node, Extra.Exports) ? fill + keyword + requiredText(context, node) : fill
}

function facadeText(context: ChunkContext, node: Node, keyword: string): string {
  const value = node.global
    ? context.program.options.format.externalValue(node)
    : `${extraName(context, node.targets[0]!, Extra.Wrapper)}()`
  if (!hasExtra(context, node, Extra.Exports)) return `${value};\n`
  const exports = extraName(context, node, Extra.Exports)
  let text = `${keyword}${exports} = ${value};\n`
  for (const extra of [Extra.Namespace, Extra.NodeNamespace]) {
    if (!hasExtra(context, node, extra)) continue
    const rule = extra === Extra.NodeNamespace ? ', 1' : ''
    text += `${keyword}${extraName(context, node, extra)} = ${helper(context, '__toESM')}(${exports}${rule});\n`
  }
  return text
}

const PURE_FUNCTION_MARK = /[@#]__NO_SIDE_EFFECTS__\s*(?:\*\/)?\s*(?:export\s+)?(?:default\s+)?(?:const\s+)?$/

/** A statement starts after its comments, so this one would be lost. */
function isMarkedAsPure({ summary }: Node, { start }: Statement): boolean {
  return PURE_FUNCTION_MARK.test(summary.code.slice(Math.max(0, start - 80), start))
}

function printBody(writer: Writer, context: ChunkContext, node: Node, statements: Statement[]): void {
  const keyword = node.isWrapped ? '' : 'var '
  if (node.kind === 'facade') return write(writer, facadeText(context, node, keyword))
  if (node.summary.stars.length > 0) write(writer, fillText(context, node, keyword))
  const policy = policyOf(writer, context, node)
  for (const statement of statements) {
    const [start, firstPart] = [writer.length, writer.parts.length]
    if (context.isLibrary && isMarkedAsPure(node, statement)) write(writer, '/* @__NO_SIDE_EFFECTS__ */ ')
    printStatement(writer, node.module!, statement, policy)
    if (context.isLibrary && !writer.parts.slice(firstPart).some(hasAnnotation))
      writer.unannotated.push(start, writer.length)
  }
}

/** The variables of a wrapped node, which have to be declared outside its wrapper. */
function variablesOf(context: ChunkContext, node: Node, functions: Statement[]): string[] {
  const declared = new Set(functions.map(({ symbol }) => symbol))
  const symbols = node.summary.symbolFlags.flatMap((flags, symbol) =>
    flags & SymbolFlag.Import || declared.has(symbol) ? [] : node.symbols + symbol,
  )
  if (node.kind === 'facade') symbols.push(node.extras + Extra.Namespace, node.extras + Extra.NodeNamespace)
  if (node.kind === 'facade' || openStarsOf(node).length > 0) symbols.push(node.extras + Extra.Exports)
  return symbols
    .filter((symbol) => context.program.link.isLive[symbol])
    .map((symbol) => context.names.bySymbol[symbol])
}

function printWrapped(writer: Writer, context: ChunkContext, node: Node): void {
  const statements = node.kind === 'esm' ? printedStatementsOf(context, node) : []
  const functions = statements.filter(({ kind }) => kind === StatementKind.Function)
  const variables = variablesOf(context, node, functions)
  if (variables.length > 0) write(writer, `var ${variables.join(', ')};\n`)
  const policy = policyOf(writer, context, node)
  for (const statement of functions) printStatement(writer, node.module!, statement, policy)
  const starts = node.imports
    .filter(({ isWrapped }) => isWrapped)
    .map((target) => `${extraName(context, target, Extra.Wrapper)}()`)
  const opening = node.isAsync
    ? `${helper(context, '__lazyAsync')}(() => [${starts.join(', ')}], async () => {\n`
    : `${helper(context, node.kind === 'facade' ? '__lazyFacade' : '__lazy')}(() => {\n${starts.map((start) => `${start};\n`).join('')}`
  write(writer, `var ${extraName(context, node, Extra.Wrapper)} = /* @__PURE__ */ ${opening}`)
  printBody(
    writer,
    context,
    node,
    statements.filter(({ kind }) => kind !== StatementKind.Function),
  )
  write(writer, '});\n')
}

function printCommonJs(writer: Writer, context: ChunkContext, node: Node): void {
  write(
    writer,
    `var ${extraName(context, node, Extra.Wrapper)} = /* @__PURE__ */ ${helper(context, '__commonJS')}(function (exports, module) {\n`,
  )
  printBody(writer, context, node, printedStatementsOf(context, node))
  write(writer, '});\n')
}

export function printNode(writer: Writer, context: ChunkContext, node: Node): void {
  if (!context.minify && node.kind !== 'facade' && (node.isWrapped || node.liveStatements!.includes(1))) {
    write(writer, `\n// ${portableId(context.root, node.id).replace(/[\0\r\n\u2028\u2029]/g, ' ')}\n`)
  }
  if (node.kind === 'cjs') printCommonJs(writer, context, node)
  else if (node.isWrapped) printWrapped(writer, context, node)
  else printBody(writer, context, node, node.kind === 'esm' ? printedStatementsOf(context, node) : [])
}

export function callText(context: ChunkContext, callee: Node): string {
  return `${callee.isAsync ? 'await ' : ''}${extraName(context, callee, Extra.Wrapper)}();\n`
}
