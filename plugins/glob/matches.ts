import type { PluginContext } from '../../src/index.ts'
import { absolutePath, folderOf, isInside, isRelative, memoryFilesUnder } from '../kit.ts'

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

/** Where the constant start of a glob leads: a relative path, a path from `root`, an alias or a package. */
export async function resolveFolder(
  context: PluginContext,
  specifier: string,
  importer: string,
  from = folderOf(context, importer),
): Promise<string | undefined> {
  if (specifier === '') return undefined
  if (isRelative(specifier)) return absolutePath(from, specifier)
  return (await context.resolve(specifier, importer, { kind: 'folder' }))?.id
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
