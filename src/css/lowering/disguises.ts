// Lightning CSS has faults that no option turns off. The text that would set them off goes in
// under another name or as a seal, and comes back afterwards. The numbers are reports in
// parcel-bundler/lightningcss.
import { positionFinder } from '../origins.ts'
import { ancestorsOf, type CssNode, isAtRule, outlineOf, valueOf } from '../outline.ts'
import { type Edit, editSheet, type Sheet } from '../sheet.ts'
import { closingBracket, OPAQUE, splitList } from '../tokens.ts'
import { unknownCustomMedia } from './custom-media.ts'
import { type RuleCompiler, sealDeclarations } from './declarations.ts'
import type { Seals } from './seals.ts'
import { isWellFormed, squeeze } from './values.ts'

const LAYER_MARK = /_volt_\d+_/g

/** Nothing in these is lowered, and it refuses or loses valid descriptors (#921). */
const SEALED_RULES = new Set([
  'counter-style',
  'font-face',
  'font-feature-values',
  'font-palette-values',
  'function',
  'page',
  'position-try',
  'property',
  'view-transition',
])
const PREFIXED_TEST = new RegExp(String.raw`${OPAQUE}|(?<![\w-])\(\s*-\w+-[\w-]+\s*:`, 'gi')
const PSEUDO = new RegExp(String.raw`${OPAQUE}|::?[\w-]+`, 'gi')

export interface Disguise {
  seals: Seals
  minify: boolean
  compile: RuleCompiler
  /** The lines on which it refused a selector that a browser may know, from 0. */
  refusedLines: Set<number>
}

export function disguise(original: Sheet, options: Disguise): Sheet {
  const { seals, minify, refusedLines } = options
  const outline = outlineOf(original.code).nodes
  const sheet = editSheet(original, markLayers(original.code, outline))
  const { code } = sheet
  const nodes = sheet === original ? outline : outlineOf(code).nodes
  const scopes = new Set(
    nodes.flatMap((node) => (isAtRule(node, 'scope') ? (fragileScope(code, node) ?? []) : [])),
  )
  const isSealedWhole = (node: CssNode): boolean =>
    scopes.has(node) ||
    (node.kind === 'at-rule' && (SEALED_RULES.has(node.name) || hasComputedFrames(code, node)))
  const edits = unknownCustomMedia(code, nodes).map(({ name, start, end }) => ({
    start,
    end,
    text: seals.seal('condition', `(${name})`),
  }))
  const declarations: CssNode[] = []
  const positionAt = refusedLines.size > 0 ? positionFinder(code) : undefined
  const isRefused = ({ start, valueEnd }: CssNode): boolean =>
    [...refusedLines].some((line) => positionAt!(start).line <= line && line <= positionAt!(valueEnd).line)
  let sealedUntil = 0
  for (const node of nodes) {
    if (node.start < sealedUntil) continue
    if (node.kind === 'declaration') {
      if (node.parent) declarations.push(node)
    } else if (isSealedWhole(node) && isWellFormed(code.slice(node.start, node.end))) {
      edits.push({
        start: node.start,
        end: node.end,
        text: seals.seal('rule', printRule(code, node, minify)),
      })
      sealedUntil = node.end
    } else if (node.kind === 'at-rule') edits.push(...sealConditions(code, node, options))
    else if (positionAt && isRefused(node)) edits.push(...sealPseudoElements(code, node, options))
  }
  return { ...sheet, code: overwrite(code, edits.concat(sealDeclarations(code, declarations, options))) }
}

export function undisguise(code: string, seals: Seals): string {
  return seals.open(code).replace(LAYER_MARK, '')
}

