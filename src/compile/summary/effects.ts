// Decides whether running a top-level statement can be observed. When in doubt, it can.
import type { Node } from 'oxc-parser'
import { propertyOf } from '../../syntax/nodes.ts'
import { constantOf, truthOf } from './constants.ts'
import { findDefine, isImportMeta, UNKNOWN } from './defines.ts'
import {
  COLLECTIONS,
  ERRORS,
  PRIMITIVE_GLOBALS,
  PROTOTYPE_GETTERS,
  STANDARD_OBJECTS,
  STANDARD_VALUES,
  TYPED_ARRAYS,
} from './known-globals.ts'
import { isUndeclared } from './scopes.ts'
import {
  SITE_SIZE,
  siteEnd,
  SiteFlag,
  SiteKind,
  siteKind,
  siteStart,
  type Statement,
  StatementFlag,
} from './summary.ts'
import type { Walk } from './walk-state.ts'

type NodeOf<Type extends Node['type']> = Node & { type: Type }

export interface Analysis {
  walk: Walk
  statement: Statement
  /** Where calls marked `@__PURE__` start. */
  pureCalls: ReadonlySet<number>
  /** Top-level names that always hold a primitive, which can be coerced without running code. */
  primitives: Set<string>
  /** Top-level names that always hold a function or object of this module's making, with no accessors. */
  plainObjects: Set<string>
  /** Globals that a `typeof` test has shown to exist here. */
  guarded: string[]
}

function globalNameOf({ walk }: Analysis, node: Node): string {
  return node.type === 'Identifier' && isUndeclared(walk, node.name) ? node.name : ''
}

/** Leaves the question to the linker, by a flag on the site at `node`. */
function deferToLinker({ walk, statement }: Analysis, node: Node, kind: number, flag: number): boolean {
  const { data } = walk.sites
  let low = statement.firstSite / SITE_SIZE
  let high = statement.endSite / SITE_SIZE - 1
  while (low < high) {
    const middle = (low + high) >> 1
    if (siteStart(data, middle * SITE_SIZE) < node.start) low = middle + 1
    else high = middle
  }
  const at = low * SITE_SIZE
  if (at >= statement.endSite || siteStart(data, at) !== node.start || siteEnd(data, at) !== node.end)
    return false
  if (siteKind(data, at) !== kind) return false
  data[at] |= flag
  return true
}

/** Whether an expression that is pure gives a primitive. Symbols and big integers, which can throw, do not count. */
export function isPrimitive(analysis: Analysis, node: Node): boolean {
  switch (node.type) {
    case 'Literal':
      return !('regex' in node || 'bigint' in node)
    case 'TemplateLiteral':
    case 'BinaryExpression':
    case 'UnaryExpression':
      return true
    case 'Identifier':
      if (analysis.primitives.has(node.name) || PRIMITIVE_GLOBALS.has(globalNameOf(analysis, node)))
        return true
      return constantOf(analysis.walk, node) !== UNKNOWN
    case 'ConditionalExpression':
      return isPrimitive(analysis, node.consequent) && isPrimitive(analysis, node.alternate)
    case 'CallExpression':
      return node.callee.type === 'MemberExpression' && globalNameOf(analysis, node.callee.object) === 'Math'
    case 'MemberExpression': {
      const isNumber =
        ['Math', 'Number'].includes(globalNameOf(analysis, node.object)) &&
        /^[A-Z]/.test(propertyOf(node) ?? '')
      return isNumber || constantOf(analysis.walk, node) !== UNKNOWN
    }
    default:
      return false
  }
}

function isPurePrimitive(analysis: Analysis, node: Node | null): boolean {
  return node === null || (isPrimitive(analysis, node) && isPure(analysis, node))
}

function isPureKey(analysis: Analysis, { key, computed }: { key: Node; computed: boolean }): boolean {
  if (!computed || isPurePrimitive(analysis, key)) return true
  return key.type === 'MemberExpression' && globalNameOf(analysis, key.object) === 'Symbol' && !key.computed
}

function isPureMember(analysis: Analysis, node: NodeOf<'MemberExpression'>): boolean {
  const property = propertyOf(node)
  if (property === undefined) return false
  const { object } = node
  const define = findDefine(analysis.walk, node, property)
  if (define) return !define.text.includes('(', 1)
  if (isImportMeta(object) || isPrimitive(analysis, node)) return true
  // A polyfill may add to the standard objects.
  analysis.statement.flags |= StatementFlag.ReadsState
  if (STANDARD_OBJECTS.has(globalNameOf(analysis, object))) return true
  if (object.type === 'MemberExpression' && propertyOf(object) === 'prototype') {
    return STANDARD_OBJECTS.has(globalNameOf(analysis, object.object)) && !PROTOTYPE_GETTERS.has(property)
  }
  if (property === 'prototype' && object.type === 'Identifier' && analysis.plainObjects.has(object.name))
    return true
  return deferToLinker(analysis, node, SiteKind.Member, SiteFlag.MustBeNamespace)
}

