// Goes through code as if to run it, and gives its value if running it cannot be observed. When in doubt, it can.
import type { ArrowFunctionExpression, Class, Function as PlainFunction, Node } from 'oxc-parser'
import { propertyOf } from '../../../syntax/nodes.ts'
import { constantOf, truthOf } from '../constants.ts'
import { findDefine, isImportMeta, UNKNOWN } from '../defines.ts'
import { ANY_KEY, type Path } from '../facts.ts'
import { pathOf } from '../formulas.ts'
import { type Body, declareLexical, declarePattern, declareVars } from '../scopes.ts'
import { flatKeysOf } from '../usage.ts'
import { ERRORS, STRING_METHODS } from './known-globals.ts'
import { assignTo, guardOf, inScope, isFieldHelper, ownRootOf, readName } from './names.ts'
import { callStandard, canBeCopied, constructStandard, defineOn } from './standard-calls.ts'
import {
  type Analysis,
  coerces,
  keyFrom,
  type Made,
  make,
  operandOf,
  PRIMITIVE,
  readProperty,
  type Result,
  SOMETHING,
  UNDEFINED,
  type Value,
  writeProperty,
} from './values.ts'

type NodeOf<Type extends Node['type']> = Node & { type: Type }
export type FunctionNode = PlainFunction | ArrowFunctionExpression

export function evaluate(analysis: Analysis, node: Node): Result {
  switch (node.type) {
    case 'Literal':
      return 'regex' in node || 'bigint' in node ? SOMETHING : { kind: 'primitive', constant: node.value }
    case 'Identifier':
      return readName(analysis, node, false)
    case 'FunctionDeclaration':
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      return makeFunction(node)
    case 'ThisExpression':
      return analysis.thisValue
    case 'MetaProperty':
      return SOMETHING
    case 'ChainExpression':
      return evaluate(analysis, node.expression)
    case 'TemplateLiteral':
      if (node.expressions.length === 0)
        return { kind: 'primitive', constant: constantOf(analysis.walk, node) }
      return node.expressions.every((each) => coerces(analysis, evaluate(analysis, each)))
        ? PRIMITIVE
        : undefined
    case 'SequenceExpression':
      return evaluateAll(analysis, node.expressions)?.at(-1)
    case 'ArrayExpression': {
      const elements = evaluateAll(analysis, node.elements)
      return elements && Object.assign(make('array'), { elements })
    }
    case 'ObjectExpression':
      return evaluateObject(analysis, node)
    case 'UnaryExpression':
      return evaluateUnary(analysis, node)
    case 'BinaryExpression':
      return evaluateBinary(analysis, node)
    case 'LogicalExpression':
      return evaluateLogical(analysis, node)
    case 'ConditionalExpression':
    case 'IfStatement': {
      const first =
        evaluate(analysis, node.test) && evaluateBranch(analysis, node.test, true, node.consequent)
      const second = first && evaluateBranch(analysis, node.test, false, node.alternate)
      return second && primitiveIfBoth(first!, second)
    }
    case 'MemberExpression':
      return evaluateMember(analysis, node)
    case 'AssignmentExpression':
      return evaluateAssignment(analysis, node)
    case 'CallExpression':
    case 'NewExpression':
      return evaluateCall(analysis, node)
    case 'ClassDeclaration':
    case 'ClassExpression':
      return evaluateClass(analysis, node)
    default:
      return evaluateStatement(analysis, node)
  }
}

export function makeFunction({ type, async }: FunctionNode): Made {
  // Only a plain function or a generator has a prototype.
  return make(type === 'ArrowFunctionExpression' || async ? 'arrow' : 'function')
}

function evaluateAll(analysis: Analysis, nodes: (Node | null)[]): Value[] | undefined {
  const values: Value[] = []
  for (const node of nodes) {
    const value = node ? evaluate(analysis, node) : UNDEFINED
    if (!value) return undefined
    values.push(value)
  }
  return values
}

function primitiveIfBoth(a: Value, b: Value): Value {
  return a.kind === 'primitive' && b.kind === 'primitive' ? PRIMITIVE : SOMETHING
}

function keyOf(analysis: Analysis, key: Node, computed: boolean): string | undefined {
  if (computed) return keyFrom(analysis, evaluate(analysis, key))
  return key.type === 'Literal' ? String(key.value) : (key as NodeOf<'Identifier'>).name
}

