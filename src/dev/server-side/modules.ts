// The modules that run in the dev server's own process. They have a graph of their own, for the platform `node`, of
// which no request can learn: only the assets that they import are made known to the page's session.
import { type Diagnostic, errorOf, VoltError } from '../../base/diagnostics/diagnostic.ts'
import { absolutePath } from '../../base/files/paths.ts'
import { affectsResolution, modulesMadeFrom, modulesThatResolveAnew } from '../../graph/changes.ts'
import { ancestorsOf, moduleFor } from '../../graph/graph.ts'
import type { FileChange } from '../../watch/watcher.ts'
import { compile } from '../compiling.ts'
import type { DevModule } from '../dev-module.ts'
import { publishAsset } from '../emitted-files.ts'
import { refresh } from '../hot/changes.ts'
import { createPipelineHost } from '../pipeline-host.ts'
import { createSession, errorsReaching, type Session } from '../session.ts'

export interface ServerModules {
  session: Session
  /** When an edit last reached each module, itself or through its imports. */
  reachedAt: Map<DevModule, number>
  /** They are taken in when a module is next asked for. */
  noteChanges(changes: FileChange[]): void
  invalidate(modules: DevModule[]): void
  resolve(specifier: string): Promise<DevModule>
  /** Compiles all that a module needs, and then does `work` before anything else may change. Throws what stands in the way. */
  whenCompiled<Result>(module: DevModule, work: () => Result): Promise<Result>
  close(): Promise<void>
}

export async function openServerModules(page: Session): Promise<ServerModules> {
  const pipeline = await page.pipeline.openServerSide!()
  const session = await createSession(pipeline, page.watcher, { ...page.log, event() {} })
  const { graph, config } = session
  const reachedAt = new Map<DevModule, number>()
  const changes: FileChange[] = []
  const forced = new Set<DevModule>()
  let queue: Promise<unknown> = Promise.resolve()
  pipeline.useHost(createPipelineHost(session))
  // As in Vite, a plugin that works for both sides starts and ends once.
  const hasOwnPlugins = config.plugins.some(
    ({ name, isBridge }) => !isBridge && !page.config.plugins.some((other) => other.name === name),
  )
  if (hasOwnPlugins && !config.isViteProject)
    await pipeline.run('buildStart', { input: config.entries.map(({ path }) => path) })

  async function takeInChanges(): Promise<void> {
    const [taken, again] = [changes.splice(0), new Set(forced)]
    forced.clear()
    const stale = new Set([
      ...again,
      ...session.broken,
      ...taken.flatMap((change) => modulesMadeFrom(graph, change)),
    ])
    if (session.broken.size > 0 || taken.some((change) => affectsResolution(graph, change)))
      for (const module of await modulesThatResolveAnew(graph)) stale.add(module)
    await refresh(session, stale, again)
  }

  function markReached(modules: DevModule[]): void {
    for (const module of ancestorsOf(modules, true)) reachedAt.set(module, Date.now())
  }

  return {
    session,
    reachedAt,
    noteChanges(more) {
      changes.push(
        ...more.filter(
          (change) => affectsResolution(graph, change) || modulesMadeFrom(graph, change).length > 0,
        ),
      )
      markReached(more.flatMap((change) => modulesMadeFrom(graph, change)))
    },
    invalidate(modules) {
      for (const module of modules) forced.add(module)
      markReached(modules)
    },
    async resolve(specifier) {
      const find = async (): Promise<string | undefined> => {
        for (const each of [
          specifier
            .replace(/^\/@id\//, '')
            .replace('__x00__', '\0')
            .replace(/^\/@fs(?:\/(?=[a-z]:)|(?=\/))/i, ''),
          absolutePath(config.root, specifier),
        ]) {
          const resolution = await pipeline.resolve(each, undefined, 'entry')
          if (resolution && !resolution.external) return resolution.id
        }
      }
      const id = (await find()) ?? (pipeline.resolver.invalidate(), await find())
      if (id !== undefined) return moduleFor(graph, id)
      const { code, notes } = pipeline.resolver.explain(specifier, undefined, 'entry')
      throw new VoltError([errorOf(code, `Cannot find the module "${specifier}"`, { notes })])
    },
    whenCompiled(module, work) {
      const result = queue.then(async () => {
        await page.watcher.flush()
        await takeInChanges()
        session.requested.set(module, true)
        await compile(session, [module])
        for (const warning of pipeline.takeWarnings()) session.warn(warning)
        for (const asset of session.assets.values()) publishAsset(page, asset)
        const errors: Diagnostic[] = errorsReaching(session, [module])
        if (errors.length > 0) throw new VoltError(errors)
        return work()
      })
      queue = result.catch(() => {})
      return result
    },
    async close() {
      await queue
      await graph.compiler.save()
      await graph.compiler.close()
      if (hasOwnPlugins && !config.isViteProject)
        await pipeline.run('buildEnd').then(() => pipeline.run('closeBundle'))
    },
  }
}
