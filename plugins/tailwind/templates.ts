// Finds the class names in a project's templates, reading again only the files that changed.
import { readFileSync, statSync } from 'node:fs'
import { Scanner, type SourceEntry } from '@tailwindcss/oxide'
import { absolutePath, extensionOf, toPosix } from '../../src/files/paths.ts'
import type { WatchedGlob } from '../../src/pipeline/source.ts'

export interface Templates {
  /** All the candidates that were seen so far, in files that have since changed too. */
  scan(): string[]
  /** Of the last scan's candidates, those that no file holds any more. */
  findLost(): string[]
  globs(): WatchedGlob[]
}

export function createTemplates(sources: SourceEntry[]): Templates {
  const scanner = new Scanner({ sources })
  let candidates: string[] = []
  let byFile = new Map<string, string[]>()
  return {
    scan: () => (candidates = scanner.scan()),
    findLost() {
      const changed = new Set(scanner.scannedFiles)
      const known = byFile
      byFile = new Map(
        scanner.files.map((file) => [
          file,
          (changed.has(file) ? undefined : known.get(file)) ?? extract(file),
        ]),
      )
      const present = new Set([...byFile.values()].flat())
      return candidates.filter((candidate) => !present.has(candidate))
    },
    globs: () => globsOf(scanner),
  }
}

/** A scanner reports each candidate once, so a file's whole list takes a new one. */
function extract(file: string): string[] {
  const extension = extensionOf(toPosix(file)).slice(1)
  const found = new Scanner({}).scanFiles([{ content: readFileSync(file, 'utf8'), extension }])
  // In a stylesheet, only variables count.
  return extension === 'css' ? found.filter((candidate) => candidate.startsWith('--')) : found
}

/** Oxide's globs leave out what is ignored, but also the sources that do not exist yet. */
function globsOf(scanner: Scanner): WatchedGlob[] {
  const awaited = scanner.normalizedSources.flatMap(({ base, pattern }) => {
    const path = pattern.replace(/^\//, '')
    const isFolder = path === '**/*' && statSync(base, { throwIfNoEntry: false })?.isDirectory()
    return isFolder ? [] : [{ base, pattern: path }]
  })
  return [...scanner.globs, ...awaited].map(({ base, pattern }) => ({
    base: absolutePath(base),
    patterns: [pattern],
    contents: true,
  }))
}
