import type { Node } from 'oxc-parser'
import { propertyOf } from '../../syntax/nodes.ts'
import type { ScriptOptions } from '../options.ts'
import { isUndeclared } from './scopes.ts'
import type { Walk } from './walk-state.ts'

export const UNKNOWN: unique symbol = Symbol('unknown')
export type Constant = string | number | boolean | null | undefined | typeof UNKNOWN

export interface Define {
  /** `['process', 'env', 'NODE_ENV']`, or `['import.meta', 'env']`. */
  path: string[]
  /** Safe to stand wherever a name could. */
  text: string
  value: Constant
  /** The names that the text mentions. */
  names: string[]
}

/** What the config has replaced in every module. */
export interface Defines {
  /** By the last part of the path, which is what a walk meets first. */
  byName: Map<string, Define[]>
  dropsConsole: boolean
  /** False where `process` and `global` are missing, so that code which reads them needs a stand-in. */
  hasNodeGlobals: boolean
}

const PLAIN_TEXT = /^(?:[a-z_$][\w$]*(?:\.[a-z_$][\w$]*)*|"(?:[^"\\]|\\.)*")$/i
const STRINGS = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/g
const MISSING_ENV: Define = { path: [], text: '(void 0)', value: undefined, names: [] }

function valueOfText(text: string): Constant {
  if (text === 'undefined' || text === 'void 0') return undefined
  if (/^'[^'\\]*'$/.test(text)) return text.slice(1, -1)
  if (/^[[{]/.test(text)) return UNKNOWN
  try {
    return JSON.parse(text) as Constant
  } catch {
    return UNKNOWN
  }
}

export function createDefines({ define: texts, dropConsole, hasNodeGlobals }: ScriptOptions): Defines {
  const byName = new Map<string, Define[]>()
  for (const [key, given] of Object.entries(texts)) {
    const path = key
      .replace(/^import\.meta\b/, '\0')
      .split('.')
      .map((part) => part.replace('\0', 'import.meta'))
    const text = given.trim() === 'undefined' ? 'void 0' : given.trim()
    const value = valueOfText(text)
    const names =
      value === UNKNOWN ? (text.replace(STRINGS, '').match(/(?<![.\w$])[a-z_$][\w$]*/gi) ?? []) : []
    const define: Define = { path, text: PLAIN_TEXT.test(text) ? text : `(${text})`, value, names }
    byName.set(path.at(-1)!, [define, ...(byName.get(path.at(-1)!) ?? [])])
  }
  return { byName, dropsConsole: dropConsole, hasNodeGlobals }
}

export function isImportMeta(node: Node): boolean {
  return node.type === 'MetaProperty' && node.meta.name === 'import'
}

function matches(walk: Walk, node: Node, path: string[], last: number): boolean {
  if (last > 0) {
    return (
      node.type === 'MemberExpression' &&
      propertyOf(node) === path[last] &&
      matches(walk, node.object, path, last - 1)
    )
  }
  if (node.type === 'Identifier') return node.name === path[0] && isUndeclared(walk, node.name)
  return path[0] === 'import.meta' && isImportMeta(node)
}

const ENV_PATH = ['import.meta', 'env']

/** The define that replaces the whole of an identifier or a member expression. */
export function findDefine(walk: Walk, node: Node, lastName: string): Define | undefined {
  const define = walk.defines.byName
    .get(lastName)
    ?.find(({ path }) => matches(walk, node, path, path.length - 1))
  if (define || node.type !== 'MemberExpression' || node.object.type !== 'MemberExpression') return define
  return matches(walk, node.object, ENV_PATH, 1) && !(lastName in Object.prototype) ? MISSING_ENV : undefined
}
