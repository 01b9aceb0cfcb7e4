import { existsSync } from 'node:fs'
import { absolutePath, isInside } from '../../base/files/paths.ts'
import type { Config, ExternalRule } from '../../config/config.ts'
import type { UserConfig } from '../../config/user-config.ts'
import type { PipelineHost } from '../../pipeline/pipeline.ts'
import { definedOptions, listOf } from '../merge-config.ts'
import type { ChunkGroup, Input, RollupOptions, RollupOutput, ViteConfig } from '../vite-config.ts'
import { NAMED_TARGETS } from './defaults.ts'
import { modulesRootOf } from './outputs.ts'

export const FORMAT_NAMES: Record<string, Config['format']> = {
  es: 'esm',
  esm: 'esm',
  module: 'esm',
  iife: 'iife',
  umd: 'umd',
  cjs: 'cjs',
  commonjs: 'cjs',
}

export function outputOf(vite: ViteConfig): RollupOutput {
  return listOf(vite.build?.rolldownOptions?.output)[0] ?? {}
}

/** `host` gives the build, which exists by the time that chunks are named. */
export function buildSettings(vite: ViteConfig, root: string, host: () => PipelineHost): UserConfig {
  const { build = {} } = vite
  const { target, minify, manifest, assetsInlineLimit, emptyOutDir } = build
  const output = outputOf(vite)
  const outDir = output.dir ?? build.outDir
  const text = (...addons: unknown[]): string | undefined =>
    addons.filter((one) => typeof one === 'string').join('\n') || undefined
  return {
    entry: entryOf(
      typeof build.ssr === 'string' ? build.ssr : (build.rolldownOptions?.input ?? vite.input),
      root,
    ),
    outdir: outDir === undefined ? undefined : absolutePath(root, outDir),
    assetsDir: build.assetsDir,
    target:
      target === false ? 'esnext' : target && listOf(target).flatMap((name) => NAMED_TARGETS[name] ?? name),
    minify: minify === undefined ? undefined : Boolean(minify) && minify !== 'false',
    sourcemap: build.sourcemap,
    manifest: manifest === true ? '.vite/manifest.json' : manifest,
    emptyOutdir: emptyOutDir ?? undefined,
    inlineLimit:
      typeof assetsInlineLimit === 'function'
        ? assetsInlineLimit
        : /^\d+$/.test(String(assetsInlineLimit))
          ? Number(assetsInlineLimit)
          : undefined,
    chunks: chunksOf(output, host),
    format: FORMAT_NAMES[String(output.format)],
    globalName: output.name,
    preserveModules: output.preserveModules,
    codeSplitting: output.inlineDynamicImports || output.codeSplitting === false ? false : undefined,
    banner: text(output.postBanner, output.banner),
    footer: text(output.footer, output.postFooter),
  }
}

/** An input lies under `root` or under the working directory. Any other is left for plugins to resolve. */
function entryOf(input: Input | undefined, root: string): UserConfig['entry'] {
  if (!input || Object.keys(input).length === 0) return undefined
  const locate = (path: string): string =>
    [absolutePath(root, path), absolutePath(path)].find(existsSync) ?? path
  if (typeof input === 'string' || Array.isArray(input)) return listOf(input).map(locate)
  return Object.fromEntries(
    Object.entries(input).map(([name, path]) => [name.replace(/^(?:\.{0,2}\/)+/, ''), locate(path)]),
  )
}

export function refineBuild(config: Config, vite: ViteConfig): Partial<Config> {
  const { emptyOutDir, copyPublicDir, rolldownOptions = {} } = vite.build ?? {}
  const { root, outdir, format } = config
  const { entryFileNames: entry, chunkFileNames: chunk, assetFileNames: asset, globals } = outputOf(vite)
  const fileNames = { ...config.fileNames, ...definedOptions({ entry, chunk, asset }) }
  const isBuild = config.command === 'build'
  const external = isBuild
    ? externalRules(rolldownOptions.external, format === 'iife' || format === 'umd' ? globals : {})
    : []
  return {
    fileNames,
    emptyOutdir: emptyOutDir === null ? isInside(root, outdir) && root !== outdir : config.emptyOutdir,
    copiesPublicDir: copyPublicDir ?? config.copiesPublicDir,
    unwrapsDefault: config.isViteProject && outputOf(vite).exports !== 'named',
    modulesRoot: modulesRootOf(outputOf(vite), root),
    external: [...config.external, ...external],
  }
}

/** A name in Rollup's `external` is exact: it does not cover the package's subpaths. */
function externalRules(
  external: RollupOptions['external'],
  globals: RollupOutput['globals'] = {},
): ExternalRule[] {
  const globalOf = (name: string): string | undefined =>
    typeof globals === 'function' ? globals(name) : Object.hasOwn(globals, name) ? globals[name] : undefined
  const global = typeof globals === 'function' || Object.keys(globals).length > 0 ? globalOf : undefined
  if (typeof external === 'function')
    return [{ match: (specifier, importer) => Boolean(external(specifier, importer, false)), global }]
  return listOf(external).map((one) =>
    typeof one === 'string'
      ? { match: new RegExp(`^${one.replace(/[^\w/@-]/g, '\\$&')}$`), global: globalOf(one) }
      : { match: one, global },
  )
}

export function chunkGroupsOf({ codeSplitting, advancedChunks }: RollupOutput): ChunkGroup[] {
  return (typeof codeSplitting === 'object' ? codeSplitting : advancedChunks)?.groups ?? []
}

/** Rollup's `manualChunks` and Rolldown's groups, as Volt's `chunks`. */
function chunksOf(output: RollupOutput, host: () => PipelineHost): Config['chunks'] | undefined {
  const graph = {
    getModuleIds: () => [...host().moduleIds()].values(),
    getModuleInfo: (id: string) => host().moduleInfo(id) ?? null,
  }
  const { manualChunks } = output
  const groups = chunkGroupsOf(output).toSorted((a, b) => (b.priority ?? 0) - (a.priority ?? 0))
  if (groups.length === 0)
    return typeof manualChunks === 'function' ? (id) => manualChunks(id, graph) : manualChunks
  return (id) => {
    for (const { name, test } of groups) {
      const chunk = takes(test, id) && (typeof name === 'function' ? name(id, graph) : name)
      if (chunk) return chunk
    }
  }
}

function takes(test: ChunkGroup['test'], id: string): boolean {
  return typeof test === 'function' ? Boolean(test(id)) : test === undefined || id.search(test) !== -1
}
