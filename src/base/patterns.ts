import { posix } from 'node:path'
import type picomatch from 'picomatch'
import type { PatternFilter } from '../pipeline/plugin.ts'
import { isFileId, toPosix } from './files/paths.ts'

export type Matcher = (text: string) => boolean

let globs: typeof picomatch

/** Must have settled before a filter with a glob is compiled. */
export async function loadGlobSupport(): Promise<void> {
  globs ??= (await import('picomatch')).default
}

/** Strings are globs. A relative one starts at `base`, unless it is a specifier's and has no base. */
export function idMatcher(filter: PatternFilter | undefined, base?: string): Matcher | undefined {
  return compile(filter, (glob) => {
    const pattern = toPosix(glob)
    const test = globs(pattern, { dot: true })
    if (base === undefined || isFileId(pattern) || pattern.startsWith('**')) return (id) => test(id)
    const escapedBase = base.replace(/[()[\]{}*?!+@|]/g, '\\$&')
    const testInBase = globs(posix.join(escapedBase, pattern), { dot: true })
    return (id) => (isFileId(id) ? testInBase(id) : test(id))
  })
}

/** Strings are substrings. */
export function codeMatcher(filter: PatternFilter | undefined): Matcher | undefined {
  return compile(filter, (substring) => (code) => code.includes(substring))
}

function compile(
  filter: PatternFilter | undefined,
  fromString: (text: string) => Matcher,
): Matcher | undefined {
  const [included, excluded] = patternLists(filter).map((patterns) =>
    anyOf(
      patterns.map((pattern) => (typeof pattern === 'string' ? fromString(pattern) : fromRegExp(pattern))),
    ),
  )
  if (!excluded) return included
  return included ? (text) => included(text) && !excluded(text) : (text) => !excluded(text)
}

/** The patterns to include, and those to exclude. */
export function patternLists(filter: PatternFilter | undefined): (string | RegExp)[][] {
  const isPatterns =
    !filter || typeof filter === 'string' || filter instanceof RegExp || Array.isArray(filter)
  const lists = isPatterns ? [filter, undefined] : [filter.include, filter.exclude]
  return lists.map((patterns) => (patterns ? [patterns].flat() : []))
}

function fromRegExp(pattern: RegExp): Matcher {
  // With `g` or `y`, a test would start where the last one ended.
  const stateless = new RegExp(pattern.source, pattern.flags.replace(/[gy]/g, ''))
  return (text) => stateless.test(text)
}

function anyOf(matchers: Matcher[]): Matcher | undefined {
  return matchers.length > 1 ? (text) => matchers.some((matches) => matches(text)) : matchers[0]
}
