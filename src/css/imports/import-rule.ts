import { ancestorsOf, type CssNode, valueOf } from '../outline.ts'
import {
  blankComments,
  closingBracket,
  quote,
  STRING,
  unescapeCss,
  unquote,
  UNQUOTED_URL,
} from '../tokens.ts'

/** What an `@import` wraps around its file. An anonymous layer has an empty name. */
export interface Conditions {
  layer?: string
  supports?: string
  media?: string
}

export interface ImportRule {
  node: CssNode
  url: string
  /** The range of the string or the `url()`. */
  start: number
  end: number
  conditions: Conditions
}

const TARGET = new RegExp(String.raw`^(\s*)(?:(${STRING})|url\(\s*(${STRING})\s*\)|(${UNQUOTED_URL}))`, 'i')

/** Nothing where the rule names no file. */
export function parseImport(code: string, node: CssNode): ImportRule | undefined {
  const prelude = blankComments(code.slice(node.valueStart, node.valueEnd))
  const match = TARGET.exec(prelude)
  if (!match) return undefined
  const [whole, space, bare, quoted, unquoted] = match
  return {
    node,
    url: unquoted ? unescapeCss(unquoted.slice(4, -1).trim()) : unquote(bare ?? quoted),
    start: node.valueStart + space.length,
    end: node.valueStart + whole.length,
    conditions: parseConditions(prelude.slice(whole.length).trim()),
  }
}

function parseConditions(text: string): Conditions {
  const conditions: Conditions = {}
  let rest = text
  for (const name of ['layer', 'supports'] as const) {
    if (rest.toLowerCase().startsWith(`${name}(`)) {
      const close = closingBracket(rest, name.length)
      conditions[name] = rest.slice(name.length + 1, close).trim()
      rest = rest.slice(close + 1).trim()
    } else if (name === 'layer' && /^layer(?![\w-])/i.test(rest)) {
      conditions.layer = ''
      rest = rest.slice(name.length).trim()
    }
  }
  if (rest) conditions.media = rest
  return conditions
}

/** The conditions of the blocks around a nested import, from the outermost, and then its own. */
export function conditionsInFile(code: string, { node, conditions }: ImportRule): Conditions[] {
  const blocks = ancestorsOf(node).filter(({ name }) => /^(?:layer|supports|media)$/.test(name))
  return [...blocks.map((block) => ({ [block.name]: valueOf(code, block) })), conditions]
}

/** The heads of the blocks that mean the same. The layer is inside, as it exists only where the others hold. */
export function blocksOf({ layer, supports, media }: Conditions): string[] {
  return [
    ...(supports === undefined ? [] : [`@supports (${supports})`]),
    ...(media === undefined ? [] : [`@media ${media}`]),
    ...(layer === undefined ? [] : [`@layer ${layer}`]),
  ]
}

/** One rule that imports `url` under all the conditions, given from the outermost. */
export function printImport(url: string, chain: Conditions[]): string {
  let target = url
  let inner: Conditions = {}
  for (const outer of chain.toReversed()) {
    const merged = mergeConditions(outer, inner)
    // What one rule cannot say, a stylesheet of one rule in between can.
    if (!merged) target = `data:text/css,${encodeURIComponent(printRule(target, inner))}`
    inner = merged ?? outer
  }
  return printRule(target, inner)
}

function mergeConditions(outer: Conditions, inner: Conditions): Conditions | undefined {
  const merged = { ...outer, ...inner }
  if (outer.layer !== undefined && inner.layer !== undefined) {
    if (!outer.layer || !inner.layer) return undefined
    merged.layer = `${outer.layer}.${inner.layer}`
  }
  if (outer.supports && inner.supports) merged.supports = `(${outer.supports}) and (${inner.supports})`
  if (outer.media && inner.media && outer.media !== inner.media) {
    if (inner.media[0] !== '(' || /,|\b(?:not|or)\b/i.test(`${outer.media} ${inner.media}`)) return undefined
    merged.media = `${outer.media} and ${inner.media}`
  }
  return merged
}

function printRule(url: string, { layer, supports, media }: Conditions): string {
  const parts = [
    `@import url(${quote(url)})`,
    layer === '' ? 'layer' : layer && `layer(${layer})`,
    supports && `supports(${supports})`,
    media,
  ]
  return `${parts.filter(Boolean).join(' ')};`
}
