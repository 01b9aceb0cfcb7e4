// What oxc-minify gets wrong. It is mended in each module, whose AST is at hand, and not in the chunk.
import type { CatchClause, Node, VariableDeclaration } from 'oxc-parser'
import {
  boundNames,
  declaredFunction,
  isVariable,
  scopeOf,
  varDeclarations,
  variablesIn,
} from '../bindings.ts'
import {
  childPath,
  closest,
  contains,
  findAll,
  isClass,
  isFunction,
  keyNameOf,
  ownsThis,
  type Path,
} from '../syntax-tree.ts'
import { namesReadBy } from './parameters.ts'
import { addAtStart, type Editor, freshName, type Repair, replace } from './repair.ts'

export function unpackInCatchBlock(editor: Editor, clause: CatchClause): void {
  const name = freshName(editor, 'error')
  replace(editor, clause, `catch(${name}){let `, clause.param!, `=${name};`, clause.body, '}')
}

/**
 * The names that `catch ({ a = b })` reads are taken to lie outside the scope of those that it declares, so `a` and
 * `b` may get one short name (oxc-project/oxc#24061). The pattern moves into the block.
 */
export const catchPatterns: Repair = {
  clue: () => /catch\s*(?:\/|\(\s*[[{/])/g,
  visit(path, editor) {
    const { node } = path
    if (node.type !== 'CatchClause' || !node.param) return
    if (namesReadBy(childPath(path, 'param', node.param)).length === 0) return
    unpackInCatchBlock(editor, node)
  },
}

/** `var a = 1, b` → `void 0,(a = 1)`, which can stand wherever the declaration did. */
function assignWithoutDeclaring(editor: Editor, { node, key }: Path<VariableDeclaration>): void {
  if (key === 'left') return replace(editor, node, ' ', node.declarations[0].id)
  const assignments = node.declarations.flatMap(({ id, init }) => (init ? [',(', id, '=(', init, '))'] : []))
  replace(editor, node, 'void 0', ...assignments, key === 'init' ? '' : ';')
}

/** The `try` statement around this one that lies in no other of the same function. */
function outermostTry(from: Path): Node {
  let found = from.node
  for (let path = from.parent; path && !isFunction(path.node) && !ownsThis(path); path = path.parent)
    if (path.node.type === 'TryStatement') found = path.node
  return found
}

/**
 * In `catch (e) { var e = 1 }` the `var` also declares an `e` of the function. The short name for that is chosen as
 * if it were only the parameter, so it may hide an outer variable (oxc-project/oxc#17307 is a related report).
 */
export const redeclaredCatchParameters: Repair = {
  clue: (_, code) => code.includes('var') && /catch\s*[(/]/g,
  visit({ node, parent }, editor) {
    if (node.type !== 'CatchClause' || node.param?.type !== 'Identifier') return
    const { name } = node.param
    const declarations = varDeclarations(node.body).filter((found) => boundNames(found.node).includes(name))
    if (declarations.length === 0) return
    for (const declaration of declarations) assignWithoutDeclaring(editor, declaration)
    const names = declarations.flatMap((found) => boundNames(found.node))
    const statement = outermostTry(parent!)
    replace(editor, statement, `{var ${names.join()};`, statement, '}')
  },
}

const THROWING_GLOBAL = /^(?:(?:de|en)codeURI(?:Component)?|String)$/

function isDiscarded(path: Path): boolean {
  const holder = path.parent!.node
  switch (holder.type) {
    case 'ExpressionStatement':
      return true
    case 'SequenceExpression':
      return holder.expressions.at(-1) !== path.node || isDiscarded(path.parent!)
    case 'UnaryExpression':
    case 'BinaryExpression':
    case 'LogicalExpression':
    case 'ConditionalExpression':
      return isDiscarded(path.parent!)
    case 'VariableDeclarator':
      return isNeverRead(path, holder.id)
    case 'AssignmentExpression':
      return holder.operator === '=' && isNeverRead(path, holder.left)
    default:
      return false
  }
}

/** Only asked inside `try`, as it takes a walk of the variable's scope. */
function isNeverRead(path: Path, target: Node): boolean {
  if (target.type !== 'Identifier' || !closest(path, ({ key }) => key === 'block')) return false
  const scope = scopeOf(path, target.name)
  const isRead = ({ node, key, parent }: Path): boolean =>
    Reflect.get(node, 'name') === target.name &&
    key !== 'id' &&
    !(key === 'left' && parent!.node.type === 'AssignmentExpression')
  return scope !== undefined && !variablesIn(scope).some(isRead)
}

/** `try { decodeURIComponent(text) } catch { return false }` loses its call, which is taken to have no effect. */
export const checkingCalls: Repair = {
  clue: () => /codeURI|\bString\s*[(/]/g,
  visit(path, editor) {
    const { node } = path
    if (node.type !== 'CallExpression' || node.callee.type !== 'Identifier') return
    const { name } = node.callee
    if (!THROWING_GLOBAL.test(name) || !isDiscarded(path) || scopeOf(path, name)) return
    replace(editor, node.callee, node.callee, '.bind()')
  },
}

/** The functions whose text a node may take: `f.toString()`, or any that `new Blob([...])` names. */
function functionsAsText(path: Path): Path[] {
  const { node } = path
  let operands: Path[] = []
  if (
    node.type === 'MemberExpression' &&
    keyNameOf({ key: node.property, computed: node.computed }) === 'toString'
  )
    operands = [childPath(path, 'object', node.object)]
  else if (node.type === 'NewExpression' && node.callee.type === 'Identifier' && node.callee.name === 'Blob')
    operands = findAll(
      path,
      (inner) => isFunction(inner.node) || (isVariable(inner) && inner.key !== 'callee'),
    )
  return operands.flatMap((operand) => {
    if (isFunction(operand.node) || isClass(operand.node)) return operand
    return (isVariable(operand) && declaredFunction(operand)) || []
  })
}

const hoisted = new WeakSet<Node>()

function declareWithLet(editor: Editor, path: Path): void {
  const { node } = path
  const block = path.parent!
  if (node.type !== 'FunctionDeclaration' || block.node.type !== 'BlockStatement' || hoisted.has(node)) return
  const { name } = node.id!
  const owner = closest(block, (outer) => isFunction(outer.node) || outer.node.type === 'StaticBlock')!
  const twins = block.node.body.filter((other) => other.type === node.type && other.id!.name === name)
  if (block.parent!.node === owner.node || twins.length > 1) return
  // In sloppy code it is also a variable of the function around it, and `let` would hide it from there.
  const leaks = variablesIn(owner).some((variable) => {
    if (variable.node.name !== name || contains(block.node, variable.node)) return false
    const scope = scopeOf(variable, name)
    return !scope || contains(scope.node, block.node)
  })
  if (leaks && editor.program.sourceType !== 'module') return
  hoisted.add(node)
  const [before, after] = [
    { start: node.start, end: node.id!.start },
    { start: node.id!.end, end: node.end },
  ]
  addAtStart(editor, block.node, `let ${name}=`, before, after, ';')
  replace(editor, node, ';')
}

/**
 * A worker that is made from a function's text runs it as sloppy code, where a function in a block hides an outer
 * variable that was given the same short name (mholt/PapaParse#1122). `let` means the same in both kinds of code.
 */
export const functionsRunAsText: Repair = {
  clue: () => /toString|Blob/g,
  visit(path, editor) {
    for (const source of functionsAsText(path)) {
      for (const inner of findAll(
        source,
        ({ node }) => node.type === 'FunctionDeclaration' && node !== source.node,
      ))
        declareWithLet(editor, inner)
    }
  },
}