function evaluateObject(analysis: Analysis, { properties }: NodeOf<'ObjectExpression'>): Result {
  const object = make('object')
  object.properties = new Map()
  for (const property of properties) {
    if (property.type === 'SpreadElement') {
      const source = evaluate(analysis, property.argument)
      if (!source || !canBeCopied(analysis, source)) return undefined
      object.properties = undefined
      continue
    }
    const key = keyOf(analysis, property.key, property.computed)
    const value = key === undefined ? undefined : evaluate(analysis, property.value)
    if (!value) return undefined
    if (key === '__proto__') object.accessors.own.push(ANY_KEY)
    else if (property.kind !== 'init') object.accessors.own.push(key!)
    if (key === ANY_KEY) object.properties = undefined
    object.properties?.set(key!, value)
  }
  return object
}

function evaluateUnary(analysis: Analysis, { operator, argument }: NodeOf<'UnaryExpression'>): Result {
  if (operator === 'delete') return undefined
  const mayBeMissing = operator === 'typeof' && argument.type === 'Identifier'
  const value = mayBeMissing ? readName(analysis, argument, true) : evaluate(analysis, argument)
  if (!value || (/^[-+~]$/.test(operator) && !coerces(analysis, value))) return undefined
  return operator === 'void' ? UNDEFINED : PRIMITIVE
}

function evaluateBinary(analysis: Analysis, { operator, left, right }: NodeOf<'BinaryExpression'>): Result {
  if (operator === 'instanceof') return undefined
  const first = evaluate(analysis, left)
  const second = first && evaluate(analysis, right)
  if (!first || !second) return undefined
  if (operator === 'in') {
    const key = keyFrom(analysis, first)
    return key !== undefined && second.kind !== 'primitive' && readProperty(analysis, second, key)
      ? PRIMITIVE
      : undefined
  }
  const isNullTest =
    (operator === '==' || operator === '!=') && second.kind === 'primitive' && second.constant === null
  const comparesAsItIs = operator === '===' || operator === '!==' || isNullTest
  return comparesAsItIs || (coerces(analysis, first) && coerces(analysis, second)) ? PRIMITIVE : undefined
}

function evaluateBranch(analysis: Analysis, test: Node, truth: boolean, branch: Node | null): Result {
  if (!branch || truthOf(analysis.walk, test) === !truth) return UNDEFINED
  analysis.guarded.push(guardOf(analysis, test, truth))
  const value = evaluate(analysis, branch)
  analysis.guarded.pop()
  return value
}

/** TypeScript opens an enum or a namespace with `E || (E = {})`, and an inner one with `E || (E = N.E || (N.E = {}))`. */
function opensObject(code: string, node: Node): boolean {
  if (node.type !== 'LogicalExpression' || node.operator !== '||') return false
  const { left, right } = node
  if (right.type !== 'AssignmentExpression' || right.operator !== '=') return false
  const isEmpty = right.right.type === 'ObjectExpression' && right.right.properties.length === 0
  const isSameTarget = code.slice(left.start, left.end) === code.slice(right.left.start, right.left.end)
  return isSameTarget && (isEmpty || opensObject(code, right.right))
}

function evaluateLogical(analysis: Analysis, node: NodeOf<'LogicalExpression'>): Result {
  const { operator, left, right } = node
  const isOpening = opensObject(analysis.walk.summary.code, node) && ownRootOf(analysis, left)
  const first = evaluate(analysis, left)
  if (isOpening && first === UNDEFINED) return evaluate(analysis, right)
  if (isOpening && first?.kind === 'made' && !first.isNewIf) return first
  const second =
    first &&
    (operator === '??' ? evaluate(analysis, right) : evaluateBranch(analysis, left, operator === '&&', right))
  return second && primitiveIfBoth(first!, second)
}

function evaluateMember(analysis: Analysis, node: NodeOf<'MemberExpression'>): Result {
  const property = propertyOf(node)
  const define = property === undefined ? undefined : findDefine(analysis.walk, node, property)
  if (define && define.value !== UNKNOWN) return { kind: 'primitive', constant: define.value }
  if (define) return define.text.includes('(', 1) ? undefined : SOMETHING
  if (property !== undefined && isImportMeta(node.object)) return SOMETHING
  if (node.property.type === 'PrivateIdentifier') return undefined
  const object = evaluate(analysis, node.object)
  const key = object && keyOf(analysis, node.property, node.computed)
  return key === undefined ? undefined : readProperty(analysis, object!, key)
}

