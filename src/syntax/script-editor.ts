import type { MagicString } from 'magic-string'
import type { Node, Program } from 'oxc-parser'
import type { CodeResult, PluginContext } from '../pipeline/plugin.ts'
import { findNodes } from './nodes.ts'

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
