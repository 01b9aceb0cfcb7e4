// A lowered class keeps its private names, its computed keys and itself in `var`s around it, so the classes that a
// loop or a parameter's default makes would share them (oxc-project/oxc#7730). Each gets a function of its own.
import type { Class, Program } from 'oxc-parser'
import { closest, findAll, isClass, isFunction, ownsThis, type Path } from '../syntax-tree.ts'
import { parenthesize, refuseLowering, type Repair, replace } from './repair.ts'

/** Whether lowering leaves a part of the class outside it. */
export function spillsOut({ body }: Class): boolean {
  return body.body.some((member) => {
    if (member.type === 'StaticBlock') return true
    if (member.type === 'PropertyDefinition' && (member.static || member.computed)) return true
    return 'key' in member && member.key.type === 'PrivateIdentifier'
  })
}

function isRepeatedInOneScope(path: Path): boolean {
  const found = closest(
    path.parent,
    (outer) =>
      isFunction(outer.node) ||
      ownsThis(outer) ||
      outer.key === 'params' ||
      /^(?:For|While|DoWhile)/.test(outer.node.type),
  )
  return found !== undefined && !isFunction(found.node) && (found.key === 'params' || !ownsThis(found))
}

/** A top-level `using` turns each class declaration into `var A = class`, and its static fields then miss `A`. */
function hasTopLevelUsing({ body }: Program): boolean {
  return body.some((node) => node.type === 'VariableDeclaration' && node.kind.endsWith('using'))
}

export const repeatedClasses: Repair = {
  clue: ({ lowering }, code) => lowering.has('classes') && /static|[#\]]/.test(code) && /\bclass[\s{</]/g,
  visit(path, editor) {
    const { node } = path
    if (!isClass(node) || !spillsOut(node)) return
    const isTopLevel = path.key === 'declaration' || path.parent!.node.type === 'Program'
    if (isTopLevel ? !node.id || !hasTopLevelUsing(editor.program) : !isRepeatedInOneScope(path)) return
    const [pause] = findAll(
      path,
      (inner) => inner.node.type === 'AwaitExpression' || inner.node.type === 'YieldExpression',
      (inner) => !isFunction(inner),
    )
    if (pause) {
      const what = '"await" or "yield" in the keys or the base of this class'
      return refuseLowering(
        editor,
        pause.node,
        what,
        'Put the value in a constant before the class',
        'es2022',
      )
    }
    if (node.type === 'ClassExpression') return parenthesize(editor, path, '(()=>', node, ')()')
    const { name } = node.id!
    const parts = [`let ${name}=(()=>{`, node, `return ${name}})();`]
    const holder = path.parent!.node
    if (holder.type === 'ExportDefaultDeclaration')
      replace(editor, holder, ...parts, `export{${name} as default};`)
    else replace(editor, node, ...parts)
  },
}
