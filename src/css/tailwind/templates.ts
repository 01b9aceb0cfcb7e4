// Finds the class names in a project's templates, reading again only the files that changed.
import { closeSync, existsSync, openSync, readFileSync, readSync } from 'node:fs'
import { type GlobEntry, Scanner, type SourceEntry } from '@tailwindcss/oxide'
import { absolutePath, extensionOf, toPosix } from '../../base/files/paths.ts'
import type { WatchedGlob } from '../../pipeline/source.ts'

export interface Templates {
  /** All the candidates that were seen so far, in files that have since changed too. */
  scan(): string[]
  /** Of the last scan's candidates, those that no file holds any more. */
  findLost(): string[]
  globs(): WatchedGlob[]
}

export function createTemplates(sources: SourceEntry[]): Templates {
  let scanner = new Scanner({ sources })
  let presence = sources.map(isPresent).join()
  const candidates = new Set<string>()
  let byFile = new Map<string, string[]>()
  return {
    scan() {
      // A scanner decides once, when it is made, whether a source is a folder.
      const now = sources.map(isPresent).join()
      if (now !== presence) scanner = new Scanner({ sources })
      presence = now
      for (const candidate of scanner.scan()) candidates.add(candidate)
      // Oxide finds nothing in UTF-16.
      const wide = scanner.scannedFiles.filter((file) => encodingOf(file) !== 'utf-8')
      for (const candidate of wide.flatMap(extract)) candidates.add(candidate)
      return [...candidates]
    },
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
      return [...candidates].filter((candidate) => !present.has(candidate))
    },
    globs: () => globsOf(scanner),
  }
}

/** Whether the part of a source before its first wildcard exists. */
function isPresent({ base, pattern }: GlobEntry): boolean {
  return existsSync(absolutePath(base, `./${pattern.replace(/[^/]*[*{].*/, '')}`))
}

/** By its byte-order mark. What is scanned may be no text at all, so nothing is refused. */
function encodingOf(file: string): string {
  const start = Buffer.alloc(2)
  let handle: number | undefined
  try {
    readSync((handle = openSync(file, 'r')), start)
  } catch {
    // A template that is gone or unreadable holds no classes.
  }
  if (handle !== undefined) closeSync(handle)
  return { fffe: 'utf-16le', feff: 'utf-16be' }[start.toString('hex')] ?? 'utf-8'
}

/** A scanner reports each candidate once, so a file's whole list takes a new one. */
function extract(file: string): string[] {
  const extension = extensionOf(toPosix(file)).slice(1)
  const content = new TextDecoder(encodingOf(file)).decode(readFileSync(file))
  const found = new Scanner({}).scanFiles([{ content, extension }])
  // In a stylesheet, only variables count.
  return extension === 'css' ? found.filter((candidate) => candidate.startsWith('--')) : found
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
