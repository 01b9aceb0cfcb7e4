// The dev server's modules in the shape of Vite's module graph.
import { withoutQuery } from '../../base/files/paths.ts'
import type { DevContext, KnownModule } from '../../dev/dev-server.ts'
import { isCSSRequest } from '../modules/file-helpers.ts'

export interface ModuleNode {
  id: string
  url: string
  file: string
  type: 'js' | 'css'
  readonly importers: Set<ModuleNode>
  readonly importedModules: Set<ModuleNode>
  readonly clientImportedModules: Set<ModuleNode>
  /** Both stay empty: nothing runs on the server, and only a tab knows what its modules accept. */
  ssrImportedModules: Set<ModuleNode>
  acceptedHmrDeps: Set<ModuleNode>
}

export interface ModuleGraph {
  readonly idToModuleMap: Map<string, ModuleNode>
  readonly urlToModuleMap: Map<string, ModuleNode>
  readonly fileToModulesMap: Map<string, Set<ModuleNode>>
  getModuleById(id: string): ModuleNode | undefined
  getModulesByFile(file: string): Set<ModuleNode> | undefined
  getModuleByUrl(url: string): Promise<ModuleNode | undefined>
  resolveUrl(url: string): Promise<[url: string, id: string]>
  invalidateModule(module: ModuleNode): void
  invalidateAll(): void
  onFileChange(file: string): void
}

/** `invalidate` has modules compiled again. */
export function createModuleGraph(context: DevContext, invalidate: (ids: string[]) => void): ModuleGraph {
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
      url: known.path,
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
      ssrImportedModules: new Set(),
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
      return known ?? graph.getModuleById((await context.pipeline.resolve(url, undefined, 'entry'))?.id ?? '')
    },
    resolveUrl: async (url) => [url, (await context.pipeline.resolve(url, undefined, 'entry'))?.id ?? url],
    invalidateModule: ({ id }) => invalidate([id]),
    invalidateAll: () => invalidate([...context.modules().keys()]),
    onFileChange: (file) => invalidate([...(graph.getModulesByFile(file) ?? [])].map(({ id }) => id)),
  }
  return graph
}
