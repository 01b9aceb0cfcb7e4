// A function or class without a name takes that of its variable or property. Lowering moves it into a call, where
// it gets none, or that of a helper's variable (oxc-project/oxc#7730, "Infer name of class expressions").
import type { Class, Node } from 'oxc-parser'
import { mentions } from '../bindings.ts'
import { isClass, isFunction, keyNameOf, type Path } from '../syntax-tree.ts'
import { spillsOut } from './classes.ts'
import { addAtStart, type Editor, type Repair, replace, useHelper } from './repair.ts'
import { isLoweredAsync, lowersFunctions } from './super.ts'

const SET_NAME = '"@oxc-project/runtime/helpers/setFunctionName"'

function variableOf({ key, parent }: Path): Node | undefined {
  const holder = parent!.node
  if (holder.type === 'VariableDeclarator') return holder.id
  if (key !== 'right') return undefined
  if (holder.type === 'AssignmentPattern') return holder.left
  const names = holder.type === 'AssignmentExpression' && ['=', '||=', '&&=', '??='].includes(holder.operator)
  return names ? holder.left : undefined
}

/** Unset where a computed key gives the name. */
function inferredName(path: Path): string | undefined {
  const holder = path.parent!.node
  if (holder.type === 'ExportDefaultDeclaration') return 'default'
  if (path.key === 'value' && (holder.type === 'Property' || holder.type === 'PropertyDefinition'))
    return keyNameOf(holder)
  const variable = variableOf(path)
  return variable?.type === 'Identifier' ? variable.name : ''
}

function isMethod({ parent }: Path): boolean {
  const holder = parent!.node
  return (
    holder.type === 'MethodDefinition' ||
    (holder.type === 'Property' && (holder.method || holder.kind !== 'init'))
  )
}

function setNameHelper(editor: Editor): string {
  return useHelper(editor, 'setName', (name) =>
    editor.program.sourceType === 'module'
      ? `import ${name} from ${SET_NAME};`
      : `function ${name}(f,name){return require(${SET_NAME})(f,name)}`,
  )
}

/** From the inside, since static fields may read the name. */
function nameClass(editor: Editor, path: Path<Class>, name: string): void {
  const { node } = path
  if (name !== '' && variableOf(path) && !mentions(path, name)) {
    return replace(editor, { start: node.start, end: node.start + 'class'.length }, `class ${name} `)
  }
  const hasOwnName = node.body.body.some(
    (member) => member.type === 'MethodDefinition' && member.static && keyNameOf(member) === 'name',
  )
  if (!hasOwnName)
    addAtStart(editor, node.body, `static{${setNameHelper(editor)}(this,${JSON.stringify(name)})}`)
}

export const inferredNames: Repair = {
  clue: ({ lowering, keepsNames }, code) =>
    keepsNames &&
    (lowering.has('classes') || lowersFunctions(lowering)) &&
    /\b(?:class|async)\b/.test(code) &&
    /\b(?:class|function)\b|=>/g,
  visit(path, editor) {
    const { node } = path
    if (!(isFunction(node) || isClass(node)) || node.id || isMethod(path)) return
    const name = inferredName(path)
    if (name === undefined) return
    const lowersClasses = editor.lowering.has('classes')
    if (lowersClasses && isClass(node) && spillsOut(node)) return nameClass(editor, path as Path<Class>, name)
    const isField = path.key === 'value' && path.parent!.node.type === 'PropertyDefinition'
    const isMoved = (lowersClasses && isField) || isLoweredAsync(node, editor.lowering)
    if (isMoved && name !== '' && !node.type.endsWith('Declaration'))
      replace(editor, node, `/* @__PURE__ */${setNameHelper(editor)}(`, node, `,${JSON.stringify(name)})`)
  },
}
