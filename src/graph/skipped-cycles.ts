// A file of re-exports has its unused lines skipped. But where its modules import each other in a cycle,
// one of those lines may be the way in that the package counts on, so they are resolved after all.
import { posix } from 'node:path'
import { isInside } from '../files/paths.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import { type Graph, type GraphModule, importedModules } from './graph.ts'
import { depthFirst } from './walks.ts'

/** At least one module of each cycle among `modules`. */
function findCyclic(modules: GraphModule[]): GraphModule[] {
  const isOpen = new Map<GraphModule, boolean>()
  const cyclic: GraphModule[] = []
  for (const start of modules) {
    depthFirst(start, {
      edgesOf: importedModules,
      enter(module) {
        if (isOpen.get(module)) cyclic.push(module)
        return !module.sideEffects && !isOpen.has(module) && isOpen.set(module, true).size > 0
      },
      leave: (module) => void isOpen.set(module, false),
    })
  }
  return cyclic
}

export async function linkSkippedCycles(pipeline: Pipeline, graph: Graph): Promise<void> {
  const optional = [...graph.modules.values()].filter(({ sideEffects }) => !sideEffects)
  const barrels = optional.filter(({ targets }) => targets.includes(undefined))
  const cyclic = barrels.length > 0 ? findCyclic(optional.sort((a, b) => (a.id < b.id ? -1 : 1))) : []
  for (const { id, targets, compiled } of barrels) {
    if (!cyclic.some((module) => isInside(posix.dirname(id), module.id))) continue
    for (const [index, { specifier, kind }] of compiled.summary.records.entries()) {
      if (!targets[index] && kind === 'import')
        targets[index] = graph.modules.get((await pipeline.resolve(specifier, id, kind))?.id ?? '')
    }
  }
}
