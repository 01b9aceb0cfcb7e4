// The calls of Lightning CSS, with the corrections that its output needs.
import type { TransformResult, Warning } from 'lightningcss'
import { createReader, nextSegment } from '../../base/sourcemap/mappings.ts'
import type { SourceMap } from '../../base/sourcemap/source-map.ts'
import { createSheetMapper, prependLines, type Sheet } from '../sheet.ts'
import { licenceComments } from '../tokens.ts'
import type { RuleCompiler } from './declarations.ts'
import { disguise, undisguise } from './disguises.ts'
import { createSeals, SEAL_MARK, type Seals } from './seals.ts'
import { browserTargets } from './targets.ts'

export interface LightningOptions {
  target: string[]
  /** For text that has been lowered already, and so needs no prefixes. */
  minify: boolean
  sourcemap: boolean
  /** Whether colours outside sRGB get fallbacks. */
  lowerColors: boolean
}

/** Selectors that are well formed, though it knows of nothing that they could match. */
export const REFUSED_SELECTOR =
  /^(?:UnexpectedSelectorAfterPseudoElement|InvalidPseudoClass\w+|InvalidState|DanglingCombinator)$/

let library: Promise<typeof import('lightningcss')> | undefined

/** Lowers and perhaps minifies. What it cannot parse it skips, as a browser does, and reports. */
export async function runLightning(
  sheet: Sheet,
  { target, minify, sourcemap, lowerColors }: LightningOptions,
): Promise<{ sheet: Sheet; problems: Warning[] }> {
  const { Features, transform } = await (library ??= import('lightningcss'))
  const wideColors = Features.OklabColors | Features.LabColors | Features.P3Colors | Features.ColorFunction
  const run = (code: string, withMap: boolean): TransformResult =>
    transform({
      filename: 'style.css',
      code: Buffer.from(code),
      targets: browserTargets(target),
      // Lowered, `light-dark()` ignores a `color-scheme` that a script sets, and `:dir()` ignores `dir`.
      // Leaving `:dir()` out also stops it from splitting selector lists or wrapping them in `:is()`, which
      // changes their weight (parcel-bundler/lightningcss#1324).
      exclude:
        Features.LightDark |
        Features.DirSelector |
        (lowerColors ? 0 : wideColors) |
        (minify ? Features.VendorPrefixes : 0),
      drafts: { customMedia: true },
      include: Features.CustomMediaQueries,
      nonStandard: { deepSelectorCombinator: true },
      errorRecovery: true,
      minify,
      sourceMap: withMap,
    })
  const compile: RuleCompiler = (rules) => {
    const { code, warnings } = run(rules, false)
    return { code: code.toString(), badLines: warnings.map(({ loc }) => loc.line - 1) }
  }
  const seals = createSeals()
  let input = disguise(sheet, { seals, minify, compile, refusedLines: new Set() })
  let result = run(input.code, sourcemap)
  const refused = result.warnings.filter((problem) => REFUSED_SELECTOR.test(kindOf(problem)))
  if (refused.length > 0) {
    const refusedLines = new Set(refused.map(({ loc }) => loc.line - 1))
    input = disguise(sheet, { seals, minify, compile, refusedLines })
    result = run(input.code, sourcemap)
  }
  const output = result.code.toString()
  const code = undisguise(output, seals)
  const map = result.map ? traceMap(input, output, JSON.parse(result.map.toString()), seals) : undefined
  const isAboutSeal = (problem: Warning): boolean =>
    /^(?:AtRuleInvalid|UnsupportedPseudoElement)$/.test(kindOf(problem)) &&
    problem.message.includes(SEAL_MARK)
  const problems = result.warnings.filter((problem) => !isAboutSeal(problem))
  // It keeps only the licences that come before every rule.
  const lost = [...new Set(licenceComments(sheet.code))].filter((comment) => !code.includes(comment))
  return { sheet: prependLines({ id: sheet.id, code, map }, lost), problems }
}

export function kindOf({ type, value }: Warning): string {
  return type === 'SelectorError' ? value.type : type
}

/** Its map counts the output's columns in bytes, where browsers count UTF-16 units. */
function traceMap(input: Sheet, output: string, { mappings }: SourceMap, seals: Seals): SourceMap {
  const mapper = createSheetMapper(input)
  const lines = output.split('\n')
  let line = -1
  let bytes = Buffer.alloc(0)
  let byte = 0
  let column = 0
  for (const reader = createReader(mappings); nextSegment(reader);) {
    if (reader.line !== line) {
      line = reader.line
      bytes = Buffer.from(lines[line] ?? '')
      byte = column = 0
    }
    column += undisguise(bytes.toString('utf8', byte, reader.column), seals).length
    byte = reader.column
    mapper.add(line, column, input, reader.sourceLine, reader.sourceColumn)
  }
  return mapper.finish()
}
