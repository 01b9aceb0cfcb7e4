import { existsSync } from 'node:fs'
import { posix } from 'node:path'
import { expandGlob } from '../cache/globs.ts'
import type { Config } from '../config/config.ts'
import { affectsGlob, entryGlobOf } from '../dev/glob-matcher.ts'
import { statOf } from '../dev/watched-folder.ts'
import { createWatcher, type FileChange, type Watcher } from '../dev/watcher.ts'
import { displayPath } from '../diagnostics/format.ts'
import { diagnosticsOf } from '../diagnostics/thrown.ts'
import { isFileId, isInPackage, isInside, withoutQuery } from '../files/paths.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import type { WatchedGlob } from '../pipeline/source.ts'
import type { ProjectOptions } from '../project/load-project.ts'
import { openProject } from '../project/open-project.ts'
import { buildAndReport, reportFailure, type ReportOptions } from './build-run.ts'
import { announceConfig } from './project-flags.ts'
import { paint, printDiagnostics, printStatus } from './terminal.ts'

/** Builds now and after every change that can matter. Only a config that is broken from the start is fatal. */
export async function watchAndBuild(
  project: ProjectOptions,
  options: ReportOptions,
): Promise<{ close(): unknown }> {
  let pipeline = await openProject(project)
  announceConfig(pipeline.config)
  const pending: FileChange[] = []
  const watchedGlobs = new Set<string>()
  let hasFailed = false
  let isConfigStale = false
  let isClosed = false
  const { projectDir, outdir, cacheDir, server } = pipeline.config
  const watcher = createWatcher({
    projectDir,
    ignore: [outdir, cacheDir],
    poll: server.poll,
    onWarning: (warning) => printDiagnostics([warning]),
    onChange(changes) {
      const isIdle = pending.length === 0
      pending.push(...changes)
      if (isIdle) queue = queue.then(() => rebuild(pending.splice(0)))
    },
  })

  async function build(changes: FileChange[]): Promise<void> {
    const readAt = Date.now()
    const startedAt = changes.length > 0 ? performance.now() : 0
    try {
      if (isConfigStale) pipeline = await openProject(project)
      isConfigStale = false
      pipeline.resolver.invalidate()
      for (const { file, event } of changes) await pipeline.run('watchChange', file, { event })
      const result = await buildAndReport(pipeline, { ...options, startedAt, brief: changes.length > 0 })
      for (const file of result.watchFiles) watcher.addFile(file, readAt)
      for (const glob of result.watchGlobs) await watchGlob(glob, readAt)
      hasFailed = false
    } catch (error) {
      for (const file of filesBehindFailure(pipeline, error)) watcher.addFile(file, readAt)
      watcher.addTree(pipeline.config.root)
      hasFailed = true
      reportFailure(error, options)
    }
    watchSurroundings(watcher, pipeline, readAt)
  }

  /** A match that was saved during the build, before anything watched it, counts as a change. */
  async function watchGlob(glob: WatchedGlob, readAt: number): Promise<void> {
    if (watchedGlobs.has(JSON.stringify(glob))) return
    watchedGlobs.add(JSON.stringify(glob))
    watcher.addGlob(glob)
    for (const file of await expandGlob(pipeline.config, glob)) {
      if (Number(statOf(file)?.ctimeMs) > readAt) watcher.addFile(file, readAt)
    }
  }

  async function rebuild(changes: FileChange[]): Promise<void> {
    const { config } = pipeline
    const relevant = changes.filter(
      (change) => watcher.concerns(change) || mayMatter(config, change, hasFailed),
    )
    if (isClosed || relevant.length === 0) return
    isConfigStale ||= relevant.some(
      (change) => config.configDependencies.includes(change.file) || affectsGlob(entryGlobOf(config), change),
    )
    // A plain entry that was missing may be there now.
    isConfigStale ||= hasFailed && config.entries.some(({ path }) => !isFileId(path))
    const more = relevant.length > 1 ? ` and ${relevant.length - 1} more` : ''
    printStatus(paint.dim(`Changed: ${displayPath(relevant[0].file, project.cwd)}${more}`))
    await build(relevant)
  }

  let queue = build([]).then(() => printStatus(paint.dim('Watching for changes')))
  await queue
  return {
    close() {
      isClosed = true
      watcher.close()
      return queue
    },
  }
}

const SOURCE = /(?<!\.d)\.(?:[cm]?[jt]sx?|p?css|s[ac]ss|less|vue|svelte|html)$/i
const SCRATCH = /\/\.[^/]*$|(?:~|\.(?:log|tmp|swp))$/

/** Whether a change beside the files that the build read can change its result. */
function mayMatter(config: Config, { file, event }: FileChange, hasFailed: boolean): boolean {
  const isOutput = isInside(config.outdir, file) && !isInside(config.outdir, config.root)
  if (isOutput || isInside(config.cacheDir, file) || SCRATCH.test(file)) return false
  if (watchedTrees(config).some((folder) => isInside(folder, file))) return true
  // A new source may win an import from an old one. A failed build does not tell all that it read.
  return event === 'update' ? hasFailed && SOURCE.test(file) : hasFailed || SOURCE.test(file)
}

function watchedTrees({ publicDir, server }: Config): string[] {
  return publicDir ? [publicDir, ...server.watchDirs] : server.watchDirs
}

function filesBehindFailure(pipeline: Pipeline, error: unknown): string[] {
  const blamed = diagnosticsOf(error).map(({ location, file }) => location?.file ?? file ?? '')
  const { outdir } = pipeline.config
  return [...blamed, ...pipeline.host.moduleIds()]
    .map(withoutQuery)
    .filter((file) => isFileId(file) && !isInside(outdir, file))
}

/** The config, the folders that it names, and the package.json and tsconfig files that resolution read. */
function watchSurroundings(watcher: Watcher, { config, resolver }: Pipeline, readAt: number): void {
  for (const file of config.configDependencies) watcher.addFile(file, readAt)
  for (const folder of watchedTrees(config)) watcher.addTree(folder)
  watcher.addGlob(entryGlobOf(config))
  for (const path of resolver.lookups()) {
    const isSettings = /(?:\/package|config[^/]*)\.json$/.test(path) && !isInPackage(path)
    if (isSettings && (posix.dirname(path) === config.projectDir || existsSync(path)))
      watcher.addFile(path, readAt)
  }
  // `volt install` writes this last.
  watcher.addFile(`${config.projectDir}/node_modules/.package-lock.json`)
}
