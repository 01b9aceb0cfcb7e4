import { type CssNode, isAtRule, valueOf } from '../outline.ts'
import { NAME, OPAQUE } from '../tokens.ts'

const USE = new RegExp(String.raw`${OPAQUE}|(?<![\w-])\(\s*(--${NAME})\s*\)`, 'g')

/** The places where a query uses a name that no `@custom-media` of the same stylesheet defines. */
export function unknownCustomMedia(
  code: string,
  nodes: CssNode[],
): { name: string; start: number; end: number }[] {
  const definitions = nodes.filter((node) => isAtRule(node, 'custom-media'))
  const defined = new Set(definitions.map((node) => valueOf(code, node).split(/[\s(]/, 1)[0]))
  return [...definitions, ...nodes.filter((node) => isAtRule(node, 'media'))].flatMap(
    ({ valueStart, valueEnd }) =>
      [...code.slice(valueStart, valueEnd).matchAll(USE)]
        .filter(([, name]) => name && !defined.has(name))
        .map(({ 0: text, 1: name, index }) => ({
          name,
          start: valueStart + index,
          end: valueStart + index + text.length,
        })),
  )
}
