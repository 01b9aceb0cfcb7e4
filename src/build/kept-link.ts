// What a watched build keeps of one link for the next.
import type { CompiledModule } from '../compile/compiled-module.ts'
import type { Graph, GraphModule } from '../graph/graph.ts'
import { replaceModules } from './link/relink.ts'
import type { Programs } from './programs.ts'

/** What a build's programs were linked from, beside the code of the modules. */
interface Linked {
  linked: Programs['linked']
  /** The entries, the workers, and the chunk that the config names for each module. */
  plan: string
  modules: Map<
    GraphModule,
    { compiled: CompiledModule; targets: (GraphModule | undefined)[]; sideEffects: boolean }
  >
}

const lastLinks = new WeakMap<Graph, Linked>()

/** The programs of the build before, with the modules that have changed since, if they would be linked the same. Else why not. */
export function reuseLink(graph: Graph, plan: string): Programs['linked'] | string {
  const last = lastLinks.get(graph)
  lastLinks.delete(graph)
  if (!last) return 'new'
  if (last.plan !== plan || last.modules.size !== graph.modules.size)
    return 'there are other modules or entries'
  const versions = new Map<CompiledModule, CompiledModule>()
  for (const module of graph.modules.values()) {
    const before = last.modules.get(module)
    const isWiredAlike =
      before?.sideEffects === module.sideEffects &&
      before.targets.length === module.targets.length &&
      before.targets.every((target, at) => target === module.targets[at])
    if (!isWiredAlike) return 'an import leads elsewhere'
    if (before.compiled !== module.compiled) versions.set(before.compiled, module.compiled)
  }
  return last.linked.every(({ program }) => replaceModules(program, versions))
    ? last.linked
    : "a module's imports, exports or effects changed"
}

export function keepLink(graph: Graph, linked: Programs['linked'], plan: string): void {
  const modules: Linked['modules'] = new Map()
  for (const module of graph.modules.values())
    modules.set(module, {
      compiled: module.compiled,
      targets: [...module.targets],
      sideEffects: module.sideEffects,
    })
  lastLinks.set(graph, { linked, plan, modules })
}
