// The one call of Lightning CSS, with the corrections that its output needs.
import type { Warning } from 'lightningcss'
import { createReader, nextSegment } from '../sourcemap/mappings.ts'
import type { SourceMap } from '../sourcemap/source-map.ts'
import { createSheetMapper, prependLines, type Sheet } from './sheet.ts'
import { browserTargets } from './targets.ts'
import { licenceComments } from './tokens.ts'

export interface LightningOptions {
  target: string[]
  minify: boolean
  sourcemap: boolean
  /** Whether colours outside sRGB get fallbacks. */
  lowerColors: boolean
}

// It keeps one slot for `filter` and one for `backdrop-filter`, so a `-webkit-` form that comes last
// evicts the standard property. Under a name of the same length that it does not know, both stay.
const LAST_WEBKIT_FILTER = /-webkit-(?=((?:backdrop-)?filter)\s*:(?![^{}]*[;\s]\1\s*:))/gi
const DISGUISE = '-_volt_-'

/** Lowers and perhaps minifies. What it cannot parse it skips, as a browser does, and reports. */
export async function runLightning(
  sheet: Sheet,
  { target, minify, sourcemap, lowerColors }: LightningOptions,
): Promise<{ sheet: Sheet; problems: Warning[] }> {
  const { Features, transform } = await import('lightningcss')
  const wideColors = Features.OklabColors | Features.LabColors | Features.P3Colors | Features.ColorFunction
  const result = transform({
    filename: 'style.css',
    code: Buffer.from(sheet.code.replace(LAST_WEBKIT_FILTER, DISGUISE)),
    targets: browserTargets(target),
    // Lowered, `light-dark()` ignores a `color-scheme` that a script sets, and `:dir()` ignores `dir`.
    exclude: Features.LightDark | Features.DirSelector | (lowerColors ? 0 : wideColors),
    drafts: { customMedia: /@custom-media/i.test(sheet.code) },
    include: Features.CustomMediaQueries,
    nonStandard: { deepSelectorCombinator: true },
    errorRecovery: true,
    minify,
    sourceMap: sourcemap,
  })
  const code = result.code.toString().replaceAll(DISGUISE, '-webkit-')
  const map = result.map ? traceMap(sheet, code, JSON.parse(result.map.toString())) : undefined
  // It keeps only the licences that come before every rule.
  const lost = [...new Set(licenceComments(sheet.code))].filter((comment) => !code.includes(comment))
  return { sheet: prependLines({ id: sheet.id, code, map }, lost), problems: result.warnings }
}

/** Its map counts the output's columns in bytes, where browsers count UTF-16 units. */
function traceMap(input: Sheet, output: string, { mappings }: SourceMap): SourceMap {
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
    column += bytes.toString('utf8', byte, reader.column).length
    byte = reader.column
    mapper.add(line, column, input, reader.sourceLine, reader.sourceColumn)
  }
  return mapper.finish()
}
