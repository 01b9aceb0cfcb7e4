// A build that the record of the last one could not stand in for.
import { takeInputs, writeRecord } from '../cache/build-record.ts'
import { createManifest } from '../emit/manifest.ts'
import { listPublicFiles } from '../emit/public-files.ts'
import { writeOutput } from '../emit/write.ts'
import { isFileId, withoutQuery } from '../files/paths.ts'
import { createCompiler } from '../graph/compiler.ts'
import type { Graph } from '../graph/graph.ts'
import type { Compiler } from '../graph/module.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import type { Source, WatchedGlob } from '../pipeline/source.ts'
import { analyze } from './analysis.ts'
import { checkBudgets } from './budgets.ts'
import type { BuildResult, RecordedResult } from './build.ts'
import { bundleWith, outputOptionsOf } from './bundle.ts'
import { bytesOf, listFiles, measureFiles } from './files.ts'
import type { Progress } from './profile.ts'

interface FreshBuildOptions {
  analyze: boolean
  progress: Progress
  /** Where to record the build, if it may be skipped next time. */
  recordName: string | undefined
}

interface Read {
  files: Set<string>
  globs: WatchedGlob[]
  /** The modules whose hooks may depend on more than they declare. */
  unsure: Source[]
}

function whatWasRead(pipeline: Pipeline, { modules }: Graph, publicFiles: Iterable<string>): Read {
  const read: Read = { files: new Set([...pipeline.takeWatchFiles(), ...publicFiles]), globs: [], unsure: [] }
  for (const {
    id,
    compiled: { source },
  } of modules.values()) {
    if (isFileId(id)) read.files.add(withoutQuery(id))
    for (const file of source.watchFiles) read.files.add(file)
    for (const file of source.emitted)
      if (file.type === 'asset' && file.originalFileName) read.files.add(file.originalFileName)
    for (const glob of source.watchGlobs) read.globs.push(glob)
    if (!source.cacheable) read.unsure.push(source)
  }
  return read
}

async function build(
  pipeline: Pipeline,
  compiler: Compiler,
  options: FreshBuildOptions,
): Promise<BuildResult> {
  const { config, resolver } = pipeline
  const { progress, recordName } = options
  const startedAt = Date.now()
  const publicFiles = listPublicFiles(config)
  let read: Read | undefined
  let inputs: Awaited<ReturnType<typeof takeInputs>>
  const { bundle, graph, maps, gzipSizes, warnings } = await bundleWith(pipeline, compiler, {
    isWrite: true,
    keepsMaps: options.analyze,
    progress,
    // Stamps are taken before anything is written, or the cache's own folder would look like a change.
    async whileMinifying(scanned) {
      read = whatWasRead(pipeline, scanned, publicFiles.files.values())
      const paths = [...read.files, ...resolver.lookups(), ...publicFiles.folders]
      if (recordName) inputs = await takeInputs(config, { ...read, files: paths }, startedAt)
      await compiler.save()
    },
  })

  progress('Writing')
  const bytes = bytesOf(bundle)
  const hasBudgets = Object.keys(config.budgets).length > 0
  const measuring = measureFiles(bundle, bytes, hasBudgets ? new Map() : gzipSizes)
  const manifest = createManifest(config.root, bundle)
  if (hasBudgets)
    checkBudgets(
      config,
      bundle,
      manifest,
      new Map((await measuring).map(({ file, gzip = 0 }) => [file, gzip])),
    )
  const { files: sources, globs: watchGlobs } = read!
  const isSource = (file: string): boolean => sources.has(file) || config.configDependencies.includes(file)
  const written = await listFiles(
    config,
    { bundle, bytes, manifest, publicFiles: publicFiles.files },
    warnings,
  )
  writeOutput(config, written, isSource)
  await pipeline.run('writeBundle', outputOptionsOf(pipeline), bundle)

  const result = { outdir: config.outdir, files: await measuring, manifest, warnings, watchGlobs }
  if (inputs) {
    const recorded: RecordedResult = { ...result, watchFileCount: sources.size }
    writeRecord(
      config,
      recordName!,
      inputs,
      written.map(({ path }) => `${config.outdir}/${path}`),
      recorded,
    )
  }
  const analysis = options.analyze ? analyze(graph, bundle, maps, result.files) : undefined
  return { ...result, watchFiles: [...sources, ...pipeline.takeWatchFiles()], analysis }
}

export async function buildAfresh(pipeline: Pipeline, options: FreshBuildOptions): Promise<BuildResult> {
  const compiler = createCompiler(pipeline)
  let result: BuildResult
  try {
    result = await build(pipeline, compiler, options)
  } catch (error) {
    // The next build, with the mistake mended, need not compile the rest again.
    await compiler.save()
    throw error
  } finally {
    await compiler.close()
  }
  await pipeline.run('closeBundle')
  return { ...result, warnings: [...result.warnings, ...pipeline.takeWarnings()] }
}
