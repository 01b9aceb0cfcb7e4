// Rollup's plugins turn JSON, CSS, text or a component into a module without saying so.
import type { Node } from 'oxc-parser'
import type { ScriptLoader } from '../pipeline/source.ts'
import { parseScript } from './parse.ts'

/** Only saves parsing: no module lacks these words, or starts as markup does. */
const MAY_BE_MODULE = /^(?!\s*<)[^]*?\b(?:exports?|import)\b/

/** Whether a text parses as a script, and imports or exports something. */
export function isModuleText(text: string): boolean {
  return MAY_BE_MODULE.test(text) && (bodyOf(text, 'tsx') ?? bodyOf(text, 'ts') ?? []).some(importsOrExports)
}

export function isScriptText(text: string): boolean {
  return bodyOf(text, 'js') !== undefined
}

function bodyOf(text: string, language: ScriptLoader): Node[] | undefined {
  try {
    return parseScript('', text, language).body
  } catch {
    return undefined
  }
}

function importsOrExports(node: Node): boolean {
  if (node.type === 'ImportDeclaration' || node.type.startsWith('Export')) return true
  if (node.type !== 'ExpressionStatement' || node.expression.type !== 'AssignmentExpression') return false
  let target: Node = node.expression.left
  if (target.type !== 'MemberExpression') return false
  while (target.type === 'MemberExpression') target = target.object
  return target.type === 'Identifier' && (target.name === 'module' || target.name === 'exports')
}