/** Pads each edit, so that what follows keeps its line and column and the sheet's map still holds. */
function overwrite(code: string, edits: Edit[]): string {
  let result = ''
  let at = 0
  let excess = 0
  for (const { start, end, text } of edits.sort((a, b) => a.start - b.start)) {
    if (start < at) continue
    const kept = code.slice(at, start)
    const lines = code.slice(start, end).split('\n')
    if (lines.length > 1 || kept.includes('\n')) excess = 0
    const room = lines[lines.length - 1].length - (lines.length > 1 ? 0 : text.length + excess)
    excess = Math.max(0, -room)
    result += kept + text + '\n'.repeat(lines.length - 1) + ' '.repeat(Math.max(0, room))
    at = end
  }
  return result + code.slice(at)
}

/** On one line, as its seal is. */
function printRule(code: string, node: CssNode, minify: boolean): string {
  const value = squeeze(code.slice(node.valueStart, node.valueEnd), minify)
  const space = minify ? '' : ' '
  if (node.kind === 'declaration')
    return node.name ? `${node.name}:${value ? space : ' '}${value};` : `${value};`
  const head = node.kind === 'rule' ? value : `@${node.name} ${value}`.trimEnd()
  if (!node.children) return `${head};`
  const body = node.children.map((child) => printRule(code, child, minify)).join(space)
  return minify ? `${head}{${body.replace(/;$/, '')}}` : `${head} { ${body} }`
}

/**
 * It loses the declarations and relative selectors of `@scope`, and the selector around one. Browsers that
 * have `@scope` have nesting too, so this gives the outermost rule of such a nest, to be kept as it is.
 */
function fragileScope(code: string, scope: CssNode): CssNode | undefined {
  const isRelative = (node: CssNode): boolean =>
    node.kind === 'at-rule'
      ? !SEALED_RULES.has(node.name) && (node.children ?? []).some(isRelative)
      : node.kind === 'declaration' || /&|(?:^|,)\s*[>+~]/.test(valueOf(code, node))
  return ancestorsOf(scope).find(({ kind }) => kind === 'rule') ?? (isRelative(scope) ? scope : undefined)
}

/** Some functions in the place of a percentage abort it. */
function hasComputedFrames(code: string, { name, children = [] }: CssNode): boolean {
  return (
    name.endsWith('keyframes') &&
    children.some((frame) => frame.kind === 'rule' && valueOf(code, frame).includes('('))
  )
}

function sealConditions(code: string, node: CssNode, { seals, minify }: Disguise): Edit[] {
  const prelude = code.slice(node.valueStart, node.valueEnd)
  const sealRange = (start: number, end: number): Edit => ({
    start: node.valueStart + start,
    end: node.valueStart + end,
    text: ` ${seals.seal('condition', squeeze(prelude.slice(start, end), minify))}`,
  })
  // It refuses lists of container queries and ranges in `style()` (#1069), and has nothing to lower in any.
  if (node.name === 'container') return isWellFormed(prelude) ? [sealRange(0, prelude.length)] : []
  // It takes an empty list for one that never matches.
  if (node.name === 'media' && !prelude.trim())
    return [{ start: node.valueStart, end: node.valueEnd, text: ' all' }]
  if (node.name !== 'supports') return []
  // It changes the prefix in `(-webkit-box-orient: vertical)` (#710), by which stylesheets tell browsers apart.
  return [...prelude.matchAll(PREFIXED_TEST)]
    .filter(([token]) => token[0] === '(')
    .map(({ index }) => sealRange(index, closingBracket(prelude, index) + 1))
}

/** It knows little of what may follow a pseudo-element, and would drop the whole rule. */
function sealPseudoElements(code: string, node: CssNode, { seals }: Disguise): Edit[] {
  const edits: Edit[] = []
  let offset = node.start
  for (const selector of splitList(code.slice(node.start, node.valueEnd))) {
    const pseudo = [...selector.matchAll(PSEUDO)].find(([token]) => /^::|^:(?:before|after)$/i.test(token))
    const rest = pseudo && selector.slice(pseudo.index).trimEnd()
    if (rest && isWellFormed(rest)) {
      const start = offset + pseudo.index
      edits.push({ start, end: start + rest.length, text: seals.seal('pseudo', squeeze(rest, false)) })
    }
    offset += selector.length + 1
  }
  return edits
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
