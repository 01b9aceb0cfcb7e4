// Two rare forms that OXC lowers wrongly, and that are easy to write in another way.
import { refuseLowering, type Repair } from './repair.ts'

/** In (a?.b)`text` the tag loses its `this`. */
export const optionalTags: Repair = {
  clue: ({ lowering }, code) => lowering.has('optionalChains') && code.includes('?.') && /\)\s*(?:`|\/[/*])/g,
  visit({ node }, editor) {
    if (node.type !== 'TaggedTemplateExpression' || node.tag.type !== 'ChainExpression') return
    if (node.tag.expression.type === 'MemberExpression')
      refuseLowering(editor, node.tag, 'an optional chain as a tag', 'Write "." for "?."', 'es2020')
  },
}

/** Only the inner of two labels stays on the loop, and `continue` with the outer one does not parse. */
export const asyncLoopLabels: Repair = {
  clue: ({ lowering }) => lowering.has('asyncGenerators') && /\bfor\s*(?:await|\/)/g,
  visit({ node, parent }, editor) {
    const outer = parent?.parent?.node
    if (node.type !== 'ForOfStatement' || !node.await || parent!.node.type !== 'LabeledStatement') return
    if (outer?.type === 'LabeledStatement')
      refuseLowering(editor, outer.label, 'two labels on one "for await"', 'Use one label', 'es2018')
  },
}
