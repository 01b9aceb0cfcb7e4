import { existsSync } from 'node:fs'
import { writeAtomically } from '../base/files/atomic.ts'
import { shippedFiles } from '../base/shipped.ts'
import type { Analysis } from '../build/analysis.ts'
import { writeCacheFile } from '../cache/folder.ts'
import type { Config } from '../config/config.ts'
import { createReport } from './report.ts'

const REPORT_TAG = '<script id="report" type="application/json">'

/** Writes the page where no deploy picks it up, and gives its path. */
export async function writeAnalysisPage(analysis: Analysis, config: Config): Promise<string> {
  const { cacheDir } = config
  const { 'page.html': page } = await shippedFiles('analyze')
  const json = JSON.stringify(createReport(analysis, config)).replaceAll('<', '\\u003c')
  const file = `${cacheDir}/analysis.html`
  if (!existsSync(`${cacheDir}/.gitignore`)) writeCacheFile(cacheDir, '.gitignore', '*\n')
  // Unlike the cache, the page was asked for, so failing to write it is an error.
  writeAtomically(
    file,
    page.replace(REPORT_TAG, () => REPORT_TAG + json),
  )
  return file
}
