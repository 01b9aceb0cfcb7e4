// The one pass over a module's AST. It goes in the order of the text, so sites come out sorted.
import type { ArrowFunctionExpression, Class, Function as PlainFunction, Node } from 'oxc-parser'
import { propertyOf, stringOf } from '../../syntax/nodes.ts'
import { closeBranch, exitGuardOf, openBranch, openTest, type Test } from './branches.ts'
import { isChoice, visitChoosingCall } from './choices.ts'
import { noteExportStatement } from './commonjs-exports.ts'
import { knownTypeOf, truthOf } from './constants.ts'
import { findDefine, isImportMeta } from './defines.ts'
import { rewriteImport } from './mixed-module.ts'
import { closeParameters, noteArguments, openParameters } from './parameters.ts'
import {
  addImportSite,
  isConsoleMethod,
  noteTopLevelAwait,
  refuseDecorator,
  visitIdentifier,
  visitKeysOf,
  visitKnownCall,
  visitKnownMember,
  visitMainTest,
  visitNextMember,
  visitThis,
} from './references.ts'
import {
  type Body,
  closeScope,
  declareInner,
  declareLexical,
  declarePattern,
  declareVars,
  isUndeclared,
  markGlobal,
} from './scopes.ts'
import {
  declareLeakedFunction,
  isStrict,
  refuseSloppy,
  rewriteDelete,
  rewriteLeakedFunctions,
  rewriteOctal,
  rewriteRepeatedParameter,
  visitLabel,
} from './sloppy.ts'
import { SiteFlag, SiteKind, SymbolFlag } from './summary.ts'
import { flatKeysOf, noteMember, noteThen, noteUnused } from './usage.ts'
import { dropBranch, openDeclaration } from './variables.ts'
import { addSite, type Name, nameOf, replaceRange, type Walk } from './walk-state.ts'

type NodeOf<Type extends Node['type']> = Node & { type: Type }
type FunctionNode = PlainFunction | ArrowFunctionExpression

const LOOPS = new Set([
  'ForStatement',
  'ForInStatement',
  'ForOfStatement',
  'WhileStatement',
  'DoWhileStatement',
])

