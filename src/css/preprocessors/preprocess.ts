import { identityMap } from '../../base/sourcemap/compose.ts'
import type { SourceMap } from '../../base/sourcemap/source-map.ts'
import type { PluginContext } from '../../pipeline/plugin.ts'
import { cachedSheet } from '../cached-sheet.ts'
import { fileOfSheet, type StyleJob } from '../job.ts'
import { type StyleLanguage, styleLanguage } from '../language.ts'
import { assembleSheet, type Sheet } from '../sheet.ts'

type AdditionalData = string | ((source: string, file: string) => unknown) | undefined

/** Turns Sass, Less or Stylus into CSS, by the language that the sheet's id names. */
export async function preprocess(job: StyleJob, sheet: Sheet): Promise<Sheet> {
  const language = styleLanguage(sheet.id) ?? 'css'
  if (language === 'css') return sheet
  const { context } = job
  const options = context.config.css.preprocessorOptions
  const { additionalData } =
    (language === 'stylus' ? (options.styl ?? options.stylus) : options[language]) ?? {}
  // A function there may read anything, so it is called each time. What it gives is the compiler's input.
  if (typeof additionalData === 'function') context.uncacheable()
  const root = await withAdditionalData(
    sheet,
    fileOfSheet(job, sheet, language),
    additionalData as AdditionalData,
  )
  const compiled = await cachedSheet(job, root, { name: language, key: [] }, async (inner) => ({
    sheet: await compile(inner, root, language),
  }))
  return compiled.sheet
}

async function compile(job: StyleJob, sheet: Sheet, language: Exclude<StyleLanguage, 'css'>): Promise<Sheet> {
  if (language === 'less') return (await import('./less.ts')).compileLess(job, sheet)
  if (language === 'stylus') return (await import('./stylus.ts')).compileStylus(job, sheet)
  return (await import('./sass.ts')).compileSass(job, sheet, language)
}

async function withAdditionalData(sheet: Sheet, file: string, data: AdditionalData): Promise<Sheet> {
  if (!data) return sheet
  const given = typeof data === 'string' ? `${data}\n${sheet.code}` : await data(sheet.code, file)
  const code = typeof given === 'string' ? given : (given as { content: string }).content
  const start = code.lastIndexOf(sheet.code)
  if (start === -1) return { id: sheet.id, code }
  const after = code.slice(start + sheet.code.length)
  return assembleSheet(sheet, [code.slice(0, start), { sheet, start: 0, end: sheet.code.length }, after])
}

/** For a compiler that needs a block of its file as CSS. Its problems are placed within the block. */
export function preprocessStyle(context: PluginContext, id: string, code: string): Promise<Sheet> {
  const getCombinedSourcemap = (): SourceMap => identityMap(id, code)
  return preprocess({ context: { ...context, getCombinedSourcemap }, id }, { id, code })
}
