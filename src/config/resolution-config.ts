// The settings that the resolver reads.
import { existsSync } from 'node:fs'
import { delimiter } from 'node:path'
import { absolutePath, isFileId, isOnShareOf } from '../base/files/paths.ts'
import { SVELTE_SOURCES } from '../base/known-packages.ts'
import type { Config, ExternalRule } from './config.ts'
import { realPathOf } from './entries.ts'
import type { Platform } from './platform.ts'
import type { UserConfig } from './user-config.ts'

type ResolutionConfig = Pick<
  Config,
  | 'platform'
  | 'external'
  | 'aliases'
  | 'resolveDirs'
  | 'bundleDependencies'
  | 'keptDependencies'
  | 'conditions'
  | 'extensions'
  | 'mainFields'
  | 'dedupe'
  | 'preserveSymlinks'
>

const EXTENSIONS = ['.mjs', '.js', '.mts', '.ts', '.jsx', '.tsx', '.json', '.cjs', '.cts']

export function resolutionConfig(
  user: UserConfig,
  projectDir: string,
  production: boolean,
  platform: Platform,
): ResolutionConfig {
  const resolveDirs = [...(user.resolveDirs ?? []).map((dir) => absolutePath(projectDir, dir)), ...nodePath()]
  return {
    platform,
    external: externalRules(user.external),
    aliases: aliasList(user.aliases, projectDir),
    resolveDirs: [...new Set(resolveDirs.map(realPathOf))],
    bundleDependencies: !platform.isServer || user.bundleDependencies || [],
    keptDependencies: [],
    conditions: [
      ...new Set([
        ...(user.conditions ?? []),
        SVELTE_SOURCES,
        ...platform.conditions,
        production ? 'production' : 'development',
      ]),
    ],
    extensions: user.extensions ?? EXTENSIONS,
    mainFields: user.mainFields ?? [SVELTE_SOURCES, ...platform.mainFields],
    dedupe: user.dedupe ?? [],
    preserveSymlinks: user.preserveSymlinks ?? false,
  }
}

export function nodePath(): string[] {
  return (process.env.NODE_PATH ?? '')
    .split(delimiter)
    .filter(Boolean)
    .map((dir) => absolutePath(dir))
}

function externalRules(external: UserConfig['external'] = []): ExternalRule[] {
  return [external].flat().flatMap((item): ExternalRule[] => {
    if (typeof item !== 'object' || item instanceof RegExp) return [{ match: item }]
    return Object.entries(item).map(([match, global]) => ({ match, global }))
  })
}

function aliasList(aliases: UserConfig['aliases'] = {}, projectDir: string): Config['aliases'] {
  const list = Array.isArray(aliases)
    ? aliases
    : Object.entries(aliases)
        .sort(([a], [b]) => b.length - a.length)
        .map(([find, replacement]) => ({ find, replacement }))
  return list.map(({ find, replacement }) => {
    if (typeof find !== 'string') return { find, replacement: aliasTarget(replacement, projectDir) }
    // "@/" and tsconfig's "@/*" mean what "@" does.
    const trim = (text: string): string => text.replace(/(?<=.)\/\*?$/, '')
    return { find: trim(find), replacement: aliasTarget(trim(replacement), projectDir) }
  })
}

/** A target is a path if it looks like one or starts with a name that the project folder has. */
function aliasTarget(target: string, projectDir: string): string {
  const [first] = target.split(/[/\\]/)
  const has = (path: string): boolean => existsSync(absolutePath(projectDir, path))
  const isPath =
    first === '.' ||
    first === '..' ||
    isFileId(target.replaceAll('\\', '/')) ||
    (first !== '' && has(first) && !has(`node_modules/${first}`))
  if (!isPath || (target.startsWith('//') && !isOnShareOf(projectDir, target))) return target
  return absolutePath(projectDir, target) + (target.endsWith('/') ? '/' : '')
}
