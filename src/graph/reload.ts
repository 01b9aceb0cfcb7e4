// Most edits leave a module's imports as they were. What is needed then stays the same, and the rest
// of the graph need not be walked again to find that out.
import { scriptsIn } from '../pipeline/source.ts'
import { usedSymbols } from './demand.ts'
import type { Graph, GraphModule } from './graph.ts'
import { needAgain } from './needs.ts'

/** All that decides what a module asks of others. */
function asksOf({ summary, compiled, sideEffects, targets, resolutions }: GraphModule): string {
  const used = usedSymbols(summary)
  return JSON.stringify([
    sideEffects,
    summary.records.map(({ kind, bare }, at) => [
      [kind, bare],
      [targets[at]?.id, resolutions[at]?.external, resolutions[at]?.sideEffects],
    ]),
    summary.imports.map(({ record, name, symbol }) => [record, name, symbol, used[symbol]]),
    [summary.exports, summary.stars],
    scriptsIn(compiled.source.emitted),
  ])
}

/**
 * Loads the stale modules of a complete graph again. False if that may have changed what is needed.
 * Needs only grow, so the caller then has to start over with `forgetNeeds`.
 */
export async function reloadInPlace(graph: Graph): Promise<boolean> {
  const stale = [...graph.modules.values()].filter(({ state }) => state === 'stale')
  const asked = stale.map(asksOf)
  for (const module of stale) needAgain(graph, module)
  await graph.work.run()
  for (const module of graph.modules.values()) module.stars = undefined
  return stale.every(
    (module, at) =>
      module.loadErrors.length === 0 && !module.resolutions.includes(null) && asksOf(module) === asked[at],
  )
}