function isPureConstruction(analysis: Analysis, name: string, args: Node[]): boolean {
  const [first] = args
  if (ERRORS.has(name)) return args.every((arg) => isPurePrimitive(analysis, arg))
  if (first === undefined)
    return COLLECTIONS.has(name) || TYPED_ARRAYS.has(name) || name === 'Array' || name === 'Object'
  if (args.length > 1) return false
  if (first.type !== 'ArrayExpression') {
    return (
      (TYPED_ARRAYS.has(name) || name === 'Array') &&
      first.type === 'Literal' &&
      Number.isInteger(first.value)
    )
  }
  if (TYPED_ARRAYS.has(name)) return first.elements.every((element) => isPurePrimitive(analysis, element))
  const isEntries = name === 'Map' && first.elements.every((entry) => entry?.type === 'ArrayExpression')
  return (name === 'Set' || isEntries) && isPure(analysis, first)
}

function isPureStandardCall(analysis: Analysis, callee: Node, args: Node[]): boolean {
  const object = globalNameOf(analysis, callee.type === 'MemberExpression' ? callee.object : callee)
  const path = callee.type === 'MemberExpression' ? `${object}.${propertyOf(callee)}` : object
  if (path === 'Symbol' || path === 'Symbol.for' || (object === 'Math' && path !== 'Math.random')) {
    return args.every((arg) => isPurePrimitive(analysis, arg))
  }
  if (args.length !== 1) return false
  if (path === 'Object.create') return constantOf(analysis.walk, args[0]) === null
  const isFresh = args[0].type === 'ObjectExpression' || args[0].type === 'ArrayExpression'
  return path === 'Object.freeze' && isFresh && isPure(analysis, args[0])
}

function isPureCall(analysis: Analysis, node: NodeOf<'CallExpression' | 'NewExpression'>): boolean {
  const { callee, arguments: args } = node
  const isMarked = analysis.pureCalls.has(node.start)
  if (!isMarked && node.type === 'NewExpression')
    return isPureConstruction(analysis, globalNameOf(analysis, callee), args)
  if (!isMarked && isPureStandardCall(analysis, callee, args)) return true
  // A call that may be dropped still sees whatever has happened before it.
  analysis.statement.flags |= StatementFlag.ReadsState
  if (isMarked) return args.every((arg) => isPure(analysis, arg))
  const kind = callee.type === 'MemberExpression' ? SiteKind.Member : SiteKind.Name
  return (
    args.every((arg) => isPure(analysis, arg)) &&
    deferToLinker(analysis, callee, kind, SiteFlag.MustBePureFunction)
  )
}

/** `static { this.x = 1 }`, which lowering makes of static fields, changes only the class. */
function setsOwnProperty(analysis: Analysis, statement: Node): boolean {
  const expression = statement.type === 'ExpressionStatement' ? statement.expression : undefined
  if (expression?.type !== 'AssignmentExpression' || expression.operator !== '=') return false
  const { left, right } = expression
  const isOwn = left.type === 'MemberExpression' && !left.computed && left.object.type === 'ThisExpression'
  return isOwn && isPure(analysis, right)
}

function isPureClass(analysis: Analysis, node: NodeOf<'ClassDeclaration' | 'ClassExpression'>): boolean {
  const { superClass } = node
  if (superClass && (!isPure(analysis, superClass) || isPrimitive(analysis, superClass))) return false
  return node.body.body.every((member) => {
    if (member.type === 'StaticBlock')
      return member.body.every((statement) => isPlainObject(node) && setsOwnProperty(analysis, statement))
    if (member.type === 'TSIndexSignature' || !isPureKey(analysis, member)) return false
    return !member.static || !member.value || isPure(analysis, member.value)
  })
}

/** Whether assigning to a property of this value, or of its prototype, runs no code. */
export function isPlainObject(node: Node): boolean {
  switch (node.type) {
    case 'FunctionDeclaration':
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      return true
    case 'ClassDeclaration':
    case 'ClassExpression':
      return (
        !node.superClass && node.body.body.every((member) => !('kind' in member) || member.kind !== 'set')
      )
    case 'ObjectExpression':
      return node.properties.every((property) => {
        if (property.type !== 'Property' || property.kind !== 'init') return false
        const { key } = property
        return !['__proto__', 'prototype'].includes(
          key.type === 'Identifier' ? key.name : String((key as NodeOf<'Literal'>).value),
        )
      })
    default:
      return false
  }
}

