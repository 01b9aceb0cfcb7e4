// A barrel has its unused lines skipped. But where its modules import each other in a cycle, one of
// those lines may be the way in that the package counts on, so they are resolved after all.
//
//   export { Base } from './base.js'      // base.js imports child.js, and child.js extends Base.
//   export { Child } from './child.js'    // With only this line, the cycle would be entered at the wrong end.
import { posix } from 'node:path'
import { isInside } from '../base/files/paths.ts'
import { depthFirst } from '../base/walks.ts'
import { connect, type Graph, type GraphModule, importedModules } from './graph.ts'
import { resolve } from './loading.ts'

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

/** It connects such lines only to modules that are needed anyway. */
export async function linkSkippedCycles<Module extends GraphModule>(graph: Graph<Module>): Promise<void> {
  const optional = [...graph.modules.values()].filter(({ need, sideEffects }) => need?.ask && !sideEffects)
  const barrels = optional.filter(({ targets }) => targets.includes(undefined))
  const cyclic = barrels.length > 0 ? findCyclic(optional.sort((a, b) => (a.id < b.id ? -1 : 1))) : []
  for (const barrel of barrels) {
    const { id, targets, summary } = barrel
    if (!cyclic.some((module) => isInside(posix.dirname(id), module.id))) continue
    for (const [record, { kind }] of summary.records.entries()) {
      if (targets[record] || kind !== 'import') continue
      const target = graph.modules.get((await resolve(graph, barrel, record))?.id ?? '')
      if (!target?.need?.ask || barrel.targets !== targets) continue
      connect(barrel, record, target)
      graph.options.onResolved?.(barrel)
    }
  }
}
