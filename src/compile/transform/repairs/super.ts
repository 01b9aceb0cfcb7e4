// Lowering moves code out of its class or method. OXC then rewrites `super.x`, `super.x = y` and `super.x()`, but
// no other use of `super`, and not `new.target` (oxc-project/oxc#7730, oxc-project/oxc#7171).
import type { MemberExpression, Node } from 'oxc-parser'
import type { Part } from '../rewrite.ts'
import {
  childPath,
  closest,
  contains,
  type FunctionNode,
  isClass,
  isFunction,
  ownsThis,
  type Path,
} from '../syntax-tree.ts'
import type { Lowering } from '../target.ts'
import { constructorOf, superCallsOf } from './constructors.ts'
import {
  addAtStart,
  type Editor,
  freshName,
  parenthesize,
  refuseLowering,
  type Repair,
  replace,
  useHelper,
} from './repair.ts'

export function isLoweredAsync(node: Node, lowering: Lowering): node is FunctionNode {
  return isFunction(node) && node.async && lowering.has(node.generator ? 'asyncGenerators' : 'asyncFunctions')
}

export function lowersFunctions(lowering: Lowering): boolean {
  return lowering.has('asyncFunctions') || lowering.has('asyncGenerators')
}

/** Whether the place is in an async function that is lowered, up to the owner of its `this`. */
function isInLoweredAsync(path: Path, lowering: Lowering): boolean {
  const found = closest(path, (outer) => isLoweredAsync(outer.node, lowering) || ownsThis(outer))
  return found !== undefined && isLoweredAsync(found.node, lowering)
}

function leavesClass({ node, parent }: Path): boolean {
  const member = parent!.node
  if (member.type === 'MethodDefinition') return member.key.type === 'PrivateIdentifier'
  return node.type === 'StaticBlock' || (member.type === 'PropertyDefinition' && member.static)
}

/** With `super()` among the constructor's parameters, the fields are set by a function outside the class. */
function isFieldSetOutside(owner: Path): boolean {
  const member = owner.parent!
  const classNode = member.parent?.parent?.node
  if (member.node.type !== 'PropertyDefinition' || member.node.static || !isClass(classNode!)) return false
  const constructor = constructorOf(classNode)?.value
  if (!constructor) return false
  const calls = superCallsOf(childPath(member, 'value', constructor))
  return calls.some(({ node }) => !contains(constructor.body!, node))
}

function isOddTarget({ key, parent }: Path): boolean {
  const holder = parent!.node
  if (holder.type === 'AssignmentExpression') return key === 'left' && holder.operator !== '='
  if (holder.type === 'Property') return key === 'value' && parent!.parent!.node.type === 'ObjectPattern'
  if (/^(?:AssignmentPattern|For(?:In|Of)Statement)$/.test(holder.type)) return key === 'left'
  return /^(?:UpdateExpression|ArrayPattern|RestElement)$/.test(holder.type)
}

/** `super.x` → the property `value` of an object that reads and writes `super.x` in the plain way. */
function assignThroughObject(editor: Editor, node: MemberExpression): void {
  const helper = useHelper(
    editor,
    'reference',
    (name) => `function ${name}(get,set,key){return{get value(){return get(key)},set value(v){set(key,v)}}}`,
  )
  const key: Part[] = node.computed ? ['(', node.property, ')'] : [JSON.stringify(node.property.name)]
  replace(editor, node, `${helper}(k=>super[k],(k,v)=>{super[k]=v},`, ...key, ').value')
}

export const movedSuper: Repair = {
  clue: ({ lowering }) => (lowering.has('classes') || lowersFunctions(lowering)) && /\bsuper\s*[.[/]/g,
  visit(path, editor) {
    const { node, key } = path
    if (node.type !== 'MemberExpression' || node.object.type !== 'Super') return
    const { lowering } = editor
    const owner = closest(path, ownsThis)
    const holder = path.parent!.node
    if (!owner) return
    if (lowering.has('classes') && isFieldSetOutside(owner)) {
      const what = '"super" in a field of a class that calls super() in a parameter'
      return refuseLowering(editor, node, what, 'Call super() in the body of the constructor', 'es2022')
    }
    if (!(lowering.has('classes') && leavesClass(owner)) && !isInLoweredAsync(path, lowering)) return
    const isCalled = key === 'callee' && holder.type === 'CallExpression'
    if (isOddTarget(path)) assignThroughObject(editor, node)
    else if (isCalled && holder.optional) replace(editor, node, node, '?.bind(this)')
    else if (key === 'tag' || (isCalled && holder.start !== node.start))
      replace(editor, node, node, '.bind(this)')
    else if (holder.type === 'UnaryExpression' && holder.operator === 'delete')
      refuseLowering(editor, holder, '"delete super"', 'Remove it, since it always throws', 'es2022')
  },
}

export const movedNewTarget: Repair = {
  clue: ({ lowering }) => (lowering.has('classes') || lowersFunctions(lowering)) && /\bnew\s*(?:\.|\/[/*])/g,
  visit(path, editor) {
    if (path.node.type !== 'MetaProperty' || path.node.meta.name !== 'new') return
    const owner = closest(path, ownsThis)?.node
    if (!owner) return
    const isConstructible = isFunction(owner) && owner.type !== 'ArrowFunctionExpression' && !owner.async
    if (!isConstructible) return parenthesize(editor, path, 'void 0')
    if (!isInLoweredAsync(path, editor.lowering)) return
    if (!contains(owner.body!, path.node)) {
      const what = '"new.target" in an async function in a parameter'
      return refuseLowering(editor, path.node, what, 'Move the function into the body', 'es2017')
    }
    const name = freshName(editor, 'newTarget')
    addAtStart(editor, owner.body!, `var ${name}=new.target;`)
    replace(editor, path.node, name)
  },
}
