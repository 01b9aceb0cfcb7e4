import picomatch from 'picomatch'
import { absolutePath, isInside } from '../base/files/paths.ts'
import type { Config } from '../config/config.ts'
import type { WatchedGlob } from '../pipeline/source.ts'
import type { FileChange } from './watcher.ts'

interface Pattern {
  /** The part before the first wildcard. */
  folder: string
  /** Whether it can match in subfolders of that. */
  deep: boolean
  matches(file: string): boolean
}

const compiled = new Map<string, Pattern>()

/** `base` is never read as a pattern, so a project may lie in a folder such as `app (copy)`. */
function patternOf(base: string, text: string): Pattern {
  const key = `${base}\0${text}`
  let pattern = compiled.get(key)
  if (pattern) return pattern
  const scanned = picomatch.scan(text, { unescape: true })
  const start = absolutePath(base, scanned.base)
  if (scanned.glob) {
    const test = picomatch(scanned.glob, { dot: true })
    const matches = (file: string): boolean => isInside(start, file) && test(file.slice(start.length + 1))
    pattern = { folder: start, deep: /\/|\*\*/.test(scanned.glob), matches }
  } else {
    pattern = { folder: absolutePath(start, '..'), deep: false, matches: (file) => isInside(start, file) }
  }
  compiled.set(key, pattern)
  return pattern
}

/** The folders in which a glob can match. */
export function foldersOf({ base, patterns }: WatchedGlob): { folder: string; deep: boolean }[] {
  return patterns.filter((text) => text[0] !== '!').map((text) => patternOf(base, text))
}

export function affectsGlob({ base, patterns, contents }: WatchedGlob, change: FileChange): boolean {
  if (change.event === 'update' && !contents) return false
  return (
    patterns.some((text) => text[0] !== '!' && patternOf(base, text).matches(change.file)) &&
    !patterns.some((text) => text[0] === '!' && patternOf(base, text.slice(1)).matches(change.file))
  )
}

/** A file that comes to match it, or ceases to, is an entry more or less. */
export function entryGlobOf({ projectDir, entryGlobs }: Config): WatchedGlob {
  return { base: projectDir, patterns: entryGlobs, contents: false }
}
