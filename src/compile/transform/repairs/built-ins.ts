// Lowered code and the built-ins: those that it calls by name, and those that only the real syntax leads to.
import type { Node } from 'oxc-parser'
import { boundNames, scopeOf, variablesIn } from '../bindings.ts'
import { keyNameOf, type Path } from '../syntax-tree.ts'
import type { Lowering } from '../target.ts'
import {
  type Editor,
  freshName,
  parenthesize,
  type Repair,
  replace,
  replaceVariable,
  useHelper,
} from './repair.ts'
import { isLoweredAsync, lowersFunctions } from './super.ts'

/** The globals that OXC's output names in place of this node. */
function globalsFor(node: Node, lowering: Lowering): string[] {
  if (node.type === 'PrivateIdentifier') return lowering.has('classes') ? ['WeakMap', 'WeakSet'] : []
  if (node.type === 'Literal') return 'regex' in node && lowering.has('regExps') ? ['RegExp'] : []
  return 'operator' in node && String(node.operator).startsWith('**') && lowering.has('exponents')
    ? ['Math']
    : []
}

function rename(editor: Editor, scope: Path, name: string): void {
  const fresh = freshName(editor, name)
  for (const variable of variablesIn(scope)) {
    if (variable.node.name === name && scopeOf(variable, name)?.node === scope.node)
      replaceVariable(editor, variable, fresh)
  }
  if (scope.node.type !== 'Program') return
  for (const statement of scope.node.body) {
    const names = statement.type === 'ExportNamedDeclaration' ? boundNames(statement) : []
    if (!names.includes(name)) continue
    const list = names.map((other) => (other === name ? `${fresh} as ${name}` : other))
    replace(editor, statement, Reflect.get(statement, 'declaration'), `;export{${list.join()}};`)
  }
}

const renamed = new WeakMap<Node, string[]>()

/** `#a` becomes `new WeakMap()` even where `WeakMap` is a variable of the module. That variable is renamed. */
export const hiddenGlobals: Repair = {
  clue({ lowering }, code) {
    const clues = [
      lowering.has('classes') && /\bWeak(?:Map|Set)\b/.test(code) && '#',
      lowering.has('regExps') && /\bRegExp\b/.test(code) && '/',
      lowering.has('exponents') && /\bMath\b/.test(code) && '\\*\\*',
    ].filter(Boolean)
    return clues.length > 0 && new RegExp(clues.join('|'), 'g')
  },
  visit(path, editor) {
    for (const name of globalsFor(path.node, editor.lowering)) {
      for (let scope = scopeOf(path, name); scope; scope = scopeOf(scope, name)) {
        const names = renamed.get(scope.node) ?? []
        if (!names.includes(name)) rename(editor, scope, name)
        renamed.set(scope.node, [...new Set([...names, name])])
      }
    }
  },
}

function isInspected({ key, parent }: Path): boolean {
  const holder = parent!.node
  const member = key === 'object' ? holder : key === 'arguments' && Reflect.get(holder, 'callee')
  if (!member || member.type !== 'MemberExpression') return false
  const name = keyNameOf({ key: member.property, computed: member.computed }) ?? ''
  return (key === 'object' ? ['constructor', '__proto__', 'prototype'] : ['getPrototypeOf']).includes(name)
}

/**
 * `Object.getPrototypeOf(async function () {}).constructor` is the only way to `AsyncFunction`, with which Alpine
 * compiles its expressions. The browser is asked for the real thing, and the lowered one serves if it has none.
 */
export const asyncConstructors: Repair = {
  clue: ({ lowering }) => lowersFunctions(lowering) && /\basync\b/g,
  visit(path, editor) {
    const { node } = path
    if (!isLoweredAsync(node, editor.lowering) || !isInspected(path)) return
    if (node.body!.type !== 'BlockStatement' || node.body!.body.length > 0) return
    const helper = useHelper(
      editor,
      'native',
      (name) => `function ${name}(text){try{return ${name}.constructor("return "+text)()}catch(error){}}`,
    )
    parenthesize(editor, path, `${helper}("async function${node.generator ? '*' : ''}(){}")||(`, node, ')')
  },
}
