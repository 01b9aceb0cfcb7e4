import { posix } from 'node:path'
import { memoryFilesUnder } from '../../src/files/memory.ts'
import {
  absolutePath,
  isFileId,
  isInside,
  isRelative,
  relativePath,
  withoutQuery,
} from '../../src/files/paths.ts'
import type { PluginContext } from '../../src/pipeline/plugin.ts'
import { createResolver } from '../../src/resolve/resolver.ts'

/** The folder is a path and not a pattern, so the project may lie in a folder of any name. */
export interface Glob {
  folder: string
  pattern: string
}

export interface MatchOptions {
  /** Whether dotfiles and `node_modules` count. */
  exhaustive?: boolean
  caseSensitive?: boolean
}

/** The path from a folder to a file, as an import would give it. */
export function relativeSpecifier(folder: string, file: string): string {
  const path = relativePath(folder, file)
  return isRelative(path) || isFileId(path) ? path : `./${path}`
}

/** What a module's relative paths start from. A virtual module has no folder but `root`. */
export function folderOf(context: PluginContext, id: string): string {
  return isFileId(id) ? posix.dirname(withoutQuery(id)) : context.config.root
}

export function specifierFor(id: string, file: string): string {
  return isFileId(id) ? relativeSpecifier(posix.dirname(withoutQuery(id)), file) : file
}

/** Where the constant start of a glob leads: a relative path, a path from `root`, an alias or a package. */
export async function resolveFolder(
  context: PluginContext,
  specifier: string,
  importer: string,
  from = folderOf(context, importer),
): Promise<string | undefined> {
  const { config } = context
  if (specifier === '') return undefined
  if (isRelative(specifier)) return absolutePath(from, specifier)
  const resolver = createResolver(config)
  const folder = resolver.resolveFolder(specifier, importer)
  for (const path of resolver.lookups()) if (path.endsWith('.json')) context.addWatchFile(path)
  if (folder !== undefined) return folder

  // A folder that does not exist yet is still watched.
  const aliased = resolver.applyAliases(specifier)
  if (!isFileId(aliased)) return undefined
  return absolutePath(
    config.root,
    aliased !== specifier || isInside(config.root, aliased) ? aliased : `.${aliased}`,
  )
}

/** The files that match, whose coming and going is watched from now on. */
export async function matchFiles(
  context: PluginContext,
  { folder, pattern }: Glob,
  { exhaustive = false, caseSensitive = true }: MatchOptions = {},
): Promise<string[]> {
  const ignore = exhaustive ? [] : ['**/node_modules/**']
  const patterns = [pattern, ...ignore.map((ignored) => `!${ignored}`)]
  context.addWatchGlob({ base: folder, patterns, contents: false })
  const { glob } = await import('tinyglobby')
  const paths = await glob(pattern, {
    cwd: folder,
    ignore,
    dot: exhaustive,
    caseSensitiveMatch: caseSensitive,
    expandDirectories: false,
  })
  const { default: picomatch } = await import('picomatch')
  const matches = picomatch(pattern, { ignore, dot: exhaustive, nocase: !caseSensitive })
  const inMemory = memoryFilesUnder(folder).filter((path) => matches(path) && !paths.includes(path))
  // A build must not take in what the last one wrote.
  const { outdir } = context.config
  const files = [...paths, ...inMemory].map((path) => absolutePath(folder, path))
  return files.filter((file) => isInside(outdir, folder) || !isInside(outdir, file)).sort()
}
