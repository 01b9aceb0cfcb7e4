// The object rests and spreads that OXC lowers wrongly, other than in parameters (oxc-project/oxc#7389).
import type { CatchClause, ForInStatement, ForOfStatement, Node, ObjectExpression } from 'oxc-parser'
import { boundNames, lexicalNames, variablesIn } from '../bindings.ts'
import { childPath, closest, findAll, keyNameOf, ownsThis, type Path } from '../syntax-tree.ts'
import { unpackInCatchBlock } from './minifier.ts'
import { namesReadBy, objectRestsIn } from './parameters.ts'
import { type Editor, freshName, refuseLowering, type Repair, replace, useHelper } from './repair.ts'

/** A variable is read again for the rest, after the pattern may have changed it. An expression is read once. */
function readOnce(editor: Editor, node: Node | null, assigned: string[]): void {
  if (node?.type === 'Identifier' && assigned.includes(node.name)) replace(editor, node, '(0,', node, ')')
}

function repairPattern(editor: Editor, pattern: Path, value: Node | null): void {
  const rests = objectRestsIn(pattern)
  if (rests.length === 0) return
  const assigned = boundNames(pattern.node)
  readOnce(editor, value, assigned)
  for (const rest of rests) {
    const owner = rest.parent!.node as Node & { type: 'ObjectPattern' }
    for (const property of owner.properties)
      if (property.type === 'Property' && property.computed) readOnce(editor, property.key, assigned)
    // An inner pattern with a rest is taken apart after all the others.
    if (owner === pattern.node) continue
    const names = boundNames(owner)
    const early = variablesIn(pattern).find(
      ({ node }) => node.start >= owner.end && names.includes(node.name),
    )
    const what = 'a pattern that goes on to use a name from an inner pattern with a rest'
    if (early) refuseLowering(editor, early.node, what, 'Take the value apart in two statements', 'es2018')
  }
}

function usesOwnSuper(method: Path): boolean {
  const isOwn = (path: Path): boolean =>
    path.node.type === 'Super' && closest(path, ownsThis)?.parent === method
  return findAll(method, isOwn).length > 0
}

/** Carries the prototype through the copying as a plain property. */
const PROTOTYPE_KEY = '"\\0proto"'

function declareInherit(name: string): string {
  return `function ${name}(object){
    var prototype=object[${PROTOTYPE_KEY}],type=typeof prototype;delete object[${PROTOTYPE_KEY}];
    return type==="object"||type==="function"?{}.constructor.setPrototypeOf(object,prototype):object}`
}

/** What follows a spread is written in an object of its own and then copied, without its prototype. */
function repairLiteral(editor: Editor, path: Path, { properties }: ObjectExpression): void {
  const firstSpread = properties.findIndex(({ type }) => type === 'SpreadElement')
  for (const property of firstSpread === -1 ? [] : properties.slice(firstSpread)) {
    if (property.type === 'SpreadElement') continue
    const isPlain = property.kind === 'init' && !property.method
    if (isPlain && !property.computed && !property.shorthand && keyNameOf(property) === '__proto__') {
      replace(editor, property.key, PROTOTYPE_KEY)
      replace(editor, path.node, `${useHelper(editor, 'inherit', declareInherit)}(`, path.node, ')')
    } else if (!isPlain && usesOwnSuper(childPath(path, 'properties', property))) {
      refuseLowering(
        editor,
        property.key,
        'a method with "super" after a spread',
        'Put it before the spread',
        'es2018',
      )
    }
  }
}

/** The pattern moves into the body as a `let`, even if it was a `var`, and meets the body's own names there. */
function repairLoop(editor: Editor, path: Path, { left, body }: ForOfStatement | ForInStatement): void {
  const head = childPath(path, 'left', left)
  if (objectRestsIn(head).length === 0) return
  if (left.type !== 'VariableDeclaration') repairPattern(editor, head, null)
  if (left.type === 'VariableDeclaration' && left.kind === 'var') {
    const name = freshName(editor, 'item')
    replace(editor, left, `const ${name} `)
    return replace(editor, body, '{var ', left.declarations[0].id, `=${name};`, body, '}')
  }
  const locals = body.type === 'BlockStatement' ? lexicalNames(body.body) : []
  if (variablesIn(head).some(({ node }) => locals.includes(node.name))) replace(editor, body, '{', body, '}')
}

/** The pattern moves into the block, whose own names would hide those that its defaults read. */
function repairCatch(editor: Editor, path: Path, clause: CatchClause): void {
  const pattern = clause.param && childPath(path, 'param', clause.param)
  if (!pattern || objectRestsIn(pattern).length === 0) return
  repairPattern(editor, pattern, null)
  if (namesReadBy(pattern).length > 0) unpackInCatchBlock(editor, clause)
}

export const objectRest: Repair = {
  clue: ({ lowering }) => lowering.has('objectRest') && /\.\.\./g,
  visit(path, editor) {
    const { node, key } = path
    if (node.type === 'ObjectExpression') repairLiteral(editor, path, node)
    else if (node.type === 'VariableDeclarator')
      repairPattern(editor, childPath(path, 'id', node.id), node.init)
    else if (node.type === 'AssignmentExpression')
      repairPattern(editor, childPath(path, 'left', node.left), node.right)
    else if (key === 'params') repairPattern(editor, path, null)
    else if (node.type === 'CatchClause') repairCatch(editor, path, node)
    else if (node.type === 'ForOfStatement' || node.type === 'ForInStatement') repairLoop(editor, path, node)
  },
}
