import type { Graph, GraphModule } from '../graph/graph.ts'
import type { PipelineHost } from '../pipeline/pipeline.ts'

function importedIds({ compiled, targets }: GraphModule, isDynamic: boolean): string[] {
  const ids = targets.flatMap((target, record) =>
    target && (compiled.summary.records[record].kind === 'dynamic') === isDynamic ? target.id : [],
  )
  return [...new Set(ids)]
}

/** What plugins may ask about the graph, while it is being scanned and after. */
export function describeGraph(graph: Graph): Pick<PipelineHost, 'moduleIds' | 'moduleInfo'> {
  let index: { size: number; importers: Map<string, GraphModule[]> } | undefined
  function importersOf(id: string, isDynamic: boolean): string[] {
    if (index?.size !== graph.links) {
      const importers = new Map<string, GraphModule[]>()
      for (const module of graph.modules.values()) {
        for (const target of new Set(module.targets)) {
          if (target && !importers.get(target.id)?.push(module)) importers.set(target.id, [module])
        }
      }
      index = { size: graph.links, importers }
    }
    const all = index.importers.get(id) ?? []
    return all
      .filter((module) => importedIds(module, isDynamic).includes(id))
      .map((module) => module.id)
      .sort()
  }

  return {
    moduleIds: () => [...graph.modules.keys()].sort(),
    moduleInfo(id) {
      const module = graph.modules.get(id)
      if (!module) return undefined
      return {
        id,
        code: module.compiled?.source.code ?? null,
        isEntry: [...graph.starts.values()].includes(module),
        isExternal: false,
        importedIds: importedIds(module, false),
        dynamicallyImportedIds: importedIds(module, true),
        get importers() {
          return importersOf(id, false)
        },
        get dynamicImporters() {
          return importersOf(id, true)
        },
      }
    },
  }
}
