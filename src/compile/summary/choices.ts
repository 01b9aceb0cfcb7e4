// A specifier that a condition chooses among constants.
import type { Node } from 'oxc-parser'
import { stringOf } from '../../syntax/nodes.ts'
import { addImportSite } from './references.ts'
import { dropBranch } from './variables.ts'
import { type Range, replaceRange, type Walk } from './walk-state.ts'

/** Whether this is `a ? 'b' : 'c'`, however nested. */
export function isChoice(node: Node): boolean {
  return (
    node.type === 'ConditionalExpression' &&
    [node.consequent, node.alternate].every((branch) => stringOf(branch) !== undefined || isChoice(branch))
  )
}

/** `require(a ? 'b' : 'c')` is taken as `a ? require('b') : require('c')`, and `import()` likewise. */
export function visitChoosingCall(
  walk: Walk,
  kind: 'require' | 'dynamic',
  callee: Range,
  choice: Node,
  visitTest: (walk: Walk, test: Node) => boolean | undefined,
): void {
  replaceRange(walk, callee.start, callee.end, '((chosen) => chosen)')
  const visitOption = (node: Node, isDead: boolean): void => {
    if (isDead) return dropBranch(walk, node)
    if (node.type !== 'ConditionalExpression') return addImportSite(walk, kind, node, stringOf(node)!, node)
    const truth = visitTest(walk, node.test)
    visitOption(node.consequent, truth === false)
    visitOption(node.alternate, truth === true)
  }
  visitOption(choice, false)
}
