// Lets the linker drop the exports of a CommonJS module that nobody reads:
//
//   exports.useState = function () { … }        a statement of its own, which lives only if `useState` is read
//
// That takes a module which uses `exports` by name only, and `module` only in `module.exports = require(…)`.
import type { Node } from 'oxc-parser'
import { propertyOf, stringOf } from '../../syntax/nodes.ts'
import type { CommonJsExports } from './facts.ts'
import { type Body, isUndeclared } from './scopes.ts'
import { SITE_SIZE, siteStart, type Statement, StatementFlag, StatementKind } from './summary.ts'
import { usedNamesOf } from './usage.ts'
import { createUsage, nameOf, type Range, type Walk } from './walk-state.ts'

export function followExports(walk: Walk): void {
  for (const text of ['exports', 'module']) nameOf(walk, text).usage = createUsage()
}

function memberOf(node: Node, object: string): string | undefined {
  const isOf =
    node.type === 'MemberExpression' && node.object.type === 'Identifier' && node.object.name === object
  return isOf ? propertyOf(node) : undefined
}

/** Notes `module.exports = require(…)` and the mark of a compiled ES module, which are no escapes. */
export function noteExportStatement(walk: Walk, expression: Node): void {
  if (expression.type === 'AssignmentExpression') {
    const { operator, left, right } = expression
    if (operator === '=' && memberOf(left, 'module') === 'exports') walk.forwarded.push(right)
  } else if (
    expression.type === 'CallExpression' &&
    memberOf(expression.callee, 'Object') === 'defineProperty'
  ) {
    const [target, key] = expression.arguments
    if (target?.type !== 'Identifier' || target.name !== 'exports' || stringOf(key) !== '__esModule') return
    walk.usedByName = target
    nameOf(walk, 'exports').usage!.written.push('__esModule')
  }
}

/** The names and the value in `exports.a = exports.b = value`. */
function assignmentOf(statement: Node): { names: string[]; value: Node } | undefined {
  if (statement.type !== 'ExpressionStatement') return undefined
  const names: string[] = []
  let value: Node = statement.expression
  while (value.type === 'AssignmentExpression' && value.operator === '=') {
    const name = memberOf(value.left, 'exports')
    if (name === undefined) break
    names.push(name)
    value = value.right
  }
  return names.length > 0 ? { names, value } : undefined
}

function isFunction({ type }: Node): boolean {
  return type === 'FunctionExpression' || type === 'ArrowFunctionExpression'
}

function isLiteral(node: Node): boolean {
  return node.type === 'Literal' || (node.type === 'UnaryExpression' && node.argument.type === 'Literal')
}

function isInert(walk: Walk, node: Node): boolean {
  if (node.type === 'Identifier') return !isUndeclared(walk, node.name)
  if (node.type !== 'ObjectExpression') return isLiteral(node) || isFunction(node)
  return node.properties.every(
    (each) => each.type === 'Property' && !each.computed && isInert(walk, each.value),
  )
}

/** The names that always hold a function that does not use `this`. */
function functionsWithoutThis(walk: Walk, body: Body): Set<string> {
  const names = new Set<string>()
  for (const node of body) {
    if (node.type !== 'FunctionDeclaration' || walk.functionsWithThis.has(node)) continue
    const { text, depth, isAssigned } = nameOf(walk, node.id!.name)
    if (depth === 1 && !isAssigned) names.add(text)
  }
  return names
}

function findIgnoringThis(walk: Walk, body: Body, written: string[]): Set<string> {
  const functions = functionsWithoutThis(walk, body)
  /** For each name, how many of its assignments may give it anything. */
  const doubts = new Map<string, number>()
  for (const name of written) doubts.set(name, (doubts.get(name) ?? 0) + 1)
  for (const statement of body) {
    const { names = [], value = statement } = assignmentOf(statement) ?? {}
    const ignoresThis =
      value.type === 'Identifier'
        ? functions.has(value.name)
        : isLiteral(value) || (isFunction(value) && !walk.functionsWithThis.has(value))
    if (ignoresThis) for (const name of names) doubts.set(name, doubts.get(name)! - 1)
  }
  return new Set(written.filter((name) => doubts.get(name) === 0))
}

/** Nothing where `exports` may be used as a whole. */
function describeExports(walk: Walk, body: Body): CommonJsExports | undefined {
  const [exports, module] = [nameOf(walk, 'exports'), nameOf(walk, 'module')]
  const [own, ofModule] = [exports.usage!, module.usage!]
  const forwards = walk.forwarded.flatMap((load) => walk.recordOf.get(load) ?? [])
  const isOnlyForwarded =
    !ofModule.escapes && ofModule.read.size === 0 && ofModule.written.length === forwards.length
  if (own.escapes || !isOnlyForwarded || exports.isInner || module.isInner || walk.summary.hasDirectEval)
    return undefined
  const ignoreThis = findIgnoringThis(walk, body, own.written)
  return {
    ...usedNamesOf(own),
    statements: [],
    ignoreThis: [...ignoreThis],
    mayUseThis: own.written.filter((name) => !ignoreThis.has(name)),
    forwards,
    setsEsModule: own.written.includes('__esModule'),
  }
}

/** Gives the module its statements: one for each export that can go, and one for each stretch of code between those. */
export function divideCommonJs(walk: Walk, body: Body): void {
  const { statements, sites } = walk.summary
  const exports = (walk.facts.commonJs = describeExports(walk, body))
  const add = ({ start, end }: Range, flags: number): Statement => {
    statements.push({
      kind: StatementKind.Code,
      flags,
      start,
      end,
      symbol: -1,
      firstSite: 0,
      endSite: sites.length,
    })
    return statements.at(-1)!
  }
  let stretch: Statement | undefined
  for (const node of body) {
    if ('directive' in node && node.directive) continue
    // Rewrites of sloppy code may have put declarations in front of the first statement.
    const assignment = exports && statements.length > 0 ? assignmentOf(node) : undefined
    if (assignment && isInert(walk, assignment.value)) {
      for (const name of assignment.names) exports!.statements.push([name, statements.length])
      add(node, 0)
      stretch = undefined
    } else if (stretch) stretch.end = node.end
    else stretch = add(node, StatementFlag.Effects)
  }
  if (statements.length === 0) add({ start: 0, end: 0 }, StatementFlag.Effects)
  let at = 0
  statements.forEach((statement, index) => {
    while (index > 0 && at < sites.length && siteStart(sites, at) < statement.start) at += SITE_SIZE
    statement.firstSite = at
    while (at < sites.length && siteStart(sites, at) <= statement.end) {
      if (siteStart(sites, at) === statements[index + 1]?.start) break
      at += SITE_SIZE
    }
    statement.endSite = at
  })
}
