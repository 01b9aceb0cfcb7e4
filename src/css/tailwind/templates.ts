// Finds the class names in a project's templates, reading again only the files that changed.
import { existsSync, readFileSync } from 'node:fs'
import { type GlobEntry, Scanner, type SourceEntry } from '@tailwindcss/oxide'
import { absolutePath, extensionOf, toPosix } from '../../base/files/paths.ts'
import { isAfter, statOf } from '../../base/files/stamps.ts'
import type { WatchedGlob } from '../../pipeline/source.ts'

export interface Templates {
  /** The candidates of all templates, sorted. `recall` gives what `extract` does, perhaps from the cache. */
  scan(recall: (file: string, extract: (file: string) => string) => string): string[]
  globs(): WatchedGlob[]
}

export function createTemplates(sources: SourceEntry[]): Templates {
  let scanner: Scanner
  let presence: string | undefined
  let byFile = new Map<string, { changedAt: number; candidates: string[] }>()
  return {
    scan(recall) {
      // A scanner decides once, when it is made, whether a source is a folder. It walks again only for a scan.
      const now = sources.map(isPresent).join()
      if (now === presence) scanner.scan()
      else scanner = new Scanner({ sources })
      presence = now
      const known = byFile
      const all = new Set<string>()
      const startedAt = Date.now()
      byFile = new Map()
      for (const file of scanner.files) {
        const changedAt = statOf(file)?.ctimeMs
        if (changedAt === undefined) continue
        const last = known.get(file)
        const candidates = last?.changedAt === changedAt ? last.candidates : recall(file, extract).split('\n')
        // A second write may follow within the same tick of the file system's clock.
        if (!isAfter(changedAt, startedAt)) byFile.set(file, { changedAt, candidates })
        for (const candidate of candidates) all.add(candidate)
      }
      all.delete('')
      return [...all].sort()
    },
    globs: () => globsOf(scanner),
  }
}

/** Whether the part of a source before its first wildcard exists. */
function isPresent({ base, pattern }: GlobEntry): boolean {
  return existsSync(absolutePath(base, `./${pattern.replace(/[^/]*[*{].*/, '')}`))
}

/** A file's candidates, one a line. A scanner reports each only once, so a whole list takes a new one. */
function extract(file: string): string {
  let bytes: Buffer
  try {
    bytes = readFileSync(file)
  } catch {
    // A template that is gone or unreadable holds no classes.
    return ''
  }
  // What is scanned may be no text at all, so nothing is refused.
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)]
  const content = encoding ? new TextDecoder(encoding).decode(bytes) : bytes.toString()
  const extension = extensionOf(toPosix(file)).slice(1)
  const found = new Scanner({}).scanFiles([{ content, extension }])
  // In a stylesheet, only variables count.
  return (extension === 'css' ? found.filter((candidate) => candidate.startsWith('--')) : found).join('\n')
}

/** Oxide's own long list, as opposed to a pattern of the user's. */
const DETECTED_EXTENSIONS = /\/\*\.\{.*\baspx,astro\b.*/
/** Files that change all day beside a backend's templates, and that are never scanned. */
const NOT_TEMPLATES = '!**/*.{log,lock,pid,pyc,db,sqlite,sqlite3}{,-journal,-wal,-shm}'

/** Oxide's globs leave out ignored folders, but also new extensions and the sources that do not exist yet. */
function globsOf(scanner: Scanner): WatchedGlob[] {
  const found = scanner.globs.map(({ base, pattern }) => ({
    base,
    patterns: [widen(pattern)],
  }))
  const awaited = scanner.normalizedSources
    .filter((source) => !isPresent(source))
    .map(({ base, pattern }) => ({
      base,
      patterns: [pattern, `${pattern}/**/*`].map((text) => text.replace(/^\//, '')),
    }))
  return [...found, ...awaited].map(({ base, patterns }) => ({
    base: absolutePath(base),
    patterns: [...patterns, NOT_TEMPLATES],
    contents: true,
  }))
}

/** For a folder that holds an ignored one, Oxide writes a second wildcard where it means the folder's own files. */
function widen(pattern: string): string {
  if (!DETECTED_EXTENSIONS.test(pattern)) return pattern
  return pattern.startsWith('**') ? '**/*' : '*'
}
