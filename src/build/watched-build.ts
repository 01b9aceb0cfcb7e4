// A build that keeps its graph. It learns from the graph which changes call for another build.
import { isInside } from '../base/files/paths.ts'
import { affectsResolution, invalidate, markStale, watchResolution } from '../graph/changes.ts'
import type { Graph, GraphModule } from '../graph/graph.ts'
import { load } from '../graph/loading.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import { affectsGlob, entryGlobOf } from '../watch/glob-matcher.ts'
import type { FileChange, Watcher } from '../watch/watcher.ts'
import type { BuildOptions, BuildResult } from './build.ts'
import { buildGraph, saveCaches } from './fresh-build.ts'
import { profileStages } from './profile.ts'
import { createBuildGraph } from './scan.ts'

export interface WatchedBuild {
  pipeline: Pipeline
  build(options: BuildOptions): Promise<BuildResult>
  /** Whether the config has to be loaded again, for a new WatchedBuild. */
  isOutdatedBy(change: FileChange): boolean
  /** Takes in changes, and gives those that can change the result. */
  accept(changes: FileChange[]): Promise<FileChange[]>
  close(): Promise<void>
}

/** Writing the cache blocks the thread, so it waits for a pause in the edits. */
const IDLE_MS = 2000

export function createWatchedBuild(pipeline: Pipeline, watcher: Watcher): WatchedBuild {
  const { config } = pipeline
  const graph = createBuildGraph(pipeline, watcher)
  const trees = config.publicDir ? [config.publicDir, ...config.server.watchDirs] : config.server.watchDirs
  let hasFailed = false
  let mayResolveAnew = false
  let saveTimer: NodeJS.Timeout | undefined
  for (const file of config.configDependencies) watcher.addFile(file)
  for (const folder of trees) watcher.addTree(folder)
  watcher.addGlob(entryGlobOf(config))

  async function build({ analyze = false, onProgress }: BuildOptions): Promise<BuildResult> {
    const readAt = Date.now()
    const isFirst = saveTimer === undefined
    clearTimeout(saveTimer)
    const { progress, report } = profileStages(pipeline, onProgress)
    markStale(modulesToLoadInEveryBuild(graph))
    const mayKeepNeeds = !mayResolveAnew && !collectsFromModules(pipeline)
    mayResolveAnew = false
    try {
      hasFailed = true
      const result = await buildGraph(graph, { analyze, progress, savesCache: isFirst, mayKeepNeeds })
      hasFailed = false
      report()
      return result
    } finally {
      for (const file of pipeline.watchFiles) watcher.addFile(file, readAt)
      for (const glob of pipeline.watchGlobs) watcher.addGlob(glob, readAt)
      watchResolution(graph, readAt)
      saveTimer = setTimeout(() => void saveCaches(graph), IDLE_MS)
      // What is missing may appear anywhere.
      if (hasFailed) watcher.addTree(config.root)
    }
  }

  async function accept(changes: FileChange[]): Promise<FileChange[]> {
    for (const { file, event } of changes.filter(watcher.concerns))
      await pipeline.run('watchChange', file, { event })
    mayResolveAnew ||= changes.some((change) => affectsResolution(graph, change))
    const stale = await invalidate(graph, changes)
    // What a hook has asked to watch outside any one module may go into all of them.
    const isShared = (change: FileChange): boolean =>
      pipeline.watchFiles.includes(change.file) ||
      pipeline.watchGlobs.some((glob) => affectsGlob(glob, change))
    if (changes.some(isShared)) markStale([...graph.modules.values()].filter(isUncacheable))
    const isCopied = ({ file }: FileChange): boolean => trees.some((folder) => isInside(folder, file))
    const isRead = (change: FileChange): boolean => watcher.concerns(change) || isCopied(change)
    const matters =
      stale.size > 0 ||
      changes.some((change) => isShared(change) || isCopied(change)) ||
      (hasFailed && (changes.some(({ event }) => event !== 'update') || (await haveErrorsChanged(graph))))
    if (!matters) return []
    return changes.some(isRead) ? changes.filter(isRead) : changes
  }

  return {
    pipeline,
    build,
    accept,
    isOutdatedBy: (change) =>
      config.configDependencies.includes(change.file) ||
      affectsGlob(entryGlobOf(config), change) ||
      // A plain entry that was missing may be there now.
      (graph.entryErrors.length > 0 && change.event === 'create'),
    async close() {
      clearTimeout(saveTimer)
      await saveCaches(graph)
      await graph.compiler.close()
    },
  }
}

function isUncacheable({ compiled }: GraphModule): boolean {
  return !compiled?.source.cacheable
}

/** A plugin that changes the output may collect what it needs for that while modules pass through its hooks. */
function collectsFromModules({ config }: Pipeline): boolean {
  return config.plugins.some(
    (plugin) =>
      !plugin.cacheable && (plugin.load ?? plugin.transform) && (plugin.renderChunk ?? plugin.generateBundle),
  )
}

/** A plugin's `load` may give something else each time, and one that collects has to see all modules again. */
function modulesToLoadInEveryBuild({ pipeline, modules }: Graph): GraphModule[] {
  const collects = collectsFromModules(pipeline)
  return [...modules.values()].filter(
    (module) =>
      module.loadErrors.length > 0 ||
      module.compiled?.source.isGenerated ||
      (collects && isUncacheable(module)),
  )
}

/** A module that failed has not told all that it read, so the only way to know is to try it again. */
async function haveErrorsChanged(graph: Graph): Promise<boolean> {
  const broken = [...graph.modules.values()].filter(({ need, loadErrors }) => need && loadErrors.length > 0)
  const errors = (): string => JSON.stringify(broken.map(({ loadErrors }) => loadErrors))
  const before = errors()
  markStale(broken)
  await Promise.all(broken.map((module) => load(graph, module)))
  return errors() !== before
}
