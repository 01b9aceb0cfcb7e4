// Lightning CSS merges and reorders the declarations of a rule, and often gets it wrong. It moves `font` past
// `font-variant-numeric` (#1207), folds `animation-timeline` into `animation` (#1283) and `scale` into
// `transform`, and drops fallbacks and standard properties (#1291, #1327, #977). So it compiles each
// declaration alone, and sees only seals in the stylesheet. The numbers are reports in parcel-bundler/lightningcss.
import { type CssNode, outlineOf } from '../outline.ts'
import type { Edit } from '../sheet.ts'
import type { Seals } from './seals.ts'
import { hasWideColor, isWellFormed, protectValue, squeeze } from './values.ts'

/** Runs Lightning CSS on generated rules, and tells which lines it could not parse, from 0. */
export type RuleCompiler = (code: string) => { code: string; badLines: number[] }

interface Declaration {
  property: string
  /** As it was written, but for spaces and comments. */
  written: string
  /** What Lightning CSS gets, if anything. */
  input?: string
  /** What it gave: prefixed forms and fallbacks, and then the declaration itself. */
  outputs: { property: string; text: string }[]
  /** Its colours need an `@supports` rule, which Lightning CSS can add only in the stylesheet. */
  needsSupports?: boolean
  isBroken?: boolean
}

const PROPERTY = /^[\w\u0080-\uffff-]+$/
const IMPORTANT = / ?! ?important$/i

/** The edits that put a seal in the place of each of `nodes`. What is broken stays, to be reported. */
export function sealDeclarations(
  code: string,
  nodes: CssNode[],
  { seals, minify, compile }: { seals: Seals; minify: boolean; compile: RuleCompiler },
): Edit[] {
  const distinct = new Map<string, Declaration>()
  const declarations = nodes.map((node) => {
    const text = code.slice(node.start, node.valueEnd)
    if (!distinct.has(text)) distinct.set(text, readDeclaration(code, node, seals, minify))
    return distinct.get(text)!
  })
  compileEach(
    [...distinct.values()].filter(({ input }) => input !== undefined),
    compile,
  )

  return nodes.flatMap((node, index) => {
    const declaration = declarations[index]
    if (declaration.isBroken) return []
    const text =
      declaration.needsSupports && !isOverridden(node)
        ? declaration.input!
        : seals.seal('declaration', textsFor(node, declaration).join(minify ? ';' : '; '))
    return { start: node.start, end: node.valueEnd, text }
  })
}

function readDeclaration(code: string, node: CssNode, seals: Seals, minify: boolean): Declaration {
  const { name: property } = node
  const source = code.slice(node.valueStart, node.valueEnd)
  if (!PROPERTY.test(property) || !isWellFormed(source))
    return { property, written: '', outputs: [], isBroken: true }
  const whole = squeeze(source, minify)
  const value = whole.replace(IMPORTANT, '')
  const priority = value === whole ? '' : minify ? '!important' : ' !important'
  const written = `${property}:${minify && value ? '' : ' '}${value}${priority}`
  // Scripts read custom properties as text, so `500ms` must not become `.5s`. Prefixed properties
  // need no lowering, and some have a grammar of their own that it does not know.
  const staysAsWritten = property[0] === '-' && !hasWideColor(value)
  const input = staysAsWritten ? undefined : `${property}:${protectValue(property, value, seals)}${priority}`
  return { property, written, input, outputs: [] }
}

function compileEach(declarations: Declaration[], compile: RuleCompiler): void {
  if (declarations.length === 0) return
  const { code, badLines } = compile(
    declarations.map(({ input }, index) => `.d${index}{${input}}`).join('\n'),
  )
  for (const line of badLines) declarations[line].isBroken = true
  const directional: Declaration[] = []
  for (const rule of outlineOf(code).nodes) {
    if (rule.kind !== 'rule') continue
    const outputs = rule.children!.map((node) => ({
      property: node.name,
      text: code.slice(node.start, node.valueEnd),
    }))
    for (const [, index, pseudo] of code.slice(rule.start, rule.valueEnd).matchAll(/\.d(\d+)(:?)/g)) {
      const declaration = declarations[Number(index)]
      if (pseudo) directional.push(declaration)
      else if (rule.parent) declaration.needsSupports = true
      else declaration.outputs = outputs
    }
  }
  // For `inset-inline-start` it adds rules with `:lang()`, which ignore `dir` and outweigh their neighbours.
  for (const declaration of directional) Object.assign(declaration, { outputs: [], needsSupports: false })
}

/** Whether a later declaration may set the same property, so that a rule added after theirs would undo it. */
function isOverridden(node: CssNode): boolean {
  const familyOf = ({ name }: CssNode): string => (name.startsWith('--') ? name : name.split('-')[0])
  return node.parent!.children!.some(
    (other) => other.start > node.start && familyOf(other) === familyOf(node),
  )
}

/** A prefixed form or a fallback is left out where the author has written one. */
function textsFor(node: CssNode, { property, written, outputs, needsSupports }: Declaration): string[] {
  if (outputs.length === 0 || needsSupports || property.startsWith('--')) return [written]
  if (outputs.length === 1) return [outputs[0].text]
  const siblings = node.parent!.children!
  const own = outputs.findLast((output) => output.property === property)
  const isWritten = (name: string): boolean =>
    name === property
      ? siblings.some((other) => other.name === name && other.start < node.start)
      : name[0] === '-' && siblings.some((other) => other.name === name)
  return outputs.filter((output) => output === own || !isWritten(output.property)).map(({ text }) => text)
}
