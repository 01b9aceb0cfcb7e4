// A build that the record of the last one could not stand in for.
import { isFileId, withoutQuery } from '../base/files/paths.ts'
import { changedSince, stampsOf } from '../base/files/stamps.ts'
import { type Read, takeInputs, writeRecord } from '../cache/build-record.ts'
import { chunkCacheOf } from '../cache/chunks.ts'
import type { Graph } from '../graph/graph.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import { analyze } from './analysis.ts'
import { checkBudgets } from './budgets.ts'
import type { BuildResult, RecordedResult } from './build.ts'
import { generate, outputOptionsOf } from './bundle.ts'
import { createManifest, publishedManifest } from './emit/manifest.ts'
import { listPublicFiles } from './emit/public-files.ts'
import { writeOutput } from './emit/write.ts'
import { contentsByPath, listFiles, measureFiles } from './files.ts'
import type { Progress } from './profile.ts'
import { createBuildGraph, scan } from './scan.ts'

interface FreshBuildOptions {
  analyze: boolean
  progress: Progress
  /** Where to record the build, if it may be skipped next time. */
  recordName?: string
  /** False leaves that to the caller. */
  savesCache?: boolean
  /** See `scan`. */
  mayKeepNeeds?: boolean
}

/** `otherFiles` are those of `files` that are not the id of a module. */
function whatWasRead(
  { pipeline, modules }: Graph,
  publicFiles: ReturnType<typeof listPublicFiles>,
): Read & { otherFiles: Set<string> } {
  const lookups = [...pipeline.resolver.lookups(), ...publicFiles.folders]
  const read: Read = { files: [], lookups, globs: [...pipeline.watchGlobs], unsure: [] }
  const others = new Set([...pipeline.watchFiles, ...publicFiles.files.values()])
  for (const { id, compiled } of modules.values()) {
    const { watchFiles, emitted, watchGlobs, cacheable } = compiled.source
    if (isFileId(id) && id.includes('?')) others.add(withoutQuery(id))
    else if (isFileId(id)) read.files.push(id)
    for (const file of watchFiles) others.add(file)
    for (const file of emitted)
      if (file.type === 'asset' && file.originalFileName) others.add(file.originalFileName)
    for (const glob of watchGlobs) read.globs.push(glob)
    if (!cacheable) read.unsure.push(compiled.source)
  }
  const otherFiles = new Set([...others].filter((file) => !modules.has(file)))
  return { ...read, files: read.files.concat([...otherFiles]), otherFiles }
}

export async function saveCaches({ pipeline, compiler }: Graph): Promise<void> {
  await compiler.save()
  ;(await chunkCacheOf(pipeline.config)).save()
}

async function build(graph: Graph, options: FreshBuildOptions): Promise<BuildResult> {
  const { pipeline, compiler } = graph
  const { config } = pipeline
  const { progress, recordName, savesCache = true } = options
  const startedAt = Date.now()
  const publicFiles = listPublicFiles(config)
  const scanned = await scan(graph, progress, options.mayKeepNeeds)
  const read = whatWasRead(graph, publicFiles)
  // These go on beside linking, on a worker where there is one.
  const stamping = recordName
    ? (await pipeline.caches).files.stampsOf(read.files, compiler.stampsOf)
    : undefined
  const taking = stamping && takeInputs(config, read, stamping, startedAt)
  const saving = Promise.allSettled([taking, savesCache && compiler.save()])
  const { bundle, maps, gzipSizes, mapInputs, warnings } = await generate(scanned, {
    isWrite: true,
    keepsMaps: options.analyze,
    progress,
  })

  progress('Writing')
  const byPath = contentsByPath(bundle)
  const hasBudgets = Object.keys(config.budgets).length > 0
  const measuring = measureFiles(
    bundle,
    byPath,
    hasBudgets ? new Map() : gzipSizes,
    await chunkCacheOf(config),
  )
  const manifest = createManifest(config.root, bundle, byPath)
  if (hasBudgets)
    checkBudgets(
      config,
      bundle,
      manifest,
      new Map((await measuring).map(({ file, gzip = 0 }) => [file, gzip])),
    )
  const isSource = (file: string): boolean =>
    graph.modules.has(file) || read.otherFiles.has(file) || config.configDependencies.includes(file)
  const written = await listFiles(
    config,
    { bundle, byPath, manifest, publicFiles: publicFiles.files },
    warnings,
  )
  const others = pipeline.group?.configs.filter((other) => other !== config) ?? []
  writeOutput(config, written, {
    isRead: isSource,
    startedAt,
    others,
    isCopy: (await pipeline.caches).files.isCopy,
  })
  await pipeline.run('writeBundle', outputOptionsOf(pipeline), bundle)

  await saving
  const inputs = await taking
  const result = {
    outdir: config.outdir,
    files: await measuring,
    manifest: publishedManifest(config, manifest),
    warnings,
    watchGlobs: read.globs,
  }
  if (savesCache) await saveCaches(graph)
  if (inputs && !changedSince(stampsOf(mapInputs), startedAt)) {
    const recorded: RecordedResult = { ...result, watchFileCount: read.files.length }
    writeRecord(
      config,
      recordName!,
      inputs,
      written.map(({ path }) => `${config.outdir}/${path}`).concat(mapInputs),
      recorded,
    )
  }
  const analysis = options.analyze ? analyze(graph, bundle, maps, result.files) : undefined
  // The hooks for the output may have asked to watch more.
  const later = pipeline.watchFiles.filter((file) => !graph.modules.has(file) && !read.otherFiles.has(file))
  return { ...result, watchFiles: read.files.concat(later), analysis }
}

/** Builds what the graph's entries need, and writes it. Modules that the graph has already are not loaded again. */
export async function buildGraph(graph: Graph, options: FreshBuildOptions): Promise<BuildResult> {
  const result = await build(graph, options).catch(async (error: unknown) => {
    // The next build, with the mistake mended, need not compile the rest again.
    if (options.savesCache !== false) await saveCaches(graph)
    throw error
  })
  await graph.pipeline.run('closeBundle')
  return { ...result, warnings: [...result.warnings, ...graph.pipeline.takeWarnings()] }
}

export function buildAfresh(pipeline: Pipeline, options: FreshBuildOptions): Promise<BuildResult> {
  const graph = createBuildGraph(pipeline)
  // Tearing a worker down takes a while, and nothing has to wait for it.
  return buildGraph(graph, options).finally(() => void graph.compiler.close())
}
