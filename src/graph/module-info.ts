// What plugins may ask about the graph, while it is growing and after.
import type { PipelineHost } from '../pipeline/pipeline.ts'
import { type Graph, type GraphModule, targetsOfKind } from './graph.ts'

function idsOf(modules: GraphModule[]): string[] {
  return [...new Set(modules)].map(({ id }) => id)
}

export function describeGraph<Module extends GraphModule>(
  graph: Graph<Module>,
  isEntry: (module: Module) => boolean,
): Pick<PipelineHost, 'moduleIds' | 'moduleInfo'> {
  // Between builds the graph keeps modules that the next one may not need.
  const isKnown = (module: Module): boolean => module.need !== undefined || !graph.options.needsLazyModules
  return {
    moduleIds: () => idsOf([...graph.modules.values()].filter(isKnown)).sort(),
    moduleInfo(id) {
      const module = graph.modules.get(id)
      if (!module || !isKnown(module)) return undefined
      const { targets, summary, compiled, state } = module
      return {
        id,
        code:
          (state === 'loaded' || !graph.options.needsLazyModules) && compiled ? compiled.source.code : null,
        isEntry: isEntry(module),
        isExternal: false,
        importedIds: idsOf(
          targets.flatMap((target, at) => (target && summary.records[at].kind !== 'dynamic' ? target : [])),
        ),
        dynamicallyImportedIds: idsOf(targetsOfKind(module, 'dynamic')),
        get importers() {
          return idsOf(module.importers).sort()
        },
        get dynamicImporters() {
          return idsOf(module.lazyImporters).sort()
        },
      }
    },
  }
}
