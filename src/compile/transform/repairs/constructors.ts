// Parameter properties, and fields where `useDefineForClassFields` is off, become assignments in the constructor.
// OXC puts them before `super()` unless that is a plain statement, and lets the constructor's variables hide the
// names that a field reads (oxc-project/oxc#7730). Such a class is given its assignments here:
//
//   open = true                          open; #init() { this.open = true }
//   constructor(public id) {       →     constructor(id) {
//     const self = super()                 const self = (super(), this.id = id, this.#init(), this)
import type { Class, MethodDefinition, Node, PropertyDefinition } from 'oxc-parser'
import { boundNames, lexicalNames, variablesIn, varNames } from '../bindings.ts'
import type { Part } from '../rewrite.ts'
import { childPath, closest, findAll, isClass, keyNameOf, ownsThis, type Path } from '../syntax-tree.ts'
import { addAtStart, type Editor, freshName, parenthesize, refuse, type Repair, replace } from './repair.ts'

const CONSTRUCTOR = /constructor/g
const MODIFIER = /\b(?:public|private|protected|readonly|override)\b/

/** The `super()` calls that belong to this constructor. */
export function superCallsOf(constructor: Path): Path[] {
  return findAll(
    constructor,
    (path) =>
      path.node.type === 'CallExpression' &&
      path.node.callee.type === 'Super' &&
      closest(path, ownsThis)?.node === constructor.node,
  )
}

export function constructorOf({ body }: Class): MethodDefinition | undefined {
  return body.body.find(
    (member): member is MethodDefinition =>
      member.type === 'MethodDefinition' && member.kind === 'constructor' && member.value.body !== null,
  )
}

function isPlainStatement({ node, parent }: Path, body: Node): boolean {
  return (
    parent!.node.type === 'ExpressionStatement' &&
    parent!.node.start === node.start &&
    parent!.parent!.node === body
  )
}

function readsAny(path: Path, fields: PropertyDefinition[], names: string[]): boolean {
  return fields.some(({ value }) =>
    variablesIn(childPath(path, 'value', value!)).some(({ node }) => names.includes(node.name)),
  )
}

/** Moves the field's value into a method, which has the same `this` and `super`, and gives the call. */
function moveValue(editor: Editor, field: PropertyDefinition): string {
  const { key, value } = field
  const method = `#${freshName(editor, 'init')}`
  const isName = key.type === 'PrivateIdentifier' || (key.type === 'Identifier' && !field.computed)
  if (keyNameOf(field) === undefined && key.type !== 'Identifier' && key.type !== 'MemberExpression') {
    const note = 'Put the key in a constant before the class, and write that in the brackets.'
    refuse(editor, key, 'Cannot move a field with a computed key into this constructor', note)
  }
  const target: Part[] = isName ? ['this.', key] : ['this[', key, ']']
  const head = { start: field.start, end: key.end }
  replace(editor, field, head, field.computed ? ']' : '', `;${method}(){`, ...target, '=(', value!, ')}')
  return `this.${method}()`
}

/** Makes plain parameters of the parameter properties, and gives their assignments. */
function unwrapProperties(editor: Editor, owner: Class, params: Node[]): string[] {
  const names = params.flatMap((param) => {
    if (param.type !== 'TSParameterProperty') return []
    const decorators = param.decorators.filter(({ start }) => start >= param.start)
    replace(editor, param, ...decorators.flatMap((decorator) => [decorator, ' ']), param.parameter)
    return boundNames(param)
  })
  if (editor.tsOptions.useDefineForClassFields !== false)
    addAtStart(editor, owner.body, `${names.join(';')};`)
  return names.map((name) => `this.${name}=${name}`)
}

export const constructorAssignments: Repair = {
  clue: ({ isTypeScript, tsOptions }, code) =>
    isTypeScript &&
    (tsOptions.useDefineForClassFields === false || (code.includes('super') && MODIFIER.test(code))) &&
    CONSTRUCTOR,
  visit(path, editor) {
    const { node } = path
    const constructor = isClass(node) && constructorOf(node)?.value
    if (!constructor) return
    const { params } = constructor
    const body = constructor.body!
    const fields = node.body.body.filter(
      (member): member is PropertyDefinition =>
        editor.tsOptions.useDefineForClassFields === false &&
        member.type === 'PropertyDefinition' &&
        !member.static &&
        member.value !== null,
    )
    if (fields.length === 0 && !params.some(({ type }) => type === 'TSParameterProperty')) return
    const calls = superCallsOf(childPath(path, 'value', constructor))
    const locals = [...params.flatMap(boundNames), ...lexicalNames(body.body), ...varNames(body)]
    if (calls.every((call) => isPlainStatement(call, body)) && !readsAny(path, fields, locals)) return

    const steps = [
      ...unwrapProperties(editor, node, params),
      ...fields.map((field) => moveValue(editor, field)),
    ]
    if (!node.superClass) addAtStart(editor, body, `${steps.join()};`)
    for (const call of calls) parenthesize(editor, call, call.node, `,${steps.join()},this`)
  },
}
