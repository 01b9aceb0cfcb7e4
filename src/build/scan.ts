// The first half of a build: from `buildStart` to `buildEnd`, the graph comes to hold all that the entries need.
import { type Diagnostic, inOrder, VoltError } from '../base/diagnostics/diagnostic.ts'
import type { CompiledModule } from '../compile/compiled-module.ts'
import { dropUnneeded } from '../graph/changes.ts'
import { createCompiler } from '../graph/compiler.ts'
import { createGraph, type Graph, type GraphModule, type GraphOptions } from '../graph/graph.ts'
import { BUNDLE_HELPERS } from '../graph/helper-modules.ts'
import { firstImporters, unresolvedImport, unresolvedRecords } from '../graph/imports.ts'
import { describeGraph } from '../graph/module-info.ts'
import { addEntry, forgetNeeds } from '../graph/needs.ts'
import { reloadInPlace } from '../graph/reload.ts'
import { linkSkippedCycles } from '../graph/skipped-cycles.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import { type EmittedFile, scriptsIn } from '../pipeline/source.ts'
import type { Progress } from './profile.ts'

export interface Scanned {
  graph: Graph
  /** The files that hooks emitted outside any module. */
  loose: EmittedFile[]
  helpers: CompiledModule
}

/** The graphs whose last scan ended well, and started from the config's entries alone. */
const completeGraphs = new WeakSet<Graph>()

export function createBuildGraph(pipeline: Pipeline, watcher?: GraphOptions<GraphModule>['watcher']): Graph {
  return createGraph(pipeline, createCompiler(pipeline), {
    extend: (module) => module,
    needsLazyModules: true,
    watcher,
  })
}

function errorsIn(graph: Graph): Diagnostic[] {
  const errors = [...graph.entryErrors]
  let importers: ReturnType<typeof firstImporters> | undefined
  for (const module of graph.modules.values()) {
    if (!module.need) continue
    if (module.loadErrors.length > 0) errors.push(...module.loadErrors)
    for (const record of unresolvedRecords(module)) {
      importers ??= firstImporters(graph.entries)
      const chain: string[] = []
      for (let at = importers.get(module); at; at = importers.get(at)) chain.push(at.id)
      errors.push(unresolvedImport(graph.pipeline, module, record, chain.reverse()))
    }
  }
  return errors
}

/** Waits for all that is needed. Throws one VoltError with every error that was met. */
async function complete(graph: Graph): Promise<void> {
  await graph.work.run()
  const errors = errorsIn(graph)
  if (errors.length > 0) throw new VoltError(inOrder(errors))
  await linkSkippedCycles(graph)
}

async function needEntries(graph: Graph, hasNeeds: boolean): Promise<EmittedFile[]> {
  const { pipeline } = graph
  const input = pipeline.config.entries.map(({ path }) => path)
  const loose: EmittedFile[] = []
  pipeline.useHost({
    ...describeGraph(graph, (module) => [...graph.entries.values()].includes(module)),
    onEmit(file) {
      loose.push(file)
      if (file.type !== 'asset') addEntry(graph, file.id)
    },
    fileName(file) {
      if (file.fileName === undefined) throw new Error("A file's name is not known before renderStart")
      return file.fileName
    },
  })
  try {
    await pipeline.run('buildStart', { input })
    const isAsBefore = hasNeeds && (await reloadInPlace(graph)) && scriptsIn(loose).length === 0
    if (hasNeeds) pipeline.profile?.count('the list of modules', isAsBefore ? undefined : 'an import changed')
    if (!isAsBefore) {
      if (hasNeeds) forgetNeeds(graph)
      for (const path of [...scriptsIn(loose), ...input]) addEntry(graph, path)
      await complete(graph)
    }
  } catch (error) {
    await pipeline.run('buildEnd', error as Error)
    throw error
  }
  await pipeline.run('buildEnd')
  // A hook may have emitted one more chunk.
  if (!graph.work.isIdle()) await complete(graph)
  return loose
}

/** `mayKeepNeeds` says that files have only been edited since the last scan, and that no plugin minds a module too many. */
export async function scan(graph: Graph, progress?: Progress, mayKeepNeeds = false): Promise<Scanned> {
  progress?.('Reading', 0)
  graph.options.onLoaded = () => progress?.('Reading', graph.modules.size)
  const hasNeeds = completeGraphs.delete(graph) && mayKeepNeeds
  if (!hasNeeds) forgetNeeds(graph)
  const [helpers, loose] = await Promise.all([
    graph.compiler.compile(BUNDLE_HELPERS),
    needEntries(graph, hasNeeds),
  ])
  dropUnneeded(graph)
  if (scriptsIn(loose).length === 0) completeGraphs.add(graph)
  return { graph, loose, helpers }
}
