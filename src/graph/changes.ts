// From changed files to the modules that are stale. It goes by what each module and the resolver really read.
import { posix } from 'node:path'
import { isFileId, isInPackage, isInside, isRelative, withoutQuery } from '../base/files/paths.ts'
import type { MaybePromise } from '../base/maybe-promise.ts'
import { affectsGlob } from '../watch/glob-matcher.ts'
import type { FileChange } from '../watch/watcher.ts'
import type { Graph, GraphModule } from './graph.ts'
import { resolveAfresh } from './loading.ts'

/** Installed packages are not watched. A change of one of these stands for them all. */
const LOCKFILES = ['package-lock.json', 'pnpm-lock.yaml', 'yarn.lock', 'bun.lock', 'bun.lockb']
/** Package managers write these last, when the packages are in place. */
const INSTALL_MARKS = ['.package-lock.json', '.modules.yaml', '.yarn-integrity', '.yarn-state.yml']

/** Watches what resolution depends on: settings such as tsconfig.json, and the folders in which a new file could win. */
export function watchResolution<Module extends GraphModule>(graph: Graph<Module>, readAt: number): void {
  const { pipeline, settingsFiles, options } = graph
  const { projectDir } = pipeline.config
  const { files, folders } = pipeline.resolver.takeOwnReads()
  const installs = [...LOCKFILES, ...INSTALL_MARKS.map((name) => `node_modules/${name}`)]
  for (const file of [...installs.map((name) => `${projectDir}/${name}`), ...files]) {
    settingsFiles.add(file)
    options.watcher?.addFile(file, readAt)
  }
  for (const folder of folders) if (isInside(projectDir, folder)) options.watcher?.addFolder(folder, readAt)
}

/** The modules that were made from a file, or from a glob that matches it. */
export function modulesMadeFrom<Module extends GraphModule>(
  graph: Graph<Module>,
  change: FileChange,
): Module[] {
  const { pipeline, modules, dependents, globs, settingsFiles } = graph
  if (settingsFiles.has(change.file) || isNewSettingsFile(change)) return [...modules.values()]
  const affected = new Set(dependents.get(change.file))
  const isTemplate = pipeline.config.server.watchDirs.some((folder) => isInside(folder, change.file))
  for (const [module, list] of globs)
    if (list.some((glob) => (isTemplate && glob.contents) || affectsGlob(glob, change))) affected.add(module)
  return [...affected]
}

function isNewSettingsFile({ file, event }: FileChange): boolean {
  return (
    event === 'create' && ['package.json', 'tsconfig.json', 'jsconfig.json'].includes(posix.basename(file))
  )
}

/** Whether the resolver has to forget what it knows of the disk. */
export function affectsResolution<Module extends GraphModule>(
  graph: Graph<Module>,
  change: FileChange,
): boolean {
  return change.event !== 'update' || graph.settingsFiles.has(change.file)
}

/** Resolves imports again, and gives the modules for which an answer differs: `./a` may now be `a.ts`, not `a/index.ts`. */
export async function modulesThatResolveAnew<Module extends GraphModule>(
  graph: Graph<Module>,
): Promise<Module[]> {
  const { pipeline } = graph
  pipeline.resolver.invalidate()
  const outdated = new Set<Module>()
  const waits: Promise<unknown>[] = []
  function compare(
    module: Module,
    before: string | undefined,
    ask: () => MaybePromise<{ id: string } | null | undefined>,
  ): void {
    // Loading the module again reports whatever is thrown here.
    const mark = (): void => void outdated.add(module)
    try {
      const now = ask()
      if (now instanceof Promise) waits.push(now.then((found) => found?.id === before || mark(), mark))
      else if (now?.id !== before) mark()
    } catch {
      mark()
    }
  }
  for (const module of graph.modules.values()) {
    const isInstalled = isInPackage(module.id)
    module.resolutions.forEach((resolution, index) => {
      const record = module.summary.records[index]
      if (resolution !== undefined && !(isInstalled && isRelative(record.specifier)))
        compare(module, resolution?.id, () => resolveAfresh(graph, module, record))
    })
    for (const { specifier, importer, kind, id } of module.compiled?.source.lookups ?? [])
      compare(module, id, () => pipeline.resolve(specifier, importer, kind))
  }
  await Promise.all(waits)
  return [...outdated]
}

/** The modules are loaded again when they are next needed. Until then they keep their last version. */
export function markStale(modules: Iterable<GraphModule>): void {
  for (const module of modules) module.state = 'stale'
}

/** Drops what the changed files reach, and gives the modules that are stale. */
export async function invalidate<Module extends GraphModule>(
  graph: Graph<Module>,
  changes: FileChange[],
): Promise<Set<Module>> {
  const stale = new Set(changes.flatMap((change) => modulesMadeFrom(graph, change)))
  if (changes.some((change) => affectsResolution(graph, change)))
    for (const module of await modulesThatResolveAnew(graph)) stale.add(module)
  markStale(stale)
  return stale
}

/** Forgets the modules that nothing needs any more. */
export function dropUnneeded<Module extends GraphModule>(graph: Graph<Module>): void {
  for (const [id, module] of graph.modules) {
    if (module.need) continue
    graph.modules.delete(id)
    graph.compiler.forget(id)
    graph.globs.delete(module)
    const files = [isFileId(id) ? withoutQuery(id) : '', ...(module.compiled?.source.watchFiles ?? [])]
    for (const file of files) graph.dependents.get(file)?.delete(module)
  }
}