export function visit(walk: Walk, node: Node | null | undefined): void {
  if (!node) return
  switch (node.type) {
    case 'Identifier':
      return visitIdentifier(walk, node, 0)
    case 'Literal':
      if ('regex' in node)
        walk.hasRecentSyntax ||= /v/.test(node.regex.flags) || /\(\?[-ims]/.test(node.regex.pattern)
      else if (walk.isSloppy) rewriteOctal(walk, node)
      return
    case 'MemberExpression':
      return visitMember(walk, node, 0)
    case 'CallExpression':
      return visitCall(walk, node)
    case 'ExpressionStatement':
      noteUnused(walk, node.expression)
      if (walk.summary.format === 'cjs') noteExportStatement(walk, node.expression)
      return visit(walk, node.expression)
    case 'ChainExpression':
      return visit(walk, node.expression)
    case 'BinaryExpression':
      return visitBinary(walk, node)
    case 'LogicalExpression':
      return void visitCondition(walk, node)
    case 'AssignmentExpression':
      visitTarget(walk, node.left, SiteFlag.Writes)
      return visitValue(walk, node.right, node.left)
    case 'Property':
      if (node.computed || node.key.type === 'Literal') visitKey(walk, node)
      if (node.shorthand && node.value.type === 'Identifier')
        return visitIdentifier(walk, node.value, SiteFlag.Shorthand)
      return visit(walk, node.value)
    case 'ThisExpression':
      return visitThis(walk, node)
    case 'VariableDeclaration':
      return visitDeclaration(walk, node, false)
    case 'BlockStatement':
      return visitBlock(walk, node.body)
    case 'IfStatement':
    case 'ConditionalExpression':
      return void visitChoice(walk, node)
    case 'ReturnStatement':
      if (walk.functionDepth === 0) walk.needsCommonJs = true
      return visit(walk, node.argument)
    case 'UnaryExpression':
      return visitUnary(walk, node)
    case 'UpdateExpression':
      return visitTarget(walk, node.argument, SiteFlag.Writes)
    case 'ObjectExpression':
      return visitAll(walk, node.properties)
    case 'ArrayExpression':
      return visitAll(walk, node.elements)
    case 'SequenceExpression':
    case 'TemplateLiteral':
      return visitAll(walk, node.expressions)
    case 'FunctionDeclaration':
      return visitFunctionDeclaration(walk, node)
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      return void visitFunction(walk, node)
    case 'ClassDeclaration':
    case 'ClassExpression':
      return visitClass(walk, node)
    case 'NewExpression':
      walk.constructedStart = node.callee.start
      walk.borrowed = node.callee
      visit(walk, node.callee)
      return visitAll(walk, node.arguments)
    case 'TaggedTemplateExpression':
      visitCallee(walk, node.tag)
      return visit(walk, node.quasi)
    case 'AwaitExpression':
      if (walk.functionDepth === 0) noteTopLevelAwait(walk)
      return visit(walk, node.argument)
    case 'ThrowStatement':
    case 'SpreadElement':
    case 'YieldExpression':
      return visit(walk, node.argument)
    case 'ImportExpression':
      return visitDynamicImport(walk, node)
    case 'MetaProperty':
      if (isImportMeta(node)) addSite(walk, SiteKind.ImportMeta, node.start, node.end, -1)
      return
    default:
      return visitControlFlow(walk, node)
  }
}

function visitAll(walk: Walk, nodes: (Node | null)[]): void {
  for (let index = 0; index < nodes.length; index++) visit(walk, nodes[index])
}

function visitKey(walk: Walk, { key, computed }: { key: Node; computed: boolean }): void {
  if (computed) visit(walk, key)
  else if (walk.isSloppy && key.type === 'Literal' && /^0\d|\\\d/.test(key.raw!)) {
    replaceRange(walk, key.start, key.end, JSON.stringify(String(key.value)))
  }
}

/** Long sums lean left, so going down that side in a loop keeps the stack shallow. */
function visitBinary(walk: Walk, node: NodeOf<'BinaryExpression'>): void {
  if (node.left.type !== 'BinaryExpression') {
    if (visitMainTest(walk, node)) return
    visit(walk, node.left)
    const key = node.operator === 'in' ? stringOf(node.left) : undefined
    if (key !== undefined && visitKeysOf(walk, node.right, [key], SiteFlag.Asked)) return
    walk.borrowed = node.right
    return visit(walk, node.right)
  }
  const operands: Node[] = []
  let left: Node = node
  for (; left.type === 'BinaryExpression'; left = left.left) operands.push(left.right)
  visit(walk, left)
  visitAll(walk, operands.reverse())
}

function visitMember(walk: Walk, node: NodeOf<'MemberExpression'>, flags: number): void {
  const borrowed = walk.borrowed === node ? SiteFlag.Borrowed : 0
  noteMember(walk, node, flags)
  if (visitKnownMember(walk, node, flags | borrowed)) return
  visit(walk, node.object)
  if (node.computed) visit(walk, node.property)
  else if (!(flags & SiteFlag.Writes)) visitNextMember(walk, node, flags | borrowed)
}

function visitCallee(walk: Walk, callee: Node): void {
  if (callee.type === 'Identifier') visitIdentifier(walk, callee, SiteFlag.Called)
  else if (callee.type === 'MemberExpression') visitMember(walk, callee, SiteFlag.Called)
  else if (callee.type === 'ChainExpression') visitCallee(walk, callee.expression)
  else if (callee.type === 'FunctionExpression') visitFunction(walk, callee, 'global')
  else visit(walk, callee)
}

function visitCall(walk: Walk, node: NodeOf<'CallExpression'>): void {
  const { callee } = node
  if (callee.type === 'Identifier' && visitKnownCall(walk, node, callee)) return
  const isRequire = callee.type === 'Identifier' && callee.name === 'require' && isUndeclared(walk, 'require')
  if (isRequire && node.arguments.length === 1 && isChoice(node.arguments[0]))
    return visitChoosingCall(walk, 'require', callee, node.arguments[0], visitCondition)
  if (walk.defines.dropsConsole && isConsoleMethod(walk, callee))
    return replaceRange(walk, node.start, node.end, '(void 0)')
  if (callee.type === 'MemberExpression') noteThen(walk, callee, node.arguments)
  const catches = callee.type === 'MemberExpression' && propertyOf(callee) === 'catch' ? 1 : 0
  walk.tryDepth += catches
  visitCallee(walk, callee)
  if (callee.type === 'Identifier') noteArguments(walk, node)
  walk.tryDepth -= catches
  if (!walk.isSloppy || callee.type !== 'FunctionExpression') return visitAll(walk, node.arguments)
  // UMD hands its factory to a wrapper, which calls it with no `this`.
  for (const argument of node.arguments) {
    if (argument.type === 'FunctionExpression') visitFunction(walk, argument, 'factory')
    else visit(walk, argument)
  }
}

function visitDynamicImport(walk: Walk, node: NodeOf<'ImportExpression'>): void {
  if (!node.options && !node.phase && isChoice(node.source))
    return visitChoosingCall(
      walk,
      'dynamic',
      { start: node.start, end: node.start + 'import'.length },
      node.source,
      visitCondition,
    )
  const specifier = stringOf(node.source)
  if (specifier === undefined) {
    if (!node.phase) addSite(walk, SiteKind.ComputedImport, node.start, node.start + 'import'.length)
    return visitAll(walk, [node.source, node.options])
  }
  addImportSite(walk, 'dynamic', node, specifier, node.source)
  if (node.options) {
    walk.summary.records.at(-1)!.attributes = walk.summary.code.slice(node.options.start, node.options.end)
  }
}

function visitUnary(walk: Walk, node: NodeOf<'UnaryExpression'>): void {
  const { operator, argument } = node
  if (operator === 'delete') {
    if (argument.type === 'Identifier') rewriteDelete(walk, node, argument.name)
    else visitTarget(walk, argument, SiteFlag.Writes)
  } else if (operator === 'typeof' && argument.type === 'Identifier' && isUndeclared(walk, argument.name)) {
    const type = knownTypeOf(walk, argument)
    const isProbe = argument.name === 'require' || argument.name === 'global' || argument.name === 'exports'
    if (type) replaceRange(walk, node.start, node.end, `("${type}")`)
    // What the program asks about the host must get the host's answer.
    else if (isProbe && !findDefine(walk, argument, argument.name))
      markGlobal(walk, nameOf(walk, argument.name))
    else visit(walk, argument)
  } else visit(walk, argument)
}

/** Walks a test, and says whether it is truthy where that is known. */
function visitCondition(walk: Walk, node: Node): boolean | undefined {
  if (node.type === 'UnaryExpression' && node.operator === '!') {
    const truth = visitCondition(walk, node.argument)
    return truth === undefined ? undefined : !truth
  }
  if (node.type !== 'LogicalExpression') {
    visit(walk, node)
    return truthOf(walk, node)
  }
  const firstSite = walk.sites.length
  const left = visitCondition(walk, node.left)
  // The value of the left side at which the right one is skipped.
  const decisive = node.operator !== '&&'
  if (left === decisive) {
    dropBranch(walk, node.right)
    return left
  }
  const test = left === undefined && node.operator !== '??' ? openTest(walk, node.left, firstSite) : undefined
  const branch = test && openBranch(walk, node.right, test, !decisive)
  const right = visitCondition(walk, node.right)
  if (branch !== undefined) closeBranch(walk, branch)
  if (node.operator === '??') return undefined
  return left !== undefined || right === decisive ? right : undefined
}

/** Gives what is known of the test. */
function visitChoice(walk: Walk, node: NodeOf<'IfStatement' | 'ConditionalExpression'>): Test {
  const firstSite = walk.sites.length
  const test = visitCondition(walk, node.test) ?? openTest(walk, node.test, firstSite)
  visitBranch(walk, node.consequent, test, true)
  visitBranch(walk, node.alternate, test, false)
  return test
}

/** Code that runs when a test is `truth`. */
function visitBranch(walk: Walk, node: Node | null, test: Test, truth: boolean): void {
  if (!node) return
  if (node.type === 'FunctionDeclaration') refuseSloppy(walk, node, 'A function as the body of an "if"')
  if (test === !truth) return dropBranch(walk, node)
  const branch = typeof test === 'object' ? openBranch(walk, node, test, truth) : undefined
  visit(walk, node)
  if (branch !== undefined) closeBranch(walk, branch)
}

/** The left side of an assignment, a parameter, or what a declarator declares. */
function visitTarget(walk: Walk, node: Node | null, flags: number): void {
  switch (node?.type) {
    case 'Identifier':
      return visitIdentifier(walk, node, flags)
    case 'MemberExpression':
      return visitMember(walk, node, SiteFlag.Writes)
    case 'ChainExpression':
      return visitTarget(walk, node.expression, flags)
    case 'AssignmentPattern':
      visitTarget(walk, node.left, flags)
      return visitValue(walk, node.right, node.left)
    case 'RestElement':
      return visitTarget(walk, node.argument, flags)
    case 'ArrayPattern':
      for (const element of node.elements) visitTarget(walk, element, flags & ~SiteFlag.Shorthand)
      return
    case 'ObjectPattern':
      for (const property of node.properties) visitTarget(walk, property, flags & ~SiteFlag.Shorthand)
      return
    case 'Property':
      visitKey(walk, node)
      return visitTarget(walk, node.value, node.shorthand ? flags | SiteFlag.Shorthand : flags)
    default:
      return visit(walk, node)
  }
}

function visitValue(walk: Walk, value: Node | null, target: Node): void {
  const name = target.type === 'Identifier' ? walk.names.get(target.name) : undefined
  if (value && name && name.depth === 0 && name.symbol >= 0) visitValueOf(walk, value, name.symbol)
  else visit(walk, value)
}

/** A value that is given to a top-level symbol, from which a function or class may take its name. */
export function visitValueOf(walk: Walk, value: Node, symbol: number): void {
  const { type, start, end } = value
  if (value.type === 'Identifier') walk.copies.push([symbol, nameOf(walk, value.name).symbol])
  if (type !== 'FunctionExpression' && type !== 'ArrowFunctionExpression' && type !== 'ClassExpression') {
    return visit(walk, value)
  }
  if (!value.id) addSite(walk, SiteKind.NamedStart, start, start, symbol)
  if (value.type === 'ClassExpression') visitClass(walk, value as Class)
  else if (visitFunction(walk, value as FunctionNode)) walk.summary.symbolFlags[symbol] |= SymbolFlag.UsesThis
  if (!value.id) addSite(walk, SiteKind.NamedEnd, end, end, symbol)
}

export function visitDeclarator(walk: Walk, { id, init }: NodeOf<'VariableDeclarator'>, flags: number): void {
  visitTarget(walk, id, flags)
  if (!init || !visitKeysOf(walk, init, flatKeysOf(id), SiteFlag.Destructured)) visitValue(walk, init, id)
}

function visitDeclaration(walk: Walk, node: NodeOf<'VariableDeclaration'>, isLoopVariable: boolean): void {
  const flags = openDeclaration(walk, node, isLoopVariable)
  for (const declarator of node.declarations) visitDeclarator(walk, declarator, flags)
}

function visitStatements(walk: Walk, body: Body): void {
  const { code } = walk.summary
  let hasLeft: Test
  for (let index = 0; index < body.length; index++) {
    const statement = body[index]
    const isGuarded = index === 0 || code[body[index - 1].end - 1] === ';'
    walk.unguardedStart = isGuarded ? -1 : statement.start
    if (hasLeft) visitUnlessLeft(walk, statement, hasLeft)
    else if (statement.type !== 'IfStatement' || walk.functionDepth === 0) visit(walk, statement)
    else hasLeft = exitGuardOf(statement, visitChoice(walk, statement))
  }
}

/** A statement after `if (test) return`. What it declares is in scope all the same. */
function visitUnlessLeft(walk: Walk, statement: Node, test: Test): void {
  if (statement.type !== 'VariableDeclaration')
    return statement.type.endsWith('Declaration')
      ? visit(walk, statement)
      : visitBranch(walk, statement, test, false)
  const flags = openDeclaration(walk, statement, false)
  for (const declarator of statement.declarations) {
    if (test !== true && declarator.init?.type === 'Identifier') visitDeclarator(walk, declarator, flags)
    else {
      visitTarget(walk, declarator.id, flags)
      visitBranch(walk, declarator.init, test, false)
    }
  }
}

function visitBlock(walk: Walk, body: Body): void {
  const scope = walk.declared.length
  for (const statement of body) declareLexical(walk, statement, declareInner)
  visitStatements(walk, body)
  closeScope(walk, scope)
}

/** The body of a function, a static block or a CommonJS module, whose scope was opened at `scope`. */
export function visitBody(walk: Walk, body: Body, scope: number): void {
  for (const statement of body) {
    declareLexical(walk, statement, declareInner)
    declareVars(walk, statement, declareInner)
  }
  if (!walk.isSloppy) return visitStatements(walk, body)
  const leaked: Name[] = []
  const declareLeaked = (_: Walk, text: string): void => declareLeakedFunction(walk, text, scope, leaked)
  for (const statement of body) declareVars(walk, statement, () => {}, declareLeaked)
  visitStatements(walk, body)
  if (leaked.length > 0) rewriteLeakedFunctions(walk, leaked, body[0].start)
}

function visitFunctionDeclaration(walk: Walk, node: PlainFunction): void {
  visitIdentifier(walk, node.id!, SiteFlag.Declares)
  const name = nameOf(walk, node.id!.name)
  if (
    name.leaked &&
    name.depth === name.leaked.depth + 1 &&
    name.leaked.functionDepth === walk.functionDepth
  ) {
    name.leaked.ends.push(node.end)
  }
  const isTopLevel = name.depth === 0 && name.symbol >= 0
  const parameters = isTopLevel ? openParameters(walk, node, name.symbol) : undefined
  if (visitFunction(walk, node) && isTopLevel) walk.summary.symbolFlags[name.symbol] |= SymbolFlag.UsesThis
  if (parameters !== undefined) closeParameters(walk, node, parameters)
}

/** Says whether the function uses a `this` of its own. `sloppyThis` is `global` for one that is called on the spot. */
export function visitFunction(
  walk: Walk,
  node: FunctionNode,
  sloppyThis: Walk['thisValue'] = 'function',
): boolean {
  const { thisValue, usesThis, isSloppy, tryDepth, callee } = walk
  const { params, body } = node
  const scope = walk.declared.length
  const isArrow = node.type === 'ArrowFunctionExpression'
  if (isSloppy && body?.type === 'BlockStatement' && isStrict(body.body)) walk.isSloppy = false
  if (!isArrow) {
    walk.thisValue = walk.isSloppy ? sloppyThis : 'function'
    walk.callee = node
    walk.usesThis = false
  }
  walk.functionDepth++
  walk.tryDepth = sloppyThis === 'global' ? tryDepth : 0
  if (node.type === 'FunctionExpression' && node.id) {
    declareInner(walk, node.id.name)
    visitIdentifier(walk, node.id, SiteFlag.Declares)
  }
  for (const param of params) declarePattern(walk, param, declareInner)
  for (let index = 0; index < params.length; index++) {
    if (!walk.isSloppy || !rewriteRepeatedParameter(walk, params, index))
      visitTarget(walk, params[index], SiteFlag.Declares)
  }
  if (body?.type === 'BlockStatement') visitBody(walk, body.body, scope)
  else visit(walk, body)
  closeScope(walk, scope)
  const usesOwnThis = !isArrow && walk.usesThis
  if (!isArrow) walk.usesThis = usesThis
  if (--walk.functionDepth === 0 && (usesOwnThis || sloppyThis !== 'function'))
    walk.functionsWithThis.add(node)
  walk.thisValue = thisValue
  walk.isSloppy = isSloppy
  walk.tryDepth = tryDepth
  walk.callee = callee
  return usesOwnThis
}

function visitClass(walk: Walk, node: Class): void {
  const { thisValue, usesThis, isSloppy } = walk
  const scope = walk.declared.length
  walk.isSloppy = false
  if (node.decorators.length > 0) refuseDecorator(walk, node.decorators[0])
  if (node.id && node.type === 'ClassExpression') declareInner(walk, node.id.name)
  if (node.id) visitIdentifier(walk, node.id, SiteFlag.Declares)
  walk.borrowed = node.superClass ?? undefined
  visit(walk, node.superClass)
  for (const member of node.body.body) {
    if (member.type === 'TSIndexSignature') continue
    if (member.type !== 'StaticBlock') {
      if (member.decorators.length > 0 || member.type === 'AccessorProperty')
        refuseDecorator(walk, member.decorators[0] ?? member)
      if (member.computed) visit(walk, member.key)
    }
    const memberScope = walk.declared.length
    // An instance's field is evaluated later, as if in a function.
    const depth = member.type === 'PropertyDefinition' && !member.static ? 1 : 0
    walk.thisValue = 'function'
    walk.functionDepth += depth
    if (member.type === 'StaticBlock') visitBody(walk, member.body, memberScope)
    else visit(walk, member.value)
    closeScope(walk, memberScope)
    walk.functionDepth -= depth
    walk.thisValue = thisValue
  }
  closeScope(walk, scope)
  walk.usesThis = usesThis
  walk.isSloppy = isSloppy
}

function visitControlFlow(walk: Walk, node: Node): void {
  const scope = walk.declared.length
  const loops = LOOPS.has(node.type) ? 1 : 0
  walk.loopDepth += loops
  switch (node.type) {
    case 'ForStatement':
      declareLexical(walk, node.init, declareInner)
      visitAll(walk, [node.init, node.test, node.update, node.body])
      break
    case 'ForInStatement':
    case 'ForOfStatement':
      if (node.type === 'ForOfStatement' && node.await && walk.functionDepth === 0) noteTopLevelAwait(walk)
      declareLexical(walk, node.left, declareInner)
      if (node.left.type === 'VariableDeclaration') visitDeclaration(walk, node.left, true)
      else visitTarget(walk, node.left, SiteFlag.Writes)
      visitAll(walk, [node.right, node.body])
      break
    case 'WhileStatement':
      visitAll(walk, [node.test, node.body])
      break
    case 'DoWhileStatement':
      visitAll(walk, [node.body, node.test])
      break
    case 'SwitchStatement':
      visit(walk, node.discriminant)
      for (const branch of node.cases)
        for (const child of branch.consequent) declareLexical(walk, child, declareInner)
      for (const branch of node.cases) {
        visit(walk, branch.test)
        visitStatements(walk, branch.consequent)
      }
      break
    case 'TryStatement':
      walk.tryDepth++
      visit(walk, node.block)
      walk.tryDepth--
      visitAll(walk, [node.handler, node.finalizer])
      break
    case 'CatchClause':
      declarePattern(walk, node.param, declareInner)
      visitTarget(walk, node.param, SiteFlag.Declares)
      visit(walk, node.body)
      break
    case 'LabeledStatement':
      visitLabel(walk, node.label)
      visit(walk, node.body)
      break
    case 'BreakStatement':
    case 'ContinueStatement':
      visitLabel(walk, node.label)
      break
    // Only CommonJS gets here with these, and its `export` lists are empty.
    case 'ImportDeclaration':
      rewriteImport(walk, node)
      break
    case 'ExportNamedDeclaration':
      replaceRange(walk, node.start, node.end, ';')
      break
    case 'WithStatement':
      walk.needsCommonJs = true
      refuseSloppy(walk, { start: node.start, end: node.start + 'with'.length }, 'A "with" statement')
  }
  walk.loopDepth -= loops
  closeScope(walk, scope)
}
