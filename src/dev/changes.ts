// From changed files to the modules that are compiled again, and on to what tabs must do about it.
import { posix } from 'node:path'
import type { Config } from '../config/config.ts'
import { isHtml } from '../config/entries.ts'
import { displayPath } from '../diagnostics/format.ts'
import { isInside, withoutQuery } from '../files/paths.ts'
import type { WatchedGlob } from '../pipeline/source.ts'
import { ancestorsOf, type DevModule } from './dev-module.ts'
import { affectsGlob } from './glob-matcher.ts'
import { linkModules } from './linking.ts'
import { loadClosure, loadModule } from './loading.ts'
import { errorsReaching, type Site } from './site.ts'
import type { FileChange } from './watcher.ts'

/** They can change how any import resolves, how any file compiles, or what a package holds. */
const PROJECT_FILE =
  /^(?:package(?:-lock)?\.json|[jt]sconfig(?:\..+)?\.json|pnpm-lock\.yaml|yarn\.lock|bun\.lockb?)$/

const MOST_NAMED = 4

export function affectsResolution({ file, event }: FileChange): boolean {
  return event !== 'update' || PROJECT_FILE.test(posix.basename(file))
}

const withoutEnding = (file: string): string => file.replace(/(?:\/index)?\.[^./]+$/, '')

/** Modules that an import may no longer resolve to, now that a file has come or gone. */
function rivalsOf({ graph }: Site, { file, event }: FileChange): DevModule[] {
  if (event === 'delete')
    return [...(graph.byFile.get(file) ?? [])].filter(({ id }) => withoutQuery(id) === file)
  const stem = withoutEnding(file)
  return [...graph.byId.values()].filter(
    ({ id }) => id.startsWith(stem) && withoutEnding(withoutQuery(id)) === stem,
  )
}

export function modulesAffectedBy(site: Site, change: FileChange): DevModule[] {
  const { graph, config } = site
  if (PROJECT_FILE.test(posix.basename(change.file))) return [...graph.byId.values()]
  const modules = new Set(graph.byFile.get(change.file))
  const isTemplate = config.server.watchDirs.some((folder) => isInside(folder, change.file))
  for (const [module, globs] of graph.globs) {
    if (globs.some((glob) => (isTemplate && glob.contents) || affectsGlob(glob, change))) modules.add(module)
  }
  for (const rival of change.event === 'update' ? [] : rivalsOf(site, change)) {
    for (const importer of [...rival.importers, ...(rival.lazyImporters ?? [])]) modules.add(importer)
  }
  return [...modules]
}

/** The project's own path is no pattern, whatever characters it has. */
export function reloadGlobOf({ projectDir, server }: Config): WatchedGlob {
  const patterns = server.reload.map((glob) => glob.replace(`${projectDir}/`, ''))
  return { base: projectDir, patterns, contents: true }
}

export function reloadAll(site: Site, reason: string): void {
  site.reloadAt = ++site.graph.revision
  site.log.event('page reload', reason)
}

/** What a change means apart from modules: new URLs for assets, and reloads. */
export function noteChanges(site: Site, changes: FileChange[]): void {
  const { graph, config } = site
  const shown = (file: string): string => displayPath(file, config.projectDir)
  const reloadGlob = reloadGlobOf(config)
  const reloading = changes.find(
    (change) => site.publicFiles.has(change.file) || affectsGlob(reloadGlob, change),
  )
  if (reloading) reloadAll(site, `${shown(reloading.file)} changed`)

  for (const { file } of changes) {
    if (graph.assetFiles.has(file)) graph.assetFiles.set(file, ++graph.revision)
    for (const page of graph.byFile.get(file) ?? []) {
      if (!site.requested.has(page) || !site.entries.has(page) || !isHtml(page.id)) continue
      page.reloadAt = ++graph.revision
      site.log.event('page reload', `${shown(file)} changed`)
    }
  }
}

/** Compiles modules again, with whatever they now import. Those in `forced` are sent even if the same. */
export async function refresh(
  site: Site,
  modules: Iterable<DevModule>,
  forced?: Set<DevModule>,
): Promise<void> {
  const { graph } = site
  const stale = [...modules].filter(({ state }) => state !== 'new')
  if (stale.length === 0) return
  const broken = [...graph.broken]
  const before = new Map(stale.map((module) => [module, stylingOf(module)]))
  // The blocks of a component are cut from what its main module has read.
  await Promise.all(stale.filter(({ id }) => !id.includes('?')).map((module) => loadModule(graph, module)))
  await Promise.all(stale.filter(({ id }) => id.includes('?')).map((module) => loadModule(graph, module)))
  const changed = linkModules(graph, await loadClosure(graph, stale), forced)

  const restyled = stale.filter((module) => before.get(module) !== stylingOf(module))
  // Tabs and caches go by the revision, and a module may change or be fixed without a new factory.
  if (restyled.length > 0 || broken.some((module) => !graph.broken.has(module))) graph.revision++
  markSheets(site, restyled)
  markWorkers(site, changed)
  if (changed.length === 0) return
  const names = new Set(changed.map(({ id }) => displayPath(withoutQuery(id), site.config.projectDir)))
  const more = names.size > MOST_NAMED ? ` and ${names.size - MOST_NAMED} more` : ''
  site.log.event('updated', [...names].slice(0, MOST_NAMED).join(', ') + more)
}

/** All of a module that bears on the sheets that it is part of. */
function stylingOf({ snapshot, dependencies }: DevModule): string {
  return [snapshot?.style, ...dependencies.map(({ path }) => path)].join('\0')
}

function markSheets(site: Site, restyled: DevModule[]): void {
  const { graph, sheets } = site
  const affected = ancestorsOf(sheets.size > 0 ? restyled : [])
  for (const sheet of sheets.values()) {
    const isFixed = sheet.failed && errorsReaching(site, [sheet.module]).length === 0
    if (isFixed) sheet.failed = false
    if (isFixed || affected.has(sheet.module))
      Object.assign(sheet, { changedAt: ++graph.revision, changedTime: Date.now() })
  }
}

/** Nothing can be swapped inside a worker. */
function markWorkers(site: Site, changed: DevModule[]): void {
  const { graph } = site
  const started = [...graph.workers].filter((worker) => site.requested.has(worker))
  const affected = ancestorsOf(started.length > 0 ? changed : [], true)
  for (const worker of started.filter((each) => affected.has(each))) {
    worker.reloadAt = ++graph.revision
    site.log.event('page reload', `the worker ${displayPath(worker.id, site.config.projectDir)} changed`)
  }
}
