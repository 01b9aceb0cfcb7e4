// The dev server's modules in the shape of Vite's module graph.
import { encodePath, withoutQuery } from '../../base/files/paths.ts'
import type { KnownModule } from '../../dev/dev-server.ts'
import { isCSSRequest } from '../modules/file-helpers.ts'

export interface ModuleNode {
  id: string
  url: string
  file: string
  type: 'js' | 'css'
  readonly importers: Set<ModuleNode>
  readonly importedModules: Set<ModuleNode>
  readonly clientImportedModules: Set<ModuleNode>
  readonly ssrImportedModules: Set<ModuleNode>
  readonly lastInvalidationTimestamp: number
  lastHMRTimestamp: number
  /** It stays empty: only a tab knows what its modules accept. */
  acceptedHmrDeps: Set<ModuleNode>
}

export interface ModuleGraph {
  readonly idToModuleMap: Map<string, ModuleNode>
  readonly urlToModuleMap: Map<string, ModuleNode>
  readonly fileToModulesMap: Map<string, Set<ModuleNode>>
  getModuleById(id: string): ModuleNode | undefined
  getModulesByFile(file: string): Set<ModuleNode> | undefined
  getModuleByUrl(url: string, isSsr?: boolean): Promise<ModuleNode | undefined>
  resolveUrl(url: string): Promise<[url: string, id: string]>
  invalidateModule(module: ModuleNode): void
  invalidateAll(): void
  onFileChange(file: string): void
}

export interface GraphSource {
  modules(): ReadonlyMap<string, KnownModule>
  resolveId(url: string): Promise<{ id: string } | null>
  /** Has modules compiled again. */
  invalidate(ids: string[]): void
  invalidatedAt?(id: string): number
}

/** `server.moduleGraph` has the modules of both environments. */
export function joinGraphs(client: ModuleGraph, ssr: ModuleGraph): ModuleGraph {
  const both: Partial<ModuleGraph> = {
    getModuleById: (id) => client.getModuleById(id) ?? ssr.getModuleById(id),
    getModulesByFile: (file) => client.getModulesByFile(file) ?? ssr.getModulesByFile(file),
    getModuleByUrl: (url, isSsr) => (isSsr ? ssr : client).getModuleByUrl(url),
    invalidateModule(module) {
      for (const graph of [client, ssr]) graph.invalidateModule(module)
    },
    invalidateAll() {
      for (const graph of [client, ssr]) graph.invalidateAll()
    },
  }
  return Object.assign(Object.create(client), both)
}

export function createModuleGraph(context: GraphSource): ModuleGraph {
  const { invalidate, resolveId } = context
  // Plugins keep nodes in sets, so a module always has the same one.
  const nodes = new Map<string, ModuleNode>()
  const all = (): ModuleNode[] => [...context.modules().keys()].map(nodeOf)

  /** Externals are not among the modules. */
  function nodesOf(modules: KnownModule[]): Set<ModuleNode> {
    return new Set(modules.flatMap(({ id }) => graph.getModuleById(id) ?? []))
  }

  function nodeOf(id: string): ModuleNode {
    const known = context.modules().get(id)!
    const node: ModuleNode = nodes.get(id) ?? {
      id,
      // A link to a part of a component needs the route for stylesheets, as no query chooses what is served.
      url:
        context.invalidatedAt && isCSSRequest(id) && id.includes('?')
          ? `/@volt/css${encodePath(known.path)}`
          : known.path,
      file: withoutQuery(id),
      type: isCSSRequest(id) ? 'css' : 'js',
      get importers() {
        return nodesOf([...known.importers, ...known.lazyImporters])
      },
      get importedModules() {
        return nodesOf(known.targets.flatMap((target) => target ?? []))
      },
      get clientImportedModules() {
        return node.importedModules
      },
      get ssrImportedModules() {
        return context.invalidatedAt ? node.importedModules : new Set<ModuleNode>()
      },
      get lastInvalidationTimestamp() {
        return context.invalidatedAt?.(id) ?? 0
      },
      lastHMRTimestamp: 0,
      acceptedHmrDeps: new Set(),
    }
    nodes.set(id, node)
    return node
  }

  const graph: ModuleGraph = {
    get idToModuleMap() {
      return new Map(all().map((node) => [node.id, node]))
    },
    get urlToModuleMap() {
      return new Map(all().map((node) => [node.url, node]))
    },
    get fileToModulesMap() {
      const byFile = new Map<string, Set<ModuleNode>>()
      for (const node of all())
        byFile.set(node.file, (byFile.get(node.file) ?? new Set<ModuleNode>()).add(node))
      return byFile
    },
    getModuleById: (id) => (context.modules().has(id) ? nodeOf(id) : undefined),
    getModulesByFile(file) {
      const found = all().filter((node) => node.file === file)
      return found.length > 0 ? new Set(found) : undefined
    },
    async getModuleByUrl(url) {
      const known = all().find((node) => node.url === url || node.id === url)
      return known ?? graph.getModuleById((await resolveId(url))?.id ?? '')
    },
    resolveUrl: async (url) => [url, (await resolveId(url))?.id ?? url],
    invalidateModule: ({ id }) => invalidate([id]),
    invalidateAll: () => invalidate([...context.modules().keys()]),
    onFileChange: (file) => invalidate([...(graph.getModulesByFile(file) ?? [])].map(({ id }) => id)),
  }
  return graph
}
