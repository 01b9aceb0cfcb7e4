// Library mode, a build for a server and a list of `output`s, each as the options of one plain build.
import { posix } from 'node:path'
import { fail } from '../../base/diagnostics/diagnostic.ts'
import { absolutePath } from '../../base/files/paths.ts'
import { nearestManifest } from '../../base/files/workspace.ts'
import type { Config, NamedOutput } from '../../config/config.ts'
import { listOf, withDefaults } from '../merge-config.ts'
import type { Library, ResolvedConfig, RollupOutput, ViteConfig } from '../vite-config.ts'

function hasSeveralEntries({ entry }: Library): boolean {
  return typeof entry === 'object' && Object.keys(entry).length > 1
}

/** A library gets one for each of its formats, unless the config lists them itself. */
export function outputsOf({ build = {} }: ViteConfig): RollupOutput[] {
  const { lib, rolldownOptions: { output } = {} } = build
  if (!lib || Array.isArray(output)) return listOf(output).length > 0 ? listOf(output) : [{}]
  return (lib.formats ?? ['es', hasSeveralEntries(lib) ? 'cjs' : 'umd']).map((format) => ({
    ...output,
    format,
  }))
}

function extensionFor(format: string, root: string): string {
  if (nearestManifest(root).type === 'module') return format === 'cjs' || format === 'umd' ? 'cjs' : 'js'
  return /^(?:esm?|module)$/.test(format) ? 'mjs' : 'js'
}

function packageNameOf(root: string): string | undefined {
  const { name } = nearestManifest(root)
  return typeof name === 'string' ? name.replace(/^@.*\//, '') : undefined
}

function libraryNames(
  library: Library,
  { format = 'es', name = library.name, preserveModules }: RollupOutput,
  { root, configFile }: ResolvedConfig,
): RollupOutput {
  const { entry, fileName } = library
  if (format === 'umd' || format === 'iife') {
    const file = configFile as string | undefined
    if (hasSeveralEntries(library))
      fail('bad-config', `A library in the format ${format} has only one entry`, {
        file,
        notes: ["Set build.lib.formats to ['es', 'cjs']."],
      })
    if (!name)
      fail('bad-config', `A library in the format ${format} needs "build.lib.name"`, {
        file,
        notes: ['It is the name of the global.'],
      })
  }
  const extension = extensionFor(format, root)
  const stem =
    typeof fileName === 'string'
      ? fileName
      : typeof entry === 'string' && !preserveModules
        ? packageNameOf(root)
        : undefined
  return {
    name,
    entryFileNames:
      typeof fileName === 'function'
        ? (chunk: NamedOutput) => fileName(format, chunk.name)
        : `${stem ?? '[name]'}${format === 'umd' || format === 'iife' ? `.${format}` : ''}.${extension}`,
    chunkFileNames: `[name]-[hash].${extension}`,
    assetFileNames: '[name].[ext]',
  }
}

/** The options of the output at `position`, with nothing left in them of a library or of other outputs. */
export function withOneOutput(vite: ViteConfig, resolved: ResolvedConfig, position: number): ViteConfig {
  const { lib, ssr, assetsDir = '', rolldownOptions = {}, ...build } = vite.build ?? {}
  let output = outputsOf(vite)[position]
  if (ssr) {
    const extension = extensionFor(output.format ?? 'es', resolved.root)
    output = withDefaults(output, {
      entryFileNames: `[name].${extension}`,
      chunkFileNames: posix.join(assetsDir, `[name]-[hash].${extension}`),
    })
  }
  if (lib) output = withDefaults(output, libraryNames(lib, output, resolved))
  const input = typeof ssr === 'string' ? ssr : (rolldownOptions.input ?? (lib ? lib.entry : undefined))
  return {
    ...vite,
    build: {
      ...build,
      ssr,
      assetsDir,
      // Its users would not know where to find its files.
      ...(lib && { assetsInlineLimit: Number.MAX_SAFE_INTEGER }),
      rolldownOptions: { ...rolldownOptions, input, output },
    },
  }
}

/** A library leaves `process.env`, and the loading of its chunks, to the app that bundles it. */
export function refineLibrary(
  config: Config,
  { build: { lib, ssr }, define, root }: ResolvedConfig,
): Partial<Config> {
  if (!lib || config.command !== 'build') return {}
  const { 'process.env.NODE_ENV': _, ...others } = config.define
  const usualName =
    (config.viteMajor ?? Infinity) < 6
      ? undefined
      : typeof lib.fileName === 'string' && !lib.fileName.includes('[')
        ? lib.fileName
        : packageNameOf(root)
  return {
    platform: ssr ? config.platform : { ...config.platform, hasNodeGlobals: true, preloads: false },
    define: define && 'process.env.NODE_ENV' in define ? config.define : others,
    css: {
      ...config.css,
      joinedName: config.css.split ? undefined : (lib.cssFileName ?? usualName ?? 'style'),
    },
  }
}

export function modulesRootOf({ preserveModulesRoot }: RollupOutput, root: string): string | undefined {
  return preserveModulesRoot === undefined ? undefined : absolutePath(root, preserveModulesRoot)
}
