import type { MagicString } from 'magic-string'
import type { NewExpression, Node, Program } from 'oxc-parser'
import type { CodeResult, PluginContext } from '../src/pipeline/plugin.ts'

/** A module's text and the edits to it, for the built-ins that rewrite expressions. */
export interface ScriptEditor {
  context: PluginContext
  id: string
  code: string
  program: Program
  text: MagicString
  /** Adds a statement before the module's own, or a function declaration after them. */
  addImport(statement: string): void
  addFunction(declaration: string): void
  /** A top-level name that the module does not use. */
  freshName(hint: string): string
}

const TRANSPARENT = new Set([
  'TSAsExpression',
  'TSSatisfiesExpression',
  'TSNonNullExpression',
  'TSTypeAssertion',
])

/** Calls `edit` on each node that `isWanted`, in the order of the code. Gives nothing if nothing changed. */
export async function editScript<Wanted extends Node>(
  context: PluginContext,
  code: string,
  id: string,
  isWanted: (node: Node) => node is Wanted,
  edit: (editor: ScriptEditor, node: Wanted, parent: Node) => void | Promise<void>,
): Promise<CodeResult | undefined> {
  const program = context.parse(code)
  const found = findNodes(program, isWanted)
  if (found.length === 0) return undefined

  const { MagicString } = await import('magic-string')
  const text = new MagicString(code)
  const firstStatement = program.body.find((statement) => !('directive' in statement && statement.directive))
  let names = 0
  const editor: ScriptEditor = {
    context,
    id,
    code,
    program,
    text,
    addImport: (statement) => void text.appendLeft(firstStatement?.start ?? 0, `;${statement};`),
    addFunction: (declaration) => void text.append(`\n${declaration}\n`),
    freshName(hint) {
      for (;;) {
        const name = `__volt_${hint}_${names++}`
        if (!code.includes(name)) return name
      }
    },
  }
  for (const [node, parent] of found) await edit(editor, node, parent)
  if (!text.hasChanged()) return undefined
  return { code: text.toString(), map: text.generateMap({ hires: 'boundary' }).toString() }
}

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