function evaluateAssignment(
  analysis: Analysis,
  { operator, left, right }: NodeOf<'AssignmentExpression'>,
): Result {
  if (operator !== '=' || !ownRootOf(analysis, left)) return undefined
  if (left.type === 'Identifier') {
    const value = evaluate(analysis, right)
    if (value) assignTo(analysis, left.name, value)
    return value
  }
  if (left.type !== 'MemberExpression') return undefined
  const object = evaluate(analysis, left.object)
  const key = object && keyOf(analysis, left.property, left.computed)
  const value = key === undefined ? undefined : evaluate(analysis, right)
  return value && writeProperty(analysis, object!, key!, value) ? value : undefined
}

function pathTo(value: Value): Path | undefined {
  return value.kind === 'named' || value.kind === 'made' ? value.path : undefined
}

function resultOf(callee: Path | undefined): Value {
  return callee ? Object.assign(make('result'), { isNewIf: ['makes', callee] }) : SOMETHING
}

function evaluateCall(analysis: Analysis, node: NodeOf<'CallExpression' | 'NewExpression'>): Result {
  const { callee } = node
  const isNew = node.type === 'NewExpression'
  if (analysis.pureCalls.has(node.start)) {
    // A call that may be dropped still sees whatever has happened before it.
    analysis.readsState = true
    return (
      evaluateAll(analysis, node.arguments) && resultOf(isNew ? undefined : pathOf(analysis.walk, callee))
    )
  }
  if (!isNew && (callee.type === 'FunctionExpression' || callee.type === 'ArrowFunctionExpression')) {
    const args = evaluateAll(analysis, node.arguments)
    const returned = args && evaluateFunction(analysis, callee, (index) => args[index] ?? UNDEFINED)
    return returned && (returned.length === 1 ? returned[0] : SOMETHING)
  }
  if (callee.type === 'MemberExpression' && typeof constantOf(analysis.walk, callee.object) === 'string') {
    const isHarmless = !isNew && STRING_METHODS.has(propertyOf(callee) ?? '')
    return isHarmless && node.arguments.every((arg) => coerces(analysis, evaluate(analysis, arg)))
      ? SOMETHING
      : undefined
  }
  const target = evaluate(analysis, callee)
  const path = target && !isNew ? pathTo(target) : undefined
  const args = path || target?.kind === 'standard' ? evaluateAll(analysis, node.arguments) : undefined
  if (!args) return undefined
  if (target!.kind === 'standard')
    return (isNew ? constructStandard : callStandard)(analysis, target!.name, args)
  if (isFieldHelper(analysis, path!)) return defineOn(analysis, args[0], keyFrom(analysis, args[1]))
  analysis.readsState = true
  analysis.conditions.push(['calls', path!, args.map(operandOf)])
  return resultOf(path)
}

function evaluateClass(analysis: Analysis, node: Class): Result {
  const made = make('class')
  const { accessors } = made
  const parent = node.superClass && evaluate(analysis, node.superClass)
  if (parent === undefined || parent?.kind === 'primitive') return undefined
  accessors.parent = parent ? pathTo(parent) : undefined
  if (parent && !accessors.parent && !(parent.kind === 'standard' && ERRORS.has(parent.name))) {
    accessors.own.push(ANY_KEY)
    accessors.ofPrototype.push(ANY_KEY)
  }
  const initializers: Node[] = []
  for (const member of node.body.body) {
    if (member.type === 'TSIndexSignature') return undefined
    if (member.type === 'StaticBlock') initializers.push(member)
    else {
      const key = keyOf(analysis, member.key, member.computed)
      if (key === undefined) return undefined
      if ('kind' in member && (member.kind === 'get' || member.kind === 'set'))
        (member.static ? accessors.own : accessors.ofPrototype).push(key)
      else if (member.static && member.value && member.type !== 'MethodDefinition')
        initializers.push(member.value)
    }
  }
  if (initializers.length === 0) return made
  const { thisValue } = analysis
  analysis.thisValue = made
  const isPure = inScope(analysis, (declare) => {
    if (node.id) {
      declare(analysis.walk, node.id.name)
      assignTo(analysis, node.id.name, made)
    }
    return initializers.every((each) =>
      each.type === 'StaticBlock' ? evaluateBody(analysis, each.body, true) : evaluate(analysis, each),
    )
  })
  analysis.thisValue = thisValue
  return isPure ? made : undefined
}

