// Old stylesheets address Internet Explorer through syntax that other browsers skip. Lightning CSS
// refuses some of it, drops the keyframe around some, and mends `screen\9` into a query that matches.
import { type CssNode, isAtRule, valueOf } from './outline.ts'
import type { Edit } from './sheet.ts'
import { splitList } from './tokens.ts'

const PROPERTY_HACK = /^[*#+$!&=%@,./`~?<>|]-?[a-z]/i
const VALUE_HACK = /!\s*(?!important\b)[a-z]+$|\\[09]\/?\s*(?:!important)?$/i
const QUERY_HACK = /\\[09,](?![\da-f])/i

/** The edits that take hacks out, as a browser does. */
export function findHacks(code: string, nodes: CssNode[]): Edit[] {
  const edits: Edit[] = []
  for (const node of nodes) {
    if (node.kind === 'declaration' && node.parent && !node.name.startsWith('--')) {
      const isHack = PROPERTY_HACK.test(node.name) || VALUE_HACK.test(valueOf(code, node))
      if (isHack) edits.push({ start: node.start, end: node.end, text: '' })
    } else if (isAtRule(node, 'media') && QUERY_HACK.test(valueOf(code, node))) {
      const queries = splitList(valueOf(code, node)).filter((query) => !QUERY_HACK.test(query))
      edits.push(
        queries.length === 0
          ? { start: node.start, end: node.end, text: '' }
          : { start: node.valueStart, end: node.valueEnd, text: ` ${queries.join(',')} ` },
      )
    }
  }
  return edits
}
