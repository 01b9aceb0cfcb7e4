import { statSync } from 'node:fs'
import { posix } from 'node:path'
import { absolutePath } from '../base/files/paths.ts'
import type { Config } from './config.ts'
import { realPathOf } from './entries.ts'
import type { TailwindSource, UserConfig } from './user-config.ts'

export function tailwindConfig(option: UserConfig['tailwind'], projectDir: string): Config['tailwind'] {
  if (option === false) return false
  const place = (path: string): string => realPathOf(absolutePath(projectDir, path))
  const { css, sources = [] } = typeof option === 'object' ? option : {}
  return {
    css: css && place(css),
    sources: sources
      .map((source) => (typeof source === 'string' ? tailwindSource(source, projectDir) : source))
      .map(({ base, pattern }) => ({ base: place(base), pattern })),
  }
}

/** From a folder, a file or a glob. */
export function tailwindSource(source: string, from: string): TailwindSource {
  const segments = source.split(/[/\\]/)
  const wild = segments.findIndex((segment) => /[*{]/.test(segment))
  if (wild !== -1) {
    return {
      base: absolutePath(from, segments.slice(0, wild).join('/')),
      pattern: segments.slice(wild).join('/'),
    }
  }
  const path = absolutePath(from, source)
  const isFile = statSync(path, { throwIfNoEntry: false })?.isFile()
  return isFile
    ? { base: posix.dirname(path), pattern: posix.basename(path) }
    : { base: path, pattern: '**/*' }
}
