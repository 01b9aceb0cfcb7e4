import { mkdirSync, writeFileSync } from 'node:fs'
import type { Analysis } from '../build/analysis.ts'
import type { Config } from '../config/config.ts'
import { shippedFiles } from '../files/shipped.ts'
import { createReport } from './report.ts'

const REPORT_TAG = '<script id="report" type="application/json">'

/** Writes the page where no deploy picks it up, and gives its path. */
export async function writeAnalysisPage(analysis: Analysis, config: Config): Promise<string> {
  const { cacheDir } = config
  const { 'page.html': page } = await shippedFiles('analyze')
  const json = JSON.stringify(createReport(analysis, config)).replaceAll('<', '\\u003c')
  const file = `${cacheDir}/analysis.html`
  mkdirSync(cacheDir, { recursive: true })
  writeFileSync(`${cacheDir}/.gitignore`, '*\n')
  writeFileSync(
    file,
    page.replace(REPORT_TAG, () => REPORT_TAG + json),
  )
  return file
}
