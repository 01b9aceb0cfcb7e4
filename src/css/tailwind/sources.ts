import { existsSync } from 'node:fs'
import { basename, dirname } from 'node:path'
import type { SourceEntry } from '@tailwindcss/oxide'
import { absolutePath, isInside } from '../../base/files/paths.ts'
import type { Config } from '../../config/config.ts'

/** What a stylesheet says through `source()` and `@source`. */
export interface SheetSources {
  root: null | 'none' | { base: string; pattern: string }
  sources: SourceEntry[]
}

/** Where to look for classes. `detects` is whether a stylesheet that names no root has the project for one. */
export function sourcesOf(config: Config, { root, sources }: SheetSources, detects: boolean): SourceEntry[] {
  const { projectDir, server, tailwind } = config
  const folders = root === null && detects ? [projectDir] : []
  if (folders.length > 0 && !isInside(projectDir, config.root)) folders.push(config.root)
  if (root !== 'none') folders.push(...server.watchDirs)
  const named = root === 'none' ? null : root
  if (named && !/[*{]/.test(named.pattern) && !existsSync(absolutePath(named.base, named.pattern))) {
    throw new Error(`The folder \`${named.pattern}\` that source() names does not exist`)
  }
  const included = [
    ...folders.map((base) => ({ base, pattern: '**/*' })),
    ...(named ? [named] : []),
    ...(tailwind ? tailwind.sources : []),
  ]
  // What Volt wrote holds the classes of earlier builds.
  const generated = [config.outdir, config.cacheDir].filter((folder) => !isInside(folder, projectDir))
  return [
    ...included.map((source) => ({ ...source, negated: false })),
    ...sources,
    ...generated.map((base) => ({ base, pattern: '**/*', negated: true })),
    // The executable may lie in the project, and its name has no extension that marks it as binary.
    { base: dirname(process.execPath), pattern: basename(process.execPath), negated: true },
  ]
}
