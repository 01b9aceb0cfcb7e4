// Goes through a module's statements once all are known, and decides which have effects.
import type { Node } from 'oxc-parser'
import type { Annotations } from './annotations.ts'
import { type Analysis, isPlainObject, isPrimitive, isPure, ownerOf } from './effects.ts'
import { declarePattern, nameOf } from './scopes.ts'
import { type Statement, StatementFlag, StatementKind, SymbolFlag } from './summary.ts'
import type { Walk } from './walk-state.ts'

/** A statement with the node that is judged for effects once the whole module has been seen. */
export interface Pending {
  statement: Statement
  node: Node
  /** Where an annotation in front of the whole declaration would end. */
  outerStart: number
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

export function judge(walk: Walk, pending: Pending[], annotations: Annotations): void {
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
