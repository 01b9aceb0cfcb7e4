// A whole build in memory: scan, link, render, hash.
import { type Diagnostic, fail, inOrder } from '../base/diagnostics/diagnostic.ts'
import { isInside } from '../base/files/paths.ts'
import { concatenateMaps } from '../base/sourcemap/concatenate.ts'
import type { SourceMap } from '../base/sourcemap/source-map.ts'
import { chunkCacheOf } from '../cache/chunks.ts'
import type { Graph } from '../graph/graph.ts'
import { warningsOf } from '../graph/imports.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import type { OutputOptions } from '../pipeline/plugin.ts'
import type { EmittedFile } from '../pipeline/source.ts'
import { addAsset, type Assets } from './emit/assets.ts'
import { createNamer } from './emit/file-names.ts'
import type { OutputBundle } from './emit/output.ts'
import { addToBundle } from './emit/settle.ts'
import { createLayout, pathOfRef } from './layout.ts'
import { renderScripts, renderStyleFile } from './outputs.ts'
import type { Progress } from './profile.ts'
import { linkPrograms } from './programs.ts'
import { FORMATS } from './render/formats/format.ts'
import { createBuildGraph, scan, type Scanned } from './scan.ts'

export interface Bundled {
  bundle: OutputBundle
  warnings: Diagnostic[]
  graph: Graph
  /** By path, with ids for sources. Only where `keepsMaps` was set. */
  maps: Map<string, SourceMap>
  /** By path, for files that were measured while they were made. */
  gzipSizes: Map<string, number>
  /** The maps of packages, and their sources, that went into the maps of the build. */
  mapInputs: string[]
}

export interface BundleOptions {
  isWrite?: boolean
  /** Makes maps even if none are to be written. */
  keepsMaps?: boolean
  progress?: Progress
}

export function outputOptionsOf({ config }: Pipeline): OutputOptions {
  return { dir: config.outdir, format: FORMATS[config.format].rollupName, sourcemap: config.sourcemap }
}

/** A warning that has no place of its own, or is the same wherever it is, is given once. */
function distinct(warnings: Diagnostic[]): Diagnostic[] {
  const seen = new Set<string>()
  return inOrder(warnings).filter(
    ({ code, message }) =>
      !/^(?:node-builtin|unnamed-global|duplicate-framework)/.test(code) ||
      seen.size < seen.add(message).size,
  )
}

/** A server only names the assets that its modules import. It keeps those that it reads, and what plugins made. */
function dropUnwritten({ namer, bundle, paths }: Assets, emitted: Map<string, EmittedFile>): void {
  const { publicDir, copiesPublicDir, writesPageFiles } = namer.config
  const isNamedOnly = (file: EmittedFile | undefined): boolean => {
    if (file?.type !== 'asset' || file.originalFileName === undefined || file.local) return false
    return !(publicDir && isInside(publicDir, file.originalFileName) ? copiesPublicDir : writesPageFiles)
  }
  const kept = new Set([...paths].flatMap(([ref, path]) => (isNamedOnly(emitted.get(ref)) ? [] : path)))
  for (const path of paths.values()) if (!kept.has(path)) delete bundle[path]
}

export async function generate({ graph, loose, helpers }: Scanned, options: BundleOptions): Promise<Bundled> {
  const { pipeline } = graph
  const { config } = pipeline
  options.progress?.('Linking')
  const programs = await linkPrograms(pipeline, graph, loose)

  options.progress?.('Rendering')
  const bundle: OutputBundle = {}
  const texts = [...graph.modules.values()].map(
    ({ compiled: { summary, source } }) => source.style?.code ?? summary.code,
  )
  const assets: Assets = {
    namer: createNamer(config, texts),
    bundle,
    files: (await pipeline.caches).files,
    paths: new Map(),
    outputs: new Map(),
  }
  const layout = createLayout(programs, assets)
  const addFile = (file: EmittedFile): void => {
    programs.emitted.set(file.ref, file)
    if (file.type === 'asset' && (file.source ?? file.originalFileName) !== undefined) addAsset(assets, file)
  }
  programs.unconditional.forEach(addFile)
  const onEmit = (file: EmittedFile): void => {
    if (file.type !== 'asset')
      fail(
        'late-chunk',
        `A plugin emitted the ${file.type} "${file.id}" after buildEnd, which is too late to build it`,
      )
    programs.unconditional.push(file)
    addFile(file)
  }
  pipeline.useHost({ ...pipeline.host, onEmit, fileName: ({ ref }) => pathOfRef(layout, ref) })
  const output = outputOptionsOf(pipeline)
  await pipeline.run('renderStart', output)
  const mapped = { ...output, sourcemap: output.sourcemap || options.keepsMaps === true }
  const store = await chunkCacheOf(config)
  const scripts = await renderScripts(pipeline, layout, helpers, mapped, store)

  options.progress?.(config.minify ? 'Minifying' : 'Mapping')
  const styles = layout.styleFiles.map((file) => renderStyleFile(pipeline, layout, file, mapped))
  const files = await Promise.all([...scripts, ...styles])

  options.progress?.('Hashing')
  const { settle, mapInputs } = addToBundle(assets.namer, files, bundle)
  const maps = new Map(
    options.keepsMaps
      ? files.map(({ output, lines }) => [settle(output.fileName), concatenateMaps(lines)])
      : [],
  )
  const gzipSizes = new Map(
    files.flatMap(({ output, gzip }) =>
      gzip === undefined ? [] : [[settle(output.fileName), gzip] as const],
    ),
  )
  pipeline.useHost({ ...pipeline.host, fileName: ({ ref }) => settle(pathOfRef(layout, ref)) })
  await pipeline.run('generateBundle', output, bundle, options.isWrite === true)
  // By now each asset has to have its source.
  for (const file of programs.unconditional) if (file.type === 'asset') addAsset(assets, file)
  if (!config.writesPageFiles || !config.copiesPublicDir) dropUnwritten(assets, programs.emitted)
  const linkWarnings = programs.linked.flatMap(({ program }) => program.link.warnings)
  return {
    bundle,
    graph,
    maps,
    gzipSizes,
    mapInputs,
    warnings: distinct([
      ...[...graph.modules.values()].flatMap(warningsOf),
      ...linkWarnings,
      ...programs.warnings,
      ...pipeline.takeWarnings(),
    ]),
  }
}

export async function createBundle(pipeline: Pipeline): Promise<Bundled> {
  const graph = createBuildGraph(pipeline)
  try {
    const bundled = await generate(await scan(graph), {})
    ;(await chunkCacheOf(pipeline.config)).save()
    return bundled
  } finally {
    await graph.compiler.close()
    await pipeline.run('closeBundle')
  }
}
