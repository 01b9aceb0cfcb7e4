import { joinMaps } from '../base/sourcemap/compose.ts'
import type { SourceMap } from '../base/sourcemap/source-map.ts'
import type { Config } from '../config/config.ts'
import type { Style } from '../pipeline/source.ts'
import { withLeadingRules } from './imports/layers.ts'
import { runLightning } from './lowering/lightning.ts'
import { countLines, prependLines, type Sheet } from './sheet.ts'

export interface RenderOptions {
  config: Pick<Config, 'target'>
  minify: boolean
  sourcemap: boolean
  /** The URL of an emitted file, as seen from the stylesheet. */
  fileUrl(ref: string): string
}

export const FILE_REF = /__VOLT_FILE_([a-z\d]+)__/gi

/** Joins finished styles, in the order of the cascade, into the text of one stylesheet. */
export async function renderStyles(
  styles: Style[],
  { config, minify, sourcemap, fileUrl }: RenderOptions,
): Promise<{ code: string; map?: SourceMap }> {
  const leadingRules = styles.flatMap((style) => style.remoteImports)
  let sheet = withLeadingRules(joinStyles(styles, sourcemap), leadingRules)
  // A style's map marks only the starts of rules, each on a new line, so longer URLs do not upset it.
  sheet.code = sheet.code.replace(FILE_REF, (_, ref: string) => fileUrl(ref).replace(/["'()\\\s]/g, '\\$&'))
  if (minify) {
    const options = { target: config.target, minify, sourcemap, lowerColors: false }
    sheet = (await runLightning(sheet, options)).sheet
  }
  // Without this, a backend that sends no charset leaves the stylesheet in the encoding of the page.
  const isAscii = Buffer.byteLength(sheet.code) === sheet.code.length
  const { code, map } = prependLines(sheet, isAscii ? [] : ['@charset "UTF-8";'])
  return { code, map }
}

function joinStyles(styles: Style[], sourcemap: boolean): Sheet {
  const parts: { line: number; map?: SourceMap }[] = []
  let code = ''
  let line = 0
  for (const style of styles) {
    const text = style.code === '' || style.code.endsWith('\n') ? style.code : `${style.code}\n`
    code += text
    if (!sourcemap) continue
    parts.push({ line, map: style.map })
    line += countLines(text)
  }
  return { id: '', code, map: sourcemap ? joinMaps(parts) : undefined }
}
