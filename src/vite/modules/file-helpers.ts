// What `vite` exports for paths and ids.
import { existsSync } from 'node:fs'
import { dirname, join, posix } from 'node:path'
import { parseJson } from '../../base/files/json.ts'
import { absolutePath, toPosix } from '../../base/files/paths.ts'
import { readText } from '../../base/files/text.ts'
import { idMatcher } from '../../base/patterns.ts'
import { listOf } from '../merge-config.ts'
import type { Patterns } from '../vite-config.ts'

export function normalizePath(path: string): string {
  return posix.normalize(toPosix(path))
}

export function isCSSRequest(id: string): boolean {
  return /\.(?:css|p(?:ost)?css|s[acs]ss|less|styl(?:us)?)(?:\?|$)/.test(id)
}

/** Relative globs start at `options.resolve`, or else the working directory. Virtual ids never match. */
export function createFilter(
  include?: Patterns | null,
  exclude?: Patterns | null,
  options: { resolve?: string | false | null } = {},
): (id: unknown) => boolean {
  const base = options.resolve === false ? undefined : absolutePath(options.resolve ?? '')
  const matches = idMatcher({ include: listOf(include), exclude: listOf(exclude) }, base)
  return (id) => typeof id === 'string' && !id.includes('\0') && (matches?.(toPosix(id)) ?? true)
}

/** The top folder of the monorepo that holds `folder`, or else that of its package. */
export function searchForWorkspaceRoot(folder: string): string {
  let packageFolder: string | undefined
  for (let at = folder, below; at !== below; below = at, at = dirname(at)) {
    if (existsSync(join(at, 'pnpm-workspace.yaml')) || existsSync(join(at, 'lerna.json'))) return at
    const file = join(at, 'package.json')
    if (!existsSync(file)) continue
    if (Object(parseJson(file, readText(file), 'invalid-json')).workspaces) return at
    packageFolder ??= at
  }
  return packageFolder ?? folder
}
