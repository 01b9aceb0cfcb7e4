// A library's users can drop only what is marked as pure, and the minifier removes those marks with the spaces.
// So it runs once with spaces and once more to remove them. Both texts have the same syntax tree, so the marks
// of the first are put on the same nodes of the second.
import { MagicString } from 'magic-string'
import type { Node } from 'oxc-parser'
import type { SourceMap } from '../../base/sourcemap/source-map.ts'
import { readAnnotations } from '../../compile/summary/annotations.ts'
import { findNodes } from '../../syntax/nodes.ts'
import { parseCode } from '../../syntax/parse.ts'

const isCall = ({ type }: Node): boolean => type === 'CallExpression' || type === 'NewExpression'
const isFunction = ({ type }: Node): boolean => /^(?:Arrow)?Function(?:Declaration|Expression)$/.test(type)

function readTree(code: string): { nodes: Node[]; marks: ReturnType<typeof readAnnotations> } {
  const { program, comments } = parseCode(code, { lang: 'js', sourceType: 'unambiguous' })
  const found = findNodes(program, (node): node is Node => isCall(node) || isFunction(node))
  // Of those that start at one place, the outer comes first.
  const nodes = found.map(([node]) => node).sort((a, b) => a.start - b.start || b.end - a.end)
  return { nodes, marks: readAnnotations(code, comments) }
}

/** Only marks outside functions are restored, as only they decide whether a statement can go. */
export function restoreAnnotations(spaced: string, compact: string): { code: string; map: SourceMap } {
  const [before, after] = [readTree(spaced), readTree(compact)]
  const text = new MagicString(compact)
  let functionEnd = 0
  for (const [at, node] of before.nodes.length === after.nodes.length ? before.nodes.entries() : []) {
    if (node.start < functionEnd) continue
    const { start, end } = after.nodes[at]
    const gap = compact[start - 1] === '/' ? ' ' : ''
    const sharesStart = (nodes: Node[]): boolean => at > 0 && nodes[at - 1].start === nodes[at].start
    if (isFunction(node)) {
      functionEnd = node.end
      if (before.marks.pureFunctions.has(node.start))
        text.appendRight(start, `${gap}/*@__NO_SIDE_EFFECTS__*/`)
    } else if (before.marks.pureCalls.has(node.start) && !sharesStart(before.nodes)) {
      // Without parentheses the mark would be that of the call around it.
      if (sharesStart(after.nodes)) text.appendRight(start, '(/*@__PURE__*/').prependLeft(end, ')')
      else text.appendRight(start, `${gap}/*@__PURE__*/`)
    }
  }
  return {
    code: text.toString(),
    map: { mappings: text.generateMap({ hires: 'boundary' }).mappings, sources: [''], names: [], version: 3 },
  }
}