/** The global that `test` shows to exist when it is `truth`, as `typeof window !== 'undefined'` does. */
function guardOf(analysis: Analysis, test: Node, truth: boolean): string {
  if (
    test.type !== 'BinaryExpression' ||
    test.left.type !== 'UnaryExpression' ||
    test.left.operator !== 'typeof'
  )
    return ''
  const type = constantOf(analysis.walk, test.right)
  if (typeof type !== 'string' || !/^[=!]==?$/.test(test.operator)) return ''
  const isThatType = (test.operator[0] === '=') === truth
  return isThatType === (type !== 'undefined') ? globalNameOf(analysis, test.left.argument) : ''
}

function isPureBranch(analysis: Analysis, test: Node, truth: boolean, branch: Node | null): boolean {
  if (!branch || truthOf(analysis.walk, test) === !truth) return true
  analysis.guarded.push(guardOf(analysis, test, truth))
  const result = isPure(analysis, branch)
  analysis.guarded.pop()
  return result
}

function isPureName(analysis: Analysis, node: NodeOf<'Identifier'>, mayBeMissing: boolean): boolean {
  const name = globalNameOf(analysis, node)
  if (!name || STANDARD_OBJECTS.has(name) || STANDARD_VALUES.has(name) || isPrimitive(analysis, node))
    return true
  analysis.statement.flags |= StatementFlag.ReadsState
  return mayBeMissing || analysis.guarded.includes(name)
}

function isPureBinary(analysis: Analysis, node: NodeOf<'BinaryExpression'>): boolean {
  const { operator, left, right } = node
  if (operator === 'in' || operator === 'instanceof') return false
  const isNullTest = (operator === '==' || operator === '!=') && constantOf(analysis.walk, right) === null
  const coerces = operator !== '===' && operator !== '!==' && !isNullTest
  const isSafe = coerces ? isPurePrimitive : isPure
  return isSafe(analysis, right) && isSafe(analysis, left)
}

export function isPure(analysis: Analysis, node: Node): boolean {
  switch (node.type) {
    case 'Literal':
    case 'FunctionDeclaration':
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
    case 'ThisExpression':
    case 'MetaProperty':
    case 'EmptyStatement':
      return true
    case 'Identifier':
      return isPureName(analysis, node, false)
    case 'VariableDeclarator':
      return node.id.type === 'Identifier' && (!node.init || isPure(analysis, node.init))
    case 'ExpressionStatement':
    case 'ChainExpression':
      return isPure(analysis, node.expression)
    case 'BlockStatement':
      return node.body.length === 0
    case 'TemplateLiteral':
      return node.expressions.every((expression) => isPurePrimitive(analysis, expression))
    case 'SequenceExpression':
      return node.expressions.every((expression) => isPure(analysis, expression))
    case 'ArrayExpression':
      return node.elements.every((element) => !element || isPure(analysis, element))
    case 'ObjectExpression':
      return node.properties.every(
        (property) =>
          property.type === 'Property' && isPureKey(analysis, property) && isPure(analysis, property.value),
      )
    case 'UnaryExpression':
      if (node.operator === 'typeof' && node.argument.type === 'Identifier')
        return isPureName(analysis, node.argument, true)
      if (node.operator === 'delete') return false
      return (/^[-+~]$/.test(node.operator) ? isPurePrimitive : isPure)(analysis, node.argument)
    case 'BinaryExpression':
      return isPureBinary(analysis, node)
    case 'LogicalExpression':
      if (node.operator === '??') return isPure(analysis, node.right) && isPure(analysis, node.left)
      return (
        isPureBranch(analysis, node.left, node.operator === '&&', node.right) && isPure(analysis, node.left)
      )
    case 'ConditionalExpression':
    case 'IfStatement':
      return (
        isPure(analysis, node.test) &&
        isPureBranch(analysis, node.test, true, node.consequent) &&
        isPureBranch(analysis, node.test, false, node.alternate)
      )
    case 'MemberExpression':
      return isPureMember(analysis, node)
    case 'CallExpression':
    case 'NewExpression':
      return isPureCall(analysis, node)
    case 'ClassDeclaration':
    case 'ClassExpression':
      return isPureClass(analysis, node)
    default:
      return false
  }
}

/** The symbol of `Thing` where all that a statement does is `Thing.x = ...` or `Thing.prototype.x = ...`; else -1. */
export function ownerOf(analysis: Analysis, node: Node): number {
  if (node.type !== 'ExpressionStatement' || node.expression.type !== 'AssignmentExpression') return -1
  const { operator, left, right } = node.expression
  if (operator !== '=' || left.type !== 'MemberExpression') return -1
  const property = propertyOf(left)
  const { object } = left
  const owner =
    object.type === 'MemberExpression' && propertyOf(object) === 'prototype' ? object.object : object
  if (owner.type !== 'Identifier' || !analysis.plainObjects.has(owner.name)) return -1
  if (
    property === undefined ||
    property === '__proto__' ||
    (property === 'prototype' && !isPlainObject(right))
  ) {
    analysis.plainObjects.delete(owner.name)
    return -1
  }
  return isPure(analysis, right) ? analysis.walk.names.get(owner.name)!.symbol : -1
}
