// One build, and what the terminal or a machine is told of it.
import type { BuildOptions, BuildResult } from '../build/build.ts'
import type { Config } from '../config/config.ts'
import { displayPath } from '../diagnostics/format.ts'
import { diagnosticsOf } from '../diagnostics/thrown.ts'
import { absolutePath } from '../files/paths.ts'
import { showProgress } from './progress.ts'
import { sizeReport } from './size-report.ts'
import { formatDuration, paint, print, printDiagnostics, printError, printStatus } from './terminal.ts'

export interface ReportOptions {
  json: boolean
  analyze: boolean
}

/** `startedAt` is on the clock of `performance.now`. A `brief` report has no table of sizes. */
export async function buildAndReport(
  config: Config,
  build: (options: BuildOptions) => Promise<BuildResult>,
  { json, analyze, startedAt, brief }: ReportOptions & { startedAt: number; brief?: boolean },
): Promise<BuildResult> {
  const progress = showProgress(process.stderr, startedAt)
  const result = await build({ analyze, onProgress: progress?.update }).finally(progress?.stop)
  const milliseconds = Math.round(performance.now() - startedAt)
  const analysis =
    result.analysis && (await (await import('../analyze/page.ts')).writeAnalysisPage(result.analysis, config))
  const { outdir, files, warnings } = result
  printDiagnostics(warnings)
  if (json) {
    print(JSON.stringify({ ok: true, outdir, files, analysis, milliseconds, errors: [], warnings }))
    return result
  }
  const cwd = absolutePath()
  if (!brief) printStatus(sizeReport(files, displayPath(outdir, cwd)))
  if (analysis) printStatus(`Analysis: ${paint.cyan(displayPath(analysis, cwd))}`)
  printStatus(
    paint.green(
      `Built ${files.length} file${files.length === 1 ? '' : 's'} in ${formatDuration(milliseconds)}`,
    ),
  )
  return result
}

export function reportFailure(error: unknown, { json }: ReportOptions): void {
  printError(error)
  if (!json) return
  const all = diagnosticsOf(error)
  const [errors, warnings] = ['error', 'warning'].map((kind) =>
    all.filter(({ severity }) => severity === kind),
  )
  print(JSON.stringify({ ok: false, errors, warnings }))
}
