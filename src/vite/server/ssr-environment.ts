// The modules that run in the server's own process, in the shape of Vite's `ssr` environment.
import type { DevModule } from '../../dev/dev-module.ts'
import type { DevContext, KnownModule } from '../../dev/dev-server.ts'
import type { Options } from '../vite-config.ts'
import { createModuleGraph, type ModuleGraph } from './module-graph.ts'

export interface SsrEnvironment extends Options {
  moduleGraph: ModuleGraph
  pluginContainer: { resolveId(specifier: string, importer?: string): Promise<{ id: string } | null> }
  transformRequest(url: string): Promise<{ code: string; map: null }>
}

const NO_MODULES = new Map<string, KnownModule>()

export function createSsrEnvironment(context: DevContext): SsrEnvironment {
  const { openServerSide, serverSide, loadModule } = context
  const moduleOf = (id: string): DevModule | undefined => serverSide()?.session.graph.modules.get(id)
  const resolveId = async (specifier: string, importer?: string): Promise<{ id: string } | null> =>
    (await (
      await openServerSide()
    ).session.pipeline.resolve(specifier, importer, importer ? 'import' : 'entry')) ?? null
  return {
    moduleGraph: createModuleGraph({
      modules: () => serverSide()?.session.graph.modules ?? NO_MODULES,
      resolveId,
      invalidate: (ids) => serverSide()?.invalidate(ids.flatMap((id) => moduleOf(id) ?? [])),
      invalidatedAt: (id) => serverSide()?.reachedAt.get(moduleOf(id)!) ?? 0,
    }),
    pluginContainer: { resolveId },
    runner: { import: loadModule },
    // A module that runs here is never updated in place, so there is nobody to tell.
    hot: { send() {}, on() {}, off() {} },
    warmupRequest: async () => {},
    async transformRequest(url) {
      const [side, { printForRunner }] = await Promise.all([openServerSide(), import('./ssr-transform.ts')])
      const module = await side.resolve(url)
      return {
        code: await side.whenCompiled(module, () => printForRunner(module, context.config.server.prefix)),
        map: null,
      }
    },
  }
}
