// OXC lowers only TypeScript's experimental decorators (rolldown/rolldown#7327). It drops
// a standard one together with the field that it moves, and aborts the process on a static private `accessor`.
import type { Class, Decorator, Node } from 'oxc-parser'
import { childPath, findAll, isClass, keyNameOf, type Path } from '../syntax-tree.ts'
import { type Editor, freshName, lastCharacter, refuse, type Repair, replace } from './repair.ts'

const CLASS = /\bclass[\s{</]/g
/** No member's decorator follows a quote, `*` or `//`, as the `@` of a package's scope or a comment's tag does. */
const DECORATOR = /@(?<!["'`]@|\* ?@|\/\/ ?@)/
const ACCESSOR = /\baccessor\b/

const SETTING = '"experimentalDecorators": true in tsconfig.json, which holds for .ts, .tsx and .jsx files'

function decoratorsOf(node: Node): Decorator[] {
  const own = 'decorators' in node ? (node.decorators ?? []) : []
  const isMethod = node.type === 'MethodDefinition' || node.type === 'TSAbstractMethodDefinition'
  return isMethod ? [...own, ...node.value.params.flatMap(decoratorsOf)] : own
}

function survivesStripping({ isTypeScript, tsOptions }: Editor, owner: Node): boolean {
  if (owner.type === 'MethodDefinition') return owner.value.params.flatMap(decoratorsOf).length === 0
  if (owner.type !== 'PropertyDefinition' && owner.type !== 'AccessorProperty') return isClass(owner)
  return !owner.declare && !(isTypeScript && tsOptions.useDefineForClassFields === false)
}

export const standardDecorators: Repair = {
  clue: ({ tsOptions }, code) =>
    !tsOptions.experimentalDecorators && (DECORATOR.test(code) || ACCESSOR.test(code)) && CLASS,
  visit({ node }, editor) {
    if (!isClass(node)) return
    for (const owner of [node, ...node.body.body]) {
      if (editor.isForPlugin && survivesStripping(editor, owner)) continue
      const [decorator] = decoratorsOf(owner)
      if (decorator) {
        const note = `Set ${SETTING}, or compile this file with a Babel or SWC plugin that has enforce: 'pre'.`
        refuse(editor, decorator, 'Browsers cannot run standard decorators, and Volt cannot lower them', note)
      } else if (owner.type === 'AccessorProperty') {
        const note = `Write a getter and a setter, or set ${SETTING}.`
        refuse(editor, owner, 'Browsers cannot run "accessor" fields, and Volt cannot lower them', note)
      }
    }
  },
}

/** A variable at the top of the module. The decorators of a class run as soon as it is defined, so one is enough. */
function addVariable(editor: Editor, hint: string): string {
  const name = freshName(editor, hint)
  editor.appendix.push(`var ${name};`)
  return name
}

/** Decorators are applied after the class, where its private names are out of reach. */
function evaluateInClass(editor: Editor, path: Path<Class>, { expression, start, end }: Decorator): void {
  const inner = childPath(path, 'decorators', expression)
  if (findAll(inner, ({ node }) => node.type === 'PrivateIdentifier').length === 0) return
  const name = addVariable(editor, 'decorator')
  const brace = lastCharacter(path.node.body)
  replace(editor, { start, end }, `@(${name}) `)
  replace(editor, brace, `;static{${name}=`, expression, '}', brace)
}

/** TypeScript's `experimentalDecorators`. */
export const legacyDecorators: Repair = {
  clue: ({ tsOptions }, code) => tsOptions.experimentalDecorators === true && DECORATOR.test(code) && CLASS,
  visit(path, editor) {
    if (!isClass(path.node)) return
    for (const member of path.node.body.body) {
      const decorators = decoratorsOf(member)
      for (const decorator of decorators) evaluateInClass(editor, path as Path<Class>, decorator)
      // Where fields are assigned, OXC gives the decorator `null` for a key that it has to compute.
      if (decorators.length === 0 || member.type !== 'PropertyDefinition') continue
      const isComputed = keyNameOf(member) === undefined && member.key.type !== 'Identifier'
      if (isComputed && editor.tsOptions.useDefineForClassFields === false) {
        const note = 'Put the key in a constant before the class, and write that in the brackets.'
        refuse(editor, member.key, 'Cannot compile the computed key of a decorated field', note)
      }
    }
  },
}