/** What a call may return, if it has no effects. */
export function evaluateFunction(
  analysis: Analysis,
  node: FunctionNode,
  argumentAt: (index: number) => Value,
): Value[] | undefined {
  const { params, body } = node
  if (node.async || node.generator || !body) return undefined
  const { thisValue, returned: outer } = analysis
  const returned: Value[] = (analysis.returned = [])
  if (node.type !== 'ArrowFunctionExpression') analysis.thisValue = SOMETHING
  const isPure = inScope(analysis, (declare) => {
    if (node.type === 'FunctionExpression' && node.id) declare(analysis.walk, node.id.name)
    for (const param of params) declarePattern(analysis.walk, param, declare)
    if (body.type === 'BlockStatement')
      for (const statement of body.body) declareVars(analysis.walk, statement, declare)
    if (!params.every((param, index) => bindParameter(analysis, param, argumentAt(index)))) return false
    if (body.type !== 'BlockStatement') return evaluateReturn(analysis, body) !== undefined
    if (body.body.at(-1)?.type !== 'ReturnStatement') returned.push(UNDEFINED)
    return evaluateBody(analysis, body.body, false)
  })
  Object.assign(analysis, { thisValue, returned: outer })
  return isPure ? returned : undefined
}

function bindParameter(analysis: Analysis, param: Node, value: Value): boolean {
  const target =
    param.type === 'AssignmentPattern' ? param.left : param.type === 'RestElement' ? param.argument : param
  if (target.type !== 'Identifier') return false
  assignTo(analysis, target.name, target === param ? value : SOMETHING)
  return param.type !== 'AssignmentPattern' || evaluate(analysis, param.right) !== undefined
}

function evaluateReturn(analysis: Analysis, argument: Node | null): Result {
  const value = argument ? evaluate(analysis, argument) : UNDEFINED
  if (value) analysis.returned?.push(value)
  return value
}

function evaluateBody(analysis: Analysis, body: Body, holdsVars: boolean): boolean {
  return inScope(analysis, (declare) => {
    for (const statement of body) {
      declareLexical(analysis.walk, statement, declare)
      if (holdsVars) declareVars(analysis.walk, statement, declare)
    }
    for (const statement of body)
      if (statement.type === 'FunctionDeclaration')
        assignTo(analysis, statement.id!.name, makeFunction(statement))
    return body.every((statement) => {
      const value = evaluate(analysis, statement)
      if (value && statement.type === 'ClassDeclaration') assignTo(analysis, statement.id!.name, value)
      return value
    })
  })
}

/** Gives the value of its variable. */
export function evaluateDeclarator(analysis: Analysis, { id, init }: NodeOf<'VariableDeclarator'>): Result {
  const value = init ? evaluate(analysis, init) : UNDEFINED
  if (!value || id.type === 'Identifier') return value
  const keys = flatKeysOf(id)
  return keys?.every((key) => readProperty(analysis, value, key)) ? SOMETHING : undefined
}

function evaluateStatement(analysis: Analysis, node: Node): Result {
  switch (node.type) {
    case 'EmptyStatement':
      return UNDEFINED
    case 'ExpressionStatement':
      return evaluate(analysis, node.expression)
    case 'BlockStatement':
      return evaluateBody(analysis, node.body, false) ? UNDEFINED : undefined
    case 'ReturnStatement':
      return evaluateReturn(analysis, node.argument)
    case 'VariableDeclaration': {
      // A `var` in a block of the top level is a symbol, which others may need.
      if (node.kind.endsWith('using') || (node.kind === 'var' && !analysis.returned)) return undefined
      for (const declarator of node.declarations) {
        const value = evaluateDeclarator(analysis, declarator)
        if (!value) return undefined
        declarePattern(analysis.walk, declarator.id, (_, text) => assignTo(analysis, text, value))
      }
      return UNDEFINED
    }
    default:
      return undefined
  }
}
