import { identityMap } from '../../base/sourcemap/compose.ts'
import type { SourceMap } from '../../base/sourcemap/source-map.ts'
import type { PluginContext } from '../../pipeline/plugin.ts'
import type { StyleJob } from '../job.ts'
import { styleLanguage } from '../language.ts'
import type { Sheet } from '../sheet.ts'

/** Turns Sass, Less or Stylus into CSS, by the language that the sheet's id names. */
export async function preprocess(job: StyleJob, sheet: Sheet): Promise<Sheet> {
  const language = styleLanguage(sheet.id) ?? 'css'
  if (language === 'css') return sheet
  if (language === 'less') return (await import('./less.ts')).compileLess(job, sheet)
  if (language === 'stylus') return (await import('./stylus.ts')).compileStylus(job, sheet)
  return (await import('./sass.ts')).compileSass(job, sheet, language)
}

/** For a compiler that needs a block of its file as CSS. Its problems are placed within the block. */
export function preprocessStyle(context: PluginContext, id: string, code: string): Promise<Sheet> {
  const getCombinedSourcemap = (): SourceMap => identityMap(id, code)
  return preprocess({ context: { ...context, getCombinedSourcemap }, id }, { id, code })
}
