import type { Diagnostic } from '../diagnostics/diagnostic.ts'
import type { CompiledModule } from './module.ts'

export interface External {
  isExternal: true
  id: string
  global: string | undefined
}

export interface GraphModule {
  isExternal: false
  id: string
  /** Unset until it is compiled, or if that failed. A finished graph has no such module. */
  compiled: CompiledModule
  /** By import record. Unset for an optional import that was not found, and for a re-export that nobody wants. */
  targets: (GraphModule | External | undefined)[]
  sideEffects: boolean
}

/** All modules of a build. The order of the maps depends on timing; walk from the entries instead. */
export interface Graph {
  modules: Map<string, GraphModule>
  /** The module of each entry, and of each emitted chunk or worker, by the path that was asked for. */
  starts: Map<string, GraphModule>
  /** How many imports have been resolved so far. */
  links: number
  warnings: Diagnostic[]
}

export function importedModules({ targets }: GraphModule): GraphModule[] {
  return targets.filter((target) => target?.isExternal === false)
}

/** For each module, the importer on a shortest way to it from `starts`. */
export function firstImporters(starts: Iterable<GraphModule>): Map<GraphModule, GraphModule | undefined> {
  const importers = new Map<GraphModule, GraphModule | undefined>(
    [...starts].map((start) => [start, undefined]),
  )
  for (const module of importers.keys()) {
    for (const target of importedModules(module)) if (!importers.has(target)) importers.set(target, module)
  }
  return importers
}
