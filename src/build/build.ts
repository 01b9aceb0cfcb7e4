import type { Diagnostic } from '../base/diagnostics/diagnostic.ts'
import { recordNameOf, replayRecord } from '../cache/build-record.ts'
import { mustRun } from '../pipeline/hooks.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import type { WatchedGlob } from '../pipeline/source.ts'
import type { Analysis } from './analysis.ts'
import type { Manifest } from './emit/output.ts'
import type { BuiltFile } from './files.ts'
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
  /** From the API, where the config file exports a list: the results of all but the first. */
  others?: BuildResult[]
}

/** The record's paths start with the files to watch, so only their number is kept. */
export type RecordedResult = Omit<BuildResult, 'watchFiles' | 'analysis'> & { watchFileCount: number }

export interface BuildOptions {
  analyze?: boolean
  onProgress?: Progress
}

/** Builds the project into its `outdir`. Throws a VoltError, and then leaves the last good output as it is. */
export async function runBuild(
  pipeline: Pipeline,
  { analyze = false, onProgress }: BuildOptions = {},
): Promise<BuildResult> {
  const { progress, report } = profileStages(pipeline, onProgress)
  progress('Checking')
  const recordName = pipeline.cacheable ? await recordNameOf(pipeline.config) : undefined
  if (!recordName) pipeline.profile?.count('the whole build', reasonToRun(pipeline))
  const replayed = recordName && !analyze ? await replayRecord(pipeline, recordName) : undefined
  let result: BuildResult
  if (replayed) {
    const { watchFileCount, ...recorded } = replayed.result as RecordedResult
    result = { ...recorded, watchFiles: replayed.paths.slice(0, watchFileCount) }
  } else {
    const { buildAfresh } = await import('./fresh-build.ts')
    result = await buildAfresh(pipeline, { analyze, progress, recordName })
  }
  report()
  return result
}

function reasonToRun({ config, cacheable }: Pipeline): string {
  if (!config.cache) return 'the cache is off'
  return cacheable
    ? 'the config holds a function'
    : `the plugin "${config.plugins.find(mustRun)!.name}" has to run`
}
