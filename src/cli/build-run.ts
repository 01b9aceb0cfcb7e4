// One build, and what the terminal or a machine is told of it.
import { displayPath, formatSize } from '../base/diagnostics/format.ts'
import { diagnosticsOf } from '../base/diagnostics/thrown.ts'
import { absolutePath } from '../base/files/paths.ts'
import type { BuildOptions, BuildResult } from '../build/build.ts'
import type { Config } from '../config/config.ts'
import { showProgress } from './progress.ts'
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

type BuiltFile = BuildResult['files'][number]

const KINDS = ['page', 'asset', 'style', 'script'] as const
const COLORS = { page: paint.green, asset: paint.green, style: paint.magenta, script: paint.cyan }

/** Beyond this many files of a kind, the smallest that are no entries share a row. */
const MOST_ROWS = 40

interface Row {
  label: string
  color(text: string): string
  bytes: number
  gzip?: number
}

/** A table of the output, by kind and then by size, so that the largest script is nearest the prompt. */
export function sizeReport(files: BuiltFile[], folder: string): string {
  const rows = KINDS.flatMap((kind) => {
    const ofKind = files.filter((file) => file.kind === kind).sort((a, b) => a.bytes - b.bytes)
    const folded = new Set(
      ofKind.slice(0, Math.max(0, ofKind.length - MOST_ROWS)).filter(({ isEntry }) => !isEntry),
    )
    const shown = ofKind.filter((file) => !folded.has(file))
    const own = shown.map((file): Row => ({ ...file, label: `${folder}/${file.file}`, color: COLORS[kind] }))
    return folded.size > 0 ? [totalRow([...folded], kind), ...own] : own
  })
  const width = Math.max(0, ...rows.map(({ label }) => label.length))
  const line = ({ label, color, bytes, gzip }: Row): string =>
    `${color(label.padEnd(width))}  ${paint.bold(formatSize(bytes).padStart(9))}` +
    (gzip ? paint.dim(`  gzip ${formatSize(gzip).padStart(9)}`) : '')
  return rows.map(line).join('\n')
}

function totalRow(files: BuiltFile[], kind: string): Row {
  return {
    label: `${files.length} smaller ${kind}${files.length === 1 ? '' : 's'}`,
    color: paint.dim,
    bytes: files.reduce((sum, { bytes }) => sum + bytes, 0),
    gzip: files.reduce((sum, { gzip }) => sum + (gzip ?? 0), 0),
  }
}
