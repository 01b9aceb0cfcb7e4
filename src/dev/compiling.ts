// Brings modules from the graph to where they can be served. Each is compiled when a request first needs it.
import { setTimeout as delay } from 'node:timers/promises'
import { type Diagnostic, warningOf } from '../base/diagnostics/diagnostic.ts'
import { watchResolution } from '../graph/changes.ts'
import { dependenciesOf, moduleFor } from '../graph/graph.ts'
import { want } from '../graph/needs.ts'
import { linkSkippedCycles } from '../graph/skipped-cycles.ts'
import { closureOf, type DevModule } from './dev-module.ts'
import { linkModules } from './packs/linking.ts'
import { errorsReaching, type Session } from './session.ts'

/** How often a request looks whether its own modules are ready, while the graph is still busy with others. */
const CHECK_MS = 250

/** An entry that is missing may be created later, so this runs again when files come and go. */
export async function resolveEntries({ config, pipeline, graph, entries, warn }: Session): Promise<void> {
  for (const { path } of config.entries) {
    const resolution = await pipeline.resolve(path, undefined, 'entry')
    if (resolution) entries.add(moduleFor(graph, resolution.id))
    else if (!graph.modules.has(path)) {
      const { code, message, notes } = pipeline.resolver.explain(path, undefined, 'entry')
      warn(warningOf(code, message, { notes }))
    }
  }
}

/** Waits until every change to a file so far has been applied. */
export async function settled(session: Session): Promise<void> {
  await session.watcher.flush()
  while (session.updating) await session.updating
}

/** Whether any module that the roots reach still waits for something. It stops at the first. */
function isLoading(roots: DevModule[]): boolean {
  const reached = new Set(roots)
  for (const module of reached) {
    if (module.need?.waits) return true
    for (const target of dependenciesOf(module)) reached.add(target)
  }
  return false
}

/** Waits until all that the roots reach is loaded. A hook that hangs holds up only those who need its module. */
export async function whenLoaded(session: Session, roots: DevModule[]): Promise<void> {
  const { graph, unlinked } = session
  const readAt = Date.now()
  const idle = graph.work.run()
  while (!graph.work.isIdle() && isLoading(roots))
    await Promise.race([idle, delay(CHECK_MS, undefined, { ref: false })])
  if (graph.work.isIdle()) await idle
  else idle.catch(session.showError)
  if (unlinked.size === 0) return
  watchResolution(graph, readAt)
  if ([...unlinked].some(({ sideEffects, targets }) => !sideEffects && targets.includes(undefined)))
    await linkSkippedCycles(graph)
}

/** The modules that wait to be linked and can be. Nothing if some that the roots reach are still loading. */
export function linkable({ graph, unlinked }: Session, roots: DevModule[]): DevModule[] | undefined {
  if (graph.work.isIdle()) return [...unlinked].filter(({ need }) => need)
  return isLoading(roots) ? undefined : closureOf(roots).filter((module) => unlinked.has(module))
}

/** Compiles and links all that the roots reach. On return no update is under way. */
export async function compile(session: Session, modules: DevModule[]): Promise<void> {
  const roots = modules.filter(({ external }) => !external)
  for (let ready: DevModule[] | undefined; !ready;) {
    await settled(session)
    for (const root of roots) want(session.graph, root, null, true)
    await whenLoaded(session, roots)
    // A change that came in meanwhile may have left some of them with other imports.
    ready = session.updating || roots.some(({ need }) => !need) ? undefined : linkable(session, roots)
    if (!ready?.length) continue
    linkModules(session, ready)
    session.onCompiled()
  }
}

/** Compiles all that the entries can ever load, which is what decides whether a file may be served. */
export async function compileEverything(session: Session): Promise<void> {
  const waiting = (): DevModule[] =>
    [...session.graph.modules.values()].filter(
      (module) => !module.need || module.need.waits || session.unlinked.has(module),
    )
  for (let modules = waiting(); modules.length > 0; modules = waiting()) await compile(session, modules)
}

/** Makes a module ready to be served, and gives the errors that stand in the way. */
export async function prepare(session: Session, root: DevModule, isEntry: boolean): Promise<Diagnostic[]> {
  if (!session.requested.get(root)) session.requested.set(root, isEntry)
  await compile(session, [root])
  const errors = errorsReaching(session, [root])
  if (errors.length > 0) session.onCompiled()
  return errors
}
