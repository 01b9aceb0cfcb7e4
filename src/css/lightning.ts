// The one call of Lightning CSS, with the corrections that its output needs.
import type { Warning } from 'lightningcss'
import { createReader, nextSegment } from '../sourcemap/mappings.ts'
import type { SourceMap } from '../sourcemap/source-map.ts'
import { disguise, undisguise } from './disguises.ts'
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

let library: Promise<typeof import('lightningcss')> | undefined

/** Lowers and perhaps minifies. What it cannot parse it skips, as a browser does, and reports. */
export async function runLightning(
  sheet: Sheet,
  { target, minify, sourcemap, lowerColors }: LightningOptions,
): Promise<{ sheet: Sheet; problems: Warning[] }> {
  const { Features, transform } = await (library ??= import('lightningcss'))
  const wideColors = Features.OklabColors | Features.LabColors | Features.P3Colors | Features.ColorFunction
  const input = disguise(sheet, minify)
  const result = transform({
    filename: 'style.css',
    code: Buffer.from(input.code),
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
  const output = result.code.toString()
  const code = undisguise(output)
  const map = result.map ? traceMap(input, output, JSON.parse(result.map.toString())) : undefined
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
    column += undisguise(bytes.toString('utf8', byte, reader.column)).length
    byte = reader.column
    mapper.add(line, column, input, reader.sourceLine, reader.sourceColumn)
  }
  return mapper.finish()
}
