// The first mention of a layer sets its rank, so text that moves or goes must leave its mentions behind.
import { ancestorsOf, type CssNode, isAtRule, outlineOf, valueOf } from '../outline.ts'
import { prependLines, type Sheet } from '../sheet.ts'
import { splitList } from '../tokens.ts'

/** The layers that an `@layer` rule mentions, by their full names. No other rule can name an anonymous one. */
function layersOf(code: string, node: CssNode): string[] {
  const layers = [...ancestorsOf(node), node].filter((block) => isAtRule(block, 'layer'))
  const path = layers.map((layer) => valueOf(code, layer))
  if (path.includes('')) return []
  const prefix = path.slice(0, -1)
  return splitList(path[path.length - 1]).map((name) => [...prefix, name.trim()].join('.'))
}

/** Rules that mention what `node` does, under the same conditions, and hold no styles. */
export function mentionLayers(code: string, node: CssNode): string {
  const names = layersOf(code, node)
  if (names.length === 0) return ''
  return ancestorsOf(node)
    .filter((block) => block.kind === 'at-rule' && block.name !== 'layer')
    .reduceRight(
      (inner, block) => `@${block.name} ${valueOf(code, block)} { ${inner} }`,
      `@layer ${names.join(', ')};`,
    )
}

/** The names of a stylesheet's layers in the order that it gives them, whatever the conditions. */
function layerOrder(code: string): string[] {
  const rules = outlineOf(code).nodes.filter((node) => isAtRule(node, 'layer'))
  return [...new Set(rules.flatMap((node) => layersOf(code, node)))]
}

/** Adds `@import` and `@namespace` rules, which browsers accept only at the top of a file, in that order. */
export function withLeadingRules(sheet: Sheet, leadingRules: string[]): Sheet {
  const rules = [...new Set(leadingRules)]
  const imports = rules.filter((rule) => rule.startsWith('@import'))
  const namespaces = rules.filter((rule) => !rule.startsWith('@import'))
  // An import that moves up must not take its layer ahead of those that were mentioned before it.
  const layers = imports.some((rule) => /\slayer\(/i.test(rule)) ? layerOrder(sheet.code) : []
  const order = layers.length > 0 ? [`@layer ${layers.join(', ')};`] : []
  return prependLines(sheet, [...order, ...imports, ...namespaces])
}
