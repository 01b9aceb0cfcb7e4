import type { BuildResult } from '../build/build.ts'
import { formatSize } from '../diagnostics/size.ts'
import { paint } from './terminal.ts'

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
