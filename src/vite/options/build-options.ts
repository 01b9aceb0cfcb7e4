import { existsSync } from 'node:fs'
import { posix } from 'node:path'
import type { Config, ExternalRule } from '../../config/config.ts'
import type { UserConfig } from '../../config/user-config.ts'
import { absolutePath, isInside } from '../../files/paths.ts'
import { definedOptions, listOf } from '../merge-config.ts'
import type { Input, RollupOptions, RollupOutput, ViteConfig } from '../vite-config.ts'
import { NAMED_TARGETS } from './defaults.ts'

export const FORMATS: Record<string, Config['format']> = {
  es: 'esm',
  esm: 'esm',
  module: 'esm',
  iife: 'iife',
}

export function outputOf(vite: ViteConfig): RollupOutput {
  return listOf(vite.build?.rolldownOptions?.output)[0] ?? {}
}

export function buildSettings(vite: ViteConfig, root: string): UserConfig {
  const { build = {} } = vite
  const { target, minify, manifest, assetsInlineLimit } = build
  const output = outputOf(vite)
  const outDir = output.dir ?? build.outDir
  const text = (...addons: unknown[]): string | undefined =>
    addons.filter((one) => typeof one === 'string').join('\n') || undefined
  return {
    entry: entryOf(build.rolldownOptions?.input ?? vite.input, root),
    outdir: outDir === undefined ? undefined : absolutePath(root, outDir),
    assetsDir: build.assetsDir,
    target:
      target === false ? 'esnext' : target && listOf(target).flatMap((name) => NAMED_TARGETS[name] ?? name),
    minify: minify === undefined ? undefined : Boolean(minify) && minify !== 'false',
    sourcemap: build.sourcemap,
    manifest: manifest === true ? '.vite/manifest.json' : manifest,
    inlineLimit: /^\d+$/.test(String(assetsInlineLimit)) ? Number(assetsInlineLimit) : undefined,
    format: FORMATS[String(output.format)],
    globalName: output.name,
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

/** Sets what a Volt config has no key for. */
export function applyBuildOptions(config: Config, vite: ViteConfig): void {
  const {
    emptyOutDir,
    assetsInlineLimit,
    cssCodeSplit,
    cssMinify,
    copyPublicDir,
    rolldownOptions = {},
  } = vite.build ?? {}
  const output = outputOf(vite)
  const { entryFileNames: entry, chunkFileNames: chunk, assetFileNames: asset } = output
  config.fileNames = definedOptions({ entry, chunk, asset })
  if (emptyOutDir !== undefined)
    config.emptyOutdir =
      emptyOutDir ?? (isInside(config.root, config.outdir) && config.root !== config.outdir)
  if (typeof assetsInlineLimit === 'function') config.inlineLimit = assetsInlineLimit
  if (cssCodeSplit !== undefined) config.css.split = cssCodeSplit
  if (cssMinify !== undefined) config.css.minify = Boolean(cssMinify)
  if (config.command !== 'build') return
  if (copyPublicDir === false) config.publicDir = undefined
  config.external.push(
    ...externalRules(rolldownOptions.external, config.format === 'iife' ? output.globals : {}),
  )
}

/** Volt would put the entry's name before a lazy chunk's, which Vite does not. */
export function useViteFileNames(config: Config): void {
  if (config.hash) config.fileNames.chunk ??= posix.join(config.assetsDir, '[name]-[hash].js')
}

/** A name in Rollup's `external` is exact: it does not cover the package's subpaths. */
function externalRules(
  external: RollupOptions['external'],
  globals: RollupOutput['globals'] = {},
): ExternalRule[] {
  if (typeof external === 'function') {
    const match = (specifier: string, importer?: string): boolean =>
      Boolean(external(specifier, importer, false))
    const named = Object.entries(globals).map(([name, global]) => ({
      match: (specifier: string, importer?: string) => specifier === name && match(specifier, importer),
      global,
    }))
    return [...named, { match }]
  }
  const patterns = listOf(external)
  const isExternal = (name: string): boolean =>
    patterns.some((one) => (typeof one === 'string' ? one === name : name.search(one) !== -1))
  const names = new Set([
    ...patterns.filter((one) => typeof one === 'string'),
    ...Object.keys(globals).filter(isExternal),
  ])
  const exact = [...names].map((name) => ({
    match: new RegExp(`^${name.replace(/[^\w/@-]/g, '\\$&')}$`),
    global: typeof globals === 'function' ? globals(name) : globals[name],
  }))
  return [...exact, ...patterns.filter((one) => typeof one !== 'string').map((match) => ({ match }))]
}
