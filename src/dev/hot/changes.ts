// From changed files to the modules that are compiled again, and on to what tabs must do about it.
import { displayPath } from '../../base/diagnostics/format.ts'
import { isHtml, isInPackage, withoutQuery } from '../../base/files/paths.ts'
import type { Config } from '../../config/config.ts'
import { markStale } from '../../graph/changes.ts'
import { ancestorsOf, dependenciesOf } from '../../graph/graph.ts'
import { load } from '../../graph/loading.ts'
import { forgetNeeds, needAgain, want } from '../../graph/needs.ts'
import type { WatchedGlob } from '../../pipeline/source.ts'
import { affectsGlob } from '../../watch/glob-matcher.ts'
import type { FileChange } from '../../watch/watcher.ts'
import { linkable, whenLoaded } from '../compiling.ts'
import type { DevModule } from '../dev-module.ts'
import { linkModules } from '../packs/linking.ts'
import { errorsReaching, isStillImported, type Session } from '../session.ts'

const MOST_NAMED = 4

/** The project's own path is no pattern, whatever characters it has. */
export function reloadGlobOf({ projectDir, server }: Config): WatchedGlob {
  const patterns = server.reload.map((glob) => glob.replace(`${projectDir}/`, ''))
  return { base: projectDir, patterns, contents: true }
}

export function reloadAll(session: Session, reason: string): void {
  session.reloadAt = ++session.revision
  session.log.event('page reload', reason)
}

/** What a change means apart from modules: new URLs for assets, and reloads. */
export function noteChanges(session: Session, changes: FileChange[]): void {
  const { graph, config } = session
  const shown = (file: string): string => displayPath(file, config.projectDir)
  const reloadGlob = reloadGlobOf(config)
  const reloading = changes.find(
    (change) => session.publicFiles.has(change.file) || affectsGlob(reloadGlob, change),
  )
  if (reloading) reloadAll(session, `${shown(reloading.file)} changed`)

  for (const { file } of changes) {
    if (session.assetFiles.has(file)) session.assetFiles.set(file, ++session.revision)
    for (const page of graph.dependents.get(file) ?? []) {
      if (!session.requested.has(page) || !session.entries.has(page) || !isHtml(page.id)) continue
      page.reloadAt = ++session.revision
      session.log.event('page reload', `${shown(file)} changed`)
    }
  }
}

/** Compiles modules again, with whatever they now import. Those in `forced` are sent even if the same. */
export async function refresh(
  session: Session,
  modules: Iterable<DevModule>,
  forced?: Set<DevModule>,
): Promise<void> {
  const { graph } = session
  const stale = [...modules].filter(({ state, need }) => state !== 'stale' || need)
  if (stale.length === 0) return
  const broken = [...session.broken]
  const before = new Map(stale.map((module) => [module, stylingOf(module)]))
  // The blocks of a component are cut from what its main module has read.
  for (const areBlocks of [false, true]) {
    const group = stale.filter(({ id }) => id.includes('?') === areBlocks)
    markStale(group)
    for (const module of group) needAgain(graph, module)
    await Promise.all(group.map((module) => load(graph, module)))
  }
  const changed = await link(session, stale, forced)
  if ([...session.broken].some(({ id }) => isInPackage(id)))
    changed.push(...(await needOnlyWhatIsUsed(session)))

  const restyled = stale.filter((module) => before.get(module) !== stylingOf(module))
  // Tabs and caches go by the revision, and a module may change or be fixed without a new factory.
  if (restyled.length > 0 || broken.some((module) => !session.broken.has(module))) session.revision++
  markSheets(session, restyled)
  markWorkers(session, changed)
  if (changed.length === 0) return
  const names = new Set(changed.map(({ id }) => displayPath(withoutQuery(id), session.config.projectDir)))
  const more = names.size > MOST_NAMED ? ` and ${names.size - MOST_NAMED} more` : ''
  session.log.event('updated', [...names].slice(0, MOST_NAMED).join(', ') + more)
}

async function link(session: Session, roots: DevModule[], forced?: Set<DevModule>): Promise<DevModule[]> {
  let ready: DevModule[] | undefined
  while (!ready) ready = await whenLoaded(session, roots).then(() => linkable(session, roots))
  return linkModules(session, ready, forced)
}

/** A barrel keeps a module that was once wanted of it. If that one is broken, the edit may have been to do without it. */
async function needOnlyWhatIsUsed(session: Session): Promise<DevModule[]> {
  const { graph, requested } = session
  forgetNeeds(graph)
  const roots: DevModule[] = []
  const isDue = (module: DevModule): boolean =>
    !roots.includes(module) && (requested.get(module)! || isStillImported(module))
  for (let due; (due = [...requested.keys()].filter(isDue)).length > 0; roots.push(...due)) {
    for (const root of due) want(graph, root, null, true)
    await whenLoaded(session, due)
  }
  for (const module of session.broken) if (!module.need) session.broken.delete(module)
  return link(session, roots)
}

/** All of a module that bears on the sheets that it is part of. */
function stylingOf(module: DevModule): string {
  // A barrel that gains an import may bring more styles with it.
  const names = module.summary.imports.map(({ name }) => name)
  return [module.files.style, ...names, ...dependenciesOf(module).map(({ path }) => path)].join('\0')
}

function markSheets(session: Session, restyled: DevModule[]): void {
  const { sheets } = session
  const affected = ancestorsOf(sheets.size > 0 ? restyled : [])
  for (const sheet of sheets.values()) {
    const isFixed = sheet.failed && errorsReaching(session, [sheet.module]).length === 0
    if (isFixed) sheet.failed = false
    if (isFixed || affected.has(sheet.module))
      Object.assign(sheet, { changedAt: ++session.revision, changedTime: Date.now() })
  }
}

/** Nothing can be swapped inside a worker. */
function markWorkers(session: Session, changed: DevModule[]): void {
  const started = [...session.workers].filter((worker) => session.requested.has(worker))
  const affected = ancestorsOf(started.length > 0 ? changed : [], true)
  for (const worker of started.filter((each) => affected.has(each))) {
    worker.reloadAt = ++session.revision
    session.log.event(
      'page reload',
      `the worker ${displayPath(worker.id, session.config.projectDir)} changed`,
    )
  }
}
