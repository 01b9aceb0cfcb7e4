// Goes through a module's statements once all are known. It decides which have effects, and writes down
// what other modules can count on: its constants, its plain objects, and its functions without effects.
import type { Node } from 'oxc-parser'
import type { Annotations } from '../annotations.ts'
import type { Condition } from '../facts.ts'
import { formulaOf } from '../formulas.ts'
import { declarePattern } from '../scopes.ts'
import {
  namesSymbol,
  SITE_SIZE,
  siteOperand,
  type Statement,
  StatementFlag,
  StatementKind,
  SymbolFlag,
} from '../summary.ts'
import { nameOf, type Walk } from '../walk-state.ts'
import {
  evaluate,
  evaluateDeclarator,
  evaluateFunction,
  type FunctionNode,
  makeFunction,
} from './evaluate.ts'
import {
  type Analysis,
  type Made,
  NOBODY,
  PRIMITIVE,
  type Result,
  SOMETHING,
  UNDEFINED,
  type Value,
} from './values.ts'

/** A statement with the node that is judged for effects once the whole module has been seen. */
export interface Pending {
  statement: Statement
  node: Node
  /** Where an annotation in front of the whole declaration would end. */
  outerStart: number
}

interface Judge {
  walk: Walk
  annotations: Annotations
  symbols: Analysis['symbols']
  /** Symbols that have their one and only value by now. */
  settled: Set<number>
  functions: [symbol: number, node: FunctionNode][]
  /** The symbols that have been mentioned, for as long as no other code can have run. */
  mentioned: Set<number> | undefined
}

const LITERALS = new Set(['ObjectExpression', 'ArrayExpression', 'ClassDeclaration', 'ClassExpression'])

function isFunction(node: Node): node is FunctionNode {
  return (
    node.type === 'FunctionDeclaration' ||
    node.type === 'FunctionExpression' ||
    node.type === 'ArrowFunctionExpression'
  )
}

function startAnalysis({ walk, annotations, symbols }: Judge, mayTakeOwner: boolean): Analysis {
  return {
    walk,
    pureCalls: annotations.pureCalls,
    symbols,
    locals: new Map(),
    thisValue: SOMETHING,
    returned: undefined,
    guarded: [],
    conditions: [],
    readsState: false,
    owner: NOBODY,
    mayTakeOwner,
  }
}

