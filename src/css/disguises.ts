// Lightning CSS has faults that no option turns off. The text that would set them off goes in
// under another name or in another shape, and gets its own name back afterwards.
import { ancestorsOf, type CssNode, isAtRule, outlineOf, valueOf } from './outline.ts'
import { type Edit, editSheet, type Sheet } from './sheet.ts'
import { splitList } from './tokens.ts'

// It keeps one slot for `filter` and one for `backdrop-filter`, so a `-webkit-` form that comes last
// evicts the standard property. The other prefix has the same length, so that maps still hold.
const LAST_WEBKIT_FILTER = /-webkit-(?=((?:backdrop-)?filter)\s*:(?![^{}]*[;\s]\1\s*:))/gi
const OTHER_PREFIX = '-_volt_-'
// It folds `translate`, `rotate` and `scale` into `transform`, though the cascade treats each apart.
const END_OF_TRANSFORM = /e(?=\s*:)(?<=[{;\s](?:translate|rotate|scale))/g
const NONCHARACTER = '\ufdd0'
const LAYER_MARK = /_volt_\d+_/g

/** Minified output has no line breaks to miscount. */
export function disguise(sheet: Sheet, minify: boolean): Sheet {
  const nodes = minify && !/@layer/i.test(sheet.code) ? [] : outlineOf(sheet.code).nodes
  const marked = editSheet(sheet, markLayers(sheet.code, nodes))
  const code = minify
    ? marked.code
    : joinValueLines(marked.code, marked === sheet ? nodes : outlineOf(marked.code).nodes)
  return {
    ...marked,
    code: code.replace(LAST_WEBKIT_FILTER, OTHER_PREFIX).replace(END_OF_TRANSFORM, NONCHARACTER),
  }
}

/**
 * It copies the line breaks inside a value that it does not parse, but leaves them out of its map's count
 * of lines. So they move to just after the value, which keeps all that follows at its line and column.
 */
function joinValueLines(code: string, nodes: CssNode[]): string {
  let joined = ''
  let at = 0
  for (const { kind, start, valueEnd } of nodes) {
    const text = code.slice(start, valueEnd + 1)
    if (kind === 'rule' || !text.includes('\n')) continue
    const lines = text.split('\n')
    const oneLine = text.replace(/(?<!\\\r?)\r?\n\s*/g, ' ')
    const lostLines = lines.length - oneLine.split('\n').length
    joined +=
      code.slice(at, start) + oneLine + '\n'.repeat(lostLines) + ' '.repeat(lines[lines.length - 1].length)
    at = valueEnd + 1
  }
  return joined + code.slice(at)
}

export function undisguise(code: string): string {
  return code.replaceAll(OTHER_PREFIX, '-webkit-').replaceAll(NONCHARACTER, 'e').replace(LAYER_MARK, '')
}

/**
 * It moves each `@layer a {}` up to the first of that name, even past `@media print { @layer a {} }` or
 * `@layer a.b {}`, whose rules then win. So a layer gets a new name whenever it is reached in another way.
 */
function markLayers(code: string, nodes: CssNode[]): Edit[] {
  const edits: Edit[] = []
  const runs = new Map<string, { route: string; count: number }>()
  const isLayer = (node: CssNode): boolean => isAtRule(node, 'layer')
  // Any other block, and an anonymous layer, is like no other.
  const stepOf = (node: CssNode): string => (isLayer(node) && valueOf(code, node)) || `@${node.start}`
  for (const node of nodes.filter(isLayer)) {
    const ancestors = ancestorsOf(node)
    let count = 0
    for (const name of splitList(stepOf(node))) {
      const route = [...ancestors.map(stepOf), name.trim()].join(' ')
      const path = ancestors.filter(isLayer).map(stepOf)
      for (const part of name.trim().split('.')) {
        path.push(part)
        const last = runs.get(path.join('.'))
        count = last ? last.count + Number(last.route !== route) : 0
        runs.set(path.join('.'), { route, count })
      }
    }
    if (count === 0 || !node.children) continue
    edits.push({ start: node.valueStart, end: node.valueEnd, text: ` ${stepOf(node)}_volt_${count}_ ` })
  }
  return edits
}
