// What small pieces of an ESTree syntax tree say.
import type { NewExpression, Node, Program } from 'oxc-parser'

const TRANSPARENT = new Set([
  'TSAsExpression',
  'TSSatisfiesExpression',
  'TSNonNullExpression',
  'TSTypeAssertion',
])

/** In the order of the code. */
export function findNodes<Wanted extends Node>(
  program: Program,
  isWanted: (node: Node) => node is Wanted,
): [node: Wanted, parent: Node][] {
  const found: [Wanted, Node][] = []
  const stack: Node[] = [program]
  for (let parent = stack.pop(); parent; parent = stack.pop()) {
    for (const value of Object.values(parent)) {
      if (typeof value !== 'object') continue
      for (const child of Array.isArray(value) ? value : [value]) {
        if (typeof child?.type !== 'string') continue
        if (isWanted(child)) found.push([child, parent])
        stack.push(child)
      }
    }
  }
  return found.sort(([a], [b]) => a.start - b.start)
}

/** The expression inside any type assertions. */
export function unwrap(node: Node): Node {
  while (TRANSPARENT.has(node.type) && 'expression' in node) node = node.expression as Node
  return node
}

/** `c` for both `c` and `a.b.c`. */
export function lastNameOf(expression: Node): string | undefined {
  const node = unwrap(expression)
  const name = node.type === 'MemberExpression' && !node.computed ? node.property : node
  return name.type === 'Identifier' ? name.name : undefined
}

/** `new URL(path, import.meta.url)`. */
export function isModuleUrl(node: Node): node is NewExpression {
  if (node.type !== 'NewExpression' || node.callee.type !== 'Identifier') return false
  return node.callee.name === 'URL' && isImportMeta(node.arguments[1], 'url')
}

/** The text of a string that has no variables in it. */
export function constantText(expression: Node): string | undefined {
  const parts = textParts(expression)
  return parts.length === 1 ? parts[0] : undefined
}

export function isImportMeta(node: Node | undefined, property: string): boolean {
  const member = node && unwrap(node)
  if (member?.type !== 'MemberExpression' || member.computed || member.property.name !== property)
    return false
  const object = unwrap(member.object)
  return object.type === 'MetaProperty' && object.meta.name === 'import'
}

/**
 * The constant text around the variables of a string, a template or a concatenation:
 * `'./' + name + '.js'` gives `['./', '.js']`, and a plain string gives one part.
 */
export function textParts(expression: Node): string[] {
  const node = unwrap(expression)
  if (node.type === 'Literal' && typeof node.value === 'string') return [node.value]
  if (node.type === 'TemplateLiteral') return node.quasis.map((quasi) => quasi.value.cooked ?? '')
  if (node.type !== 'BinaryExpression' || node.operator !== '+') return ['', '']
  const left = textParts(node.left)
  const [first, ...rest] = textParts(node.right)
  return [...left.slice(0, -1), left.at(-1) + first, ...rest]
}

/** Whether a comment in the call asks that its first argument be left alone. */
export function isIgnored(code: string, call: Node, argument: Node): boolean {
  return /@(?:vite|volt)-ignore|webpackIgnore:\s*true/.test(code.slice(call.start, argument.start))
}

/** The text of a string literal, of a template with nothing in it to evaluate, or of a sum of such. */
export function stringOf(node: Node | undefined): string | undefined {
  if (node?.type === 'Literal') return typeof node.value === 'string' ? node.value : undefined
  if (node?.type === 'BinaryExpression' && node.operator === '+') {
    const right = stringOf(node.right)
    const left = right === undefined ? undefined : stringOf(node.left)
    return left === undefined ? undefined : left + right
  }
  if (node?.type !== 'TemplateLiteral' || node.expressions.length > 0) return undefined
  return node.quasis[0].value.cooked ?? undefined
}

/** The name in `a.name` or `a['name']`. */
export function propertyOf(node: Node & { type: 'MemberExpression' }): string | undefined {
  const { property } = node
  if (!node.computed) return property.type === 'Identifier' ? property.name : undefined
  return property.type === 'Literal' && typeof property.value === 'string' ? property.value : undefined
}
