// Lowering parts a function's parameters from its body in two ways. A pattern with an object rest moves into the
// body, away from the defaults that read it (oxc-project/oxc#7389). The body of an async method moves into a
// generator, whose `var`s then hide the parameters. Such parameters are all moved here:
//
//   f({ a, ...rest }, b = a) {}   →   f(p, q = void 0) { var { a, ...rest } = p; var b = q === void 0 ? a : q }
import type { BlockStatement, Node } from 'oxc-parser'
import { boundNames, lexicalNames, variablesIn, varNames } from '../bindings.ts'
import type { Part } from '../rewrite.ts'
import { childPath, findAll, type FunctionNode, isFunction, type Path } from '../syntax-tree.ts'
import {
  addAtStart,
  type Editor,
  freshName,
  lastCharacter,
  refuseLowering,
  type Repair,
  replace,
} from './repair.ts'
import { isLoweredAsync, lowersFunctions } from './super.ts'

/** The object rests in a pattern, but not those of the functions in its defaults. */
export function objectRestsIn(pattern: Path): Path[] {
  return findAll(
    pattern,
    ({ node, parent }) => node.type === 'RestElement' && parent!.node.type === 'ObjectPattern',
    (node) => !isFunction(node),
  )
}

/** The names in the defaults and computed keys of a pattern. */
export function namesReadBy(pattern: Path): string[] {
  const isRead = ({ node, key, parent }: Path): boolean =>
    (key === 'right' && parent!.node.type === 'AssignmentPattern') ||
    (key === 'key' && node.type !== 'Literal' && Reflect.get(parent!.node, 'computed') === true)
  return findAll(pattern, isRead).flatMap((read) => variablesIn(read).map(({ node }) => node.name))
}

function overlap(some: string[], others: string[]): boolean {
  return some.some((name) => others.includes(name))
}

function isSimple(param: Node): boolean {
  const target =
    param.type === 'AssignmentPattern' ? param.left : param.type === 'RestElement' ? param.argument : param
  return target.type === 'Identifier'
}

function isMiscompiled(
  { lowering }: Editor,
  path: Path<FunctionNode>,
  params: Path[],
  locals: string[],
): boolean {
  const { node, key } = path
  const bound = node.params.flatMap(boundNames)
  if (key === 'value' && isLoweredAsync(node, lowering)) {
    // A pattern that does not match must reject the promise, not throw.
    if (overlap(bound, locals) || (!node.generator && !node.params.every(isSimple))) return true
  }
  const first = lowering.has('objectRest') ? params.findIndex((param) => objectRestsIn(param).length > 0) : -1
  if (first === -1) return false
  const moved = params.slice(first)
  const movedNames = moved.flatMap((param) => boundNames(param.node))
  return (
    overlap([...movedNames, ...moved.flatMap(namesReadBy)], locals) ||
    overlap(moved.slice(1).flatMap(namesReadBy), movedNames)
  )
}

/** What is left in the list of parameters, and the statement that takes its value apart. */
function split(editor: Editor, param: Node): { head: string; statement: Part[] } {
  const name = freshName(editor, 'argument')
  if (param.type === 'RestElement')
    return { head: `...${name}`, statement: ['var ', param.argument, `=${name};`] }
  if (param.type !== 'AssignmentPattern') return { head: name, statement: ['var ', param, `=${name};`] }
  const value = [`${name}===void 0?(`, param.right, `):${name};`]
  return { head: `${name}=void 0`, statement: ['var ', param.left, '=', ...value] }
}

export const partedParameters: Repair = {
  clue: ({ lowering }, code) =>
    ((lowering.has('objectRest') && code.includes('...')) ||
      (lowersFunctions(lowering) && code.includes('async'))) &&
    /\(/g,
  visit(path, editor) {
    const { node } = path
    if (!isFunction(node) || (!node.async && node.params.every(isSimple))) return
    const block = node.body!.type === 'BlockStatement' ? (node.body as BlockStatement) : undefined
    const params = node.params.map((param) => childPath(path, 'params', param))
    const [lexical, vars] = block ? [lexicalNames(block.body), varNames(block)] : [[], []]
    if (!isMiscompiled(editor, path as Path<FunctionNode>, params, [...lexical, ...vars])) return
    const [bound, read] = [node.params.flatMap(boundNames), params.flatMap(namesReadBy)]
    const hidden = read.find((name) => vars.includes(name) && !bound.includes(name))
    if (hidden) {
      const what = `parameters that read an outer "${hidden}" while the body has "var ${hidden}"`
      return refuseLowering(editor, node.params[0], what, 'Rename one of the two', 'es2018')
    }
    const moves = node.params.map((param) => split(editor, param))
    const statements = moves.flatMap(({ statement }) => statement)
    const heads = moves.map(({ head }) => head).join()
    if (!block) {
      const opening = `${node.async ? 'async' : ''}(${heads})=>{`
      return replace(editor, node, opening, ...statements, 'return(', node.body!, ')}')
    }
    // Up to the body: an edit of just one parameter would also change its copy in the statements.
    const list = { start: node.params[0].start, end: block.start }
    replace(editor, list, heads, node.type === 'ArrowFunctionExpression' ? ')=>' : ')')
    const needsBlock = overlap(lexical, [...bound, ...read])
    addAtStart(editor, block, ...statements, needsBlock ? '{' : '')
    if (needsBlock) replace(editor, lastCharacter(block), '}}')
  },
}