function distinct(conditions: Condition[]): Condition[] {
  return conditions.length < 2
    ? conditions
    : [...new Map(conditions.map((each) => [JSON.stringify(each), each])).values()]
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

function isReassigned({ walk }: Judge, symbol: number): boolean {
  return (walk.summary.symbolFlags[symbol] & SymbolFlag.Reassigned) !== 0
}

/** Gives a symbol the value that it is declared with. */
function hold(judge: Judge, symbol: number, value: Value, isLiteral: boolean): void {
  const { symbols, walk } = judge
  const isNew = value.kind === 'made' && !value.of && value.owner === NOBODY
  if (value.kind === 'made' && (value.of ?? value).owner === NOBODY) (value.of ?? value).owner = symbol
  // `var a` leaves what `a` holds as it is.
  if (symbols[symbol] && value !== UNDEFINED) symbols[symbol] = SOMETHING
  symbols[symbol] ??= value
  if (isReassigned(judge, symbol)) return
  if (isNew) value.path = [symbol]
  if (isNew && isLiteral) walk.summary.symbolFlags[symbol] |= SymbolFlag.Plain
  if (value.kind === 'primitive') walk.summary.symbolFlags[symbol] |= SymbolFlag.Primitive
}

/** Before its declaration a `var` is undefined, where a `const` would throw. */
function noteConstant(
  { walk, mentioned }: Judge,
  symbol: number,
  { kind }: Statement,
  init: Node | null,
): void {
  if (init && kind === StatementKind.Var && (!mentioned || mentioned.has(symbol))) return
  const formula = init ? formulaOf(walk, init) : undefined
  if (formula?.[0] !== 'unknown') (walk.facts.constants ??= {})[symbol] = formula ?? ['value']
}

/** Learns what a declaration's symbol holds. Says whether `export default name` can go, as an alias. */
function learn(judge: Judge, { statement, node, outerStart }: Pending, result: Result): boolean {
  const { walk, settled, annotations } = judge
  const isDeclarator = node.type === 'VariableDeclarator'
  const init = isDeclarator ? node.init : node
  if (isDeclarator && node.id.type !== 'Identifier') {
    declarePattern(walk, node.id, (_, text) => hold(judge, nameOf(walk, text).symbol, SOMETHING, false))
    return false
  }
  const symbol = isDeclarator
    ? nameOf(walk, (node.id as Node & { type: 'Identifier' }).name).symbol
    : statement.symbol
  const original = init?.type === 'Identifier' ? nameOf(walk, init.name).symbol : -1
  if (statement.kind === StatementKind.DefaultValue && settled.has(original)) {
    walk.summary.exports.find(({ name }) => name === 'default')!.symbol = original
    return true
  }
  // The value of a `var` cannot be counted on in functions, which may run before it has one.
  const value =
    result?.kind === 'primitive' && init && statement.kind === StatementKind.Var ? PRIMITIVE : result
  if (statement.kind !== StatementKind.Function)
    hold(judge, symbol, value ?? SOMETHING, init !== null && (LITERALS.has(init.type) || isFunction(init)))
  if (isReassigned(judge, symbol)) return false
  if (init) settled.add(symbol)
  if (!init || !isFunction(init)) noteConstant(judge, symbol, statement, init)
  else if (annotations.pureFunctions.has(outerStart) || annotations.pureFunctions.has(init.start))
    walk.summary.symbolFlags[symbol] |= SymbolFlag.NoSideEffects
  else judge.functions.push([symbol, init])
  return false
}

function judgeStatement(judge: Judge, { statement, node }: Pending): Result {
  const analysis = startAnalysis(judge, statement.kind === StatementKind.Code)
  const result =
    node.type === 'VariableDeclarator' ? evaluateDeclarator(analysis, node) : evaluate(analysis, node)
  const { summary, facts } = judge.walk
  if (analysis.readsState) statement.flags |= StatementFlag.ReadsState
  if (!result) statement.flags |= StatementFlag.Effects
  else if (statement.kind === StatementKind.Code) statement.symbol = analysis.owner
  if (result && analysis.conditions.length > 0) {
    statement.flags |= StatementFlag.Conditional
    ;(facts.conditions ??= {})[summary.statements.length] = distinct(analysis.conditions)
  }
  return result
}

function noteMentions(judge: Judge, { kind, firstSite, endSite }: Statement): void {
  if (!judge.mentioned || kind === StatementKind.Function) return
  const { data } = judge.walk.sites
  for (let at = firstSite; at < endSite; at += SITE_SIZE)
    if (namesSymbol(data, at)) judge.mentioned.add(siteOperand(data, at))
}

function isNewObject(value: Value): value is Made {
  if (value.kind !== 'made' || value.of || value.owner !== NOBODY || value.form === 'array') return false
  return value.accessors.own.length === 0 && !value.accessors.parent
}

function judgeFunction(judge: Judge, symbol: number, node: FunctionNode): void {
  const analysis = startAnalysis(judge, false)
  const returned = evaluateFunction(analysis, node, (index) => ({ kind: 'parameter', index }))
  if (!returned) return
  const makes = returned.every(isNewObject)
    ? returned.flatMap(({ isNewIf }) => (isNewIf ? [isNewIf] : []))
    : undefined
  ;(judge.walk.facts.functions ??= {})[symbol] = { conditions: distinct(analysis.conditions), makes }
}

function noteAccessors({ walk, symbols }: Judge): void {
  symbols.forEach((value, symbol) => {
    if (value?.kind !== 'made' || !(walk.summary.symbolFlags[symbol] & SymbolFlag.Plain)) return
    const { own, ofPrototype, parent } = value.accessors
    if (own.length + ofPrototype.length > 0 || parent) (walk.facts.accessors ??= {})[symbol] = value.accessors
  })
}

export function judgeStatements(walk: Walk, pending: Pending[], annotations: Annotations): void {
  if (pending.length === 0) return
  const { summary } = walk
  markRedeclared(walk, pending)
  // `eval` may assign to any of them.
  if (summary.hasDirectEval)
    summary.symbolFlags = summary.symbolFlags.map((flags) =>
      flags & SymbolFlag.Import ? flags : flags | SymbolFlag.Reassigned,
    )
  const judge: Judge = {
    walk,
    annotations,
    symbols: summary.symbols.map(() => undefined),
    settled: new Set(),
    functions: [],
    // In a cycle, an importer may run first.
    mentioned: summary.records.some(({ kind }) => kind === 'import') ? undefined : new Set(),
  }
  for (const { statement, node } of pending)
    if (statement.kind === StatementKind.Function)
      hold(judge, statement.symbol, makeFunction(node as FunctionNode), true)
  for (const item of pending) {
    const { statement } = item
    const result = statement.kind === StatementKind.Function ? undefined : judgeStatement(judge, item)
    if (statement.flags !== 0) judge.mentioned = undefined
    if (statement.kind === StatementKind.Code || !learn(judge, item, result))
      summary.statements.push(statement)
    noteMentions(judge, statement)
  }
  for (const [symbol, node] of judge.functions) judgeFunction(judge, symbol, node)
  noteAccessors(judge)
}
