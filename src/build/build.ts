import type { Diagnostic } from '../diagnostics/diagnostic.ts'
import { createManifest } from '../emit/manifest.ts'
import type { Manifest } from '../emit/output.ts'
import { writeOutput } from '../emit/write.ts'
import { isFileId, withoutQuery } from '../files/paths.ts'
import { createCompiler } from '../graph/compiler.ts'
import type { Graph } from '../graph/graph.ts'
import type { Compiler } from '../graph/module.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import type { WatchedGlob } from '../pipeline/source.ts'
import { type Analysis, analyze } from './analysis.ts'
import { checkBudgets } from './budgets.ts'
import { bundleWith, outputOptionsOf } from './bundle.ts'
import { type BuiltFile, bytesOf, listFiles, measureFiles } from './files.ts'
import { profileStages, type Progress } from './profile.ts'

export interface BuildResult {
  outdir: string
  files: BuiltFile[]
  manifest: Manifest
  warnings: Diagnostic[]
  /** What the build read, so what a watcher has to watch. */
  watchFiles: string[]
  watchGlobs: WatchedGlob[]
  analysis?: Analysis
}

export interface BuildOptions {
  analyze?: boolean
  onProgress?: Progress
}

function inputsOf(pipeline: Pipeline, { modules }: Graph): { files: Set<string>; globs: WatchedGlob[] } {
  const files = new Set(pipeline.takeWatchFiles())
  const globs: WatchedGlob[] = []
  for (const { id, compiled } of modules.values()) {
    if (isFileId(id)) files.add(withoutQuery(id))
    for (const file of compiled.source.watchFiles) files.add(file)
    for (const glob of compiled.source.watchGlobs) globs.push(glob)
  }
  return { files, globs }
}

async function build(
  pipeline: Pipeline,
  compiler: Compiler,
  options: BuildOptions,
  progress: Progress,
): Promise<BuildResult> {
  const { config } = pipeline
  const { bundle, graph, maps, warnings } = await bundleWith(pipeline, compiler, {
    isWrite: true,
    keepsMaps: options.analyze,
    progress,
  })

  progress('Writing')
  const bytes = bytesOf(bundle)
  const measuring = measureFiles(bundle, bytes)
  const manifest = createManifest(config.root, bundle)
  if (Object.keys(config.budgets).length > 0) {
    checkBudgets(
      config,
      bundle,
      manifest,
      new Map((await measuring).map(({ file, gzip = 0 }) => [file, gzip])),
    )
  }
  const inputs = inputsOf(pipeline, graph)
  const sources = {
    has: (file: string): boolean => inputs.files.has(file) || config.configDependencies.includes(file),
  }
  writeOutput(config, await listFiles(config, bundle, bytes, manifest, warnings), sources)
  await pipeline.run('writeBundle', outputOptionsOf(pipeline), bundle)
  await compiler.save()
  const files = await measuring
  const analysis = options.analyze ? analyze(graph, bundle, maps, files) : undefined
  return {
    outdir: config.outdir,
    files,
    manifest,
    warnings,
    watchFiles: [...inputs.files],
    watchGlobs: inputs.globs,
    analysis,
  }
}

/** Builds the project into its `outdir`. Throws a VoltError, and then leaves the last good output as it is. */
export async function runBuild(pipeline: Pipeline, options: BuildOptions = {}): Promise<BuildResult> {
  const profile = profileStages(pipeline, options.onProgress)
  const compiler = createCompiler(pipeline)
  let result: BuildResult
  try {
    result = await build(pipeline, compiler, options, profile.progress)
  } finally {
    await compiler.close()
  }
  await pipeline.run('closeBundle')
  result.warnings.push(...pipeline.takeWarnings())
  profile.report()
  return result
}
