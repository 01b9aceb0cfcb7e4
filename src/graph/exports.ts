// What a module exports, by itself and through `export *`. The linker and the dev server both ask here.
import { depthFirst } from '../base/walks.ts'
import { importOf, REQUIRED_EXPORT, type Summary } from '../compile/summary/summary.ts'

/** A module of the graph, or a node of the linker. Only an `esm` summary says which names there are. */
export interface Exporter {
  summary: Summary
  targets: (this | undefined)[]
  stars: Stars<this> | undefined
}

export interface Stars<Module> {
  /** The modules that have each name of their own. */
  providers: Map<string, Module[]>
  /** CommonJS and externals, whose names are not known until they run. */
  open: Module[]
  /** For each module behind a star, the one whose star leads to it. */
  parents: Map<Module, Module>
  /** Whether some star's module was never read. */
  isPartial: boolean
}

const FEW_EXPORTS = 8
const exportTables = new WeakMap<Summary, Map<string, number>>()

/** The module's own symbol behind an export. */
export function ownExport({ summary }: Pick<Exporter, 'summary'>, name: string): number | undefined {
  const { exports } = summary
  if (exports.length <= FEW_EXPORTS) {
    for (const binding of exports) if (binding.name === name) return binding.symbol
    return undefined
  }
  let table = exportTables.get(summary)
  if (!table)
    exportTables.set(summary, (table = new Map(exports.map((binding) => [binding.name, binding.symbol]))))
  return table.get(name)
}

function starTargets<Module extends Exporter>(module: Module): (Module | undefined)[] {
  return module.summary.stars.map((record) => module.targets[record])
}

export function starsOf<Module extends Exporter>(start: Module): Stars<Module> {
  if (start.stars) return start.stars
  const stars: Stars<Module> = { providers: new Map(), open: [], parents: new Map(), isPartial: false }
  depthFirst(start, {
    edgesOf: starTargets,
    enter(module, parent) {
      stars.isPartial ||= starTargets(module).includes(undefined)
      if (!parent) return true
      if (module === start || stars.parents.has(module)) return false
      stars.parents.set(module, parent)
      if (module.summary.format !== 'esm') stars.open.push(module)
      for (const { name } of module.summary.exports) {
        if (name === 'default' || name === REQUIRED_EXPORT) continue
        const providers = stars.providers.get(name)
        if (providers) providers.push(module)
        else stars.providers.set(name, [module])
      }
      return true
    },
  })
  return (start.stars = stars)
}

/** The modules whose export of `name` the stars of `start` reach. One that has it hides those behind it. */
export function providersOf<Module extends Exporter>(start: Module, name: string): Module[] {
  const all = (start.summary.stars.length > 0 && starsOf(start).providers.get(name)) || []
  if (all.length < 2) return all
  const seen = new Set<Module>()
  const visible: Module[] = []
  depthFirst(start, {
    edgesOf: starTargets,
    enter(module) {
      if (seen.has(module)) return false
      seen.add(module)
      if (ownExport(module, name) === undefined) return true
      visible.push(module)
      return false
    },
  })
  return visible
}

export function openStarsOf<Module extends Exporter>(module: Module): Module[] {
  return module.summary.stars.length > 0 ? starsOf(module).open : []
}

/** Sorted. Some may yet prove ambiguous, or to be types. */
export function exportNamesOf(module: Exporter): string[] {
  const names = new Set(module.summary.exports.map(({ name }) => name))
  if (module.summary.stars.length > 0) for (const name of starsOf(module).providers.keys()) names.add(name)
  names.delete(REQUIRED_EXPORT)
  return [...names].sort()
}

/**
 * The distinct declarations that an export leads to, each given as the first module on the way that has
 * the name of its own. None means that it is missing or a type, and several that two stars disagree.
 */
export function originsOf<Module extends Exporter>(start: Module, startName: string): Module[] {
  const origins: Module[] = []
  const seen = new Map<Module, Set<string | number | null>>()
  const isNew = (module: Module, what: string | number | null): boolean => {
    const known = seen.get(module) ?? new Set()
    seen.set(module, known)
    return known.size < known.add(what).size
  }
  const steps: [Module, string | null, Module?][] = [[start, startName]]
  for (const [module, name, first] of steps) {
    if (!isNew(module, name)) continue
    const symbol = name === null ? undefined : ownExport(module, name)
    const passed = symbol === undefined ? undefined : importOf(module.summary, symbol)
    const target = passed && module.targets[passed.record]
    if (name === null || module.summary.format !== 'esm') origins.push(first ?? module)
    else if (target) steps.push([target, passed.name, first ?? module])
    else if (symbol !== undefined) {
      if (isNew(module, symbol)) origins.push(first ?? module)
    } else {
      for (const provider of providersOf(module, name)) steps.push([provider, name, first])
      if (first && providersOf(module, name).length === 0 && openStarsOf(module).length > 0)
        origins.push(first)
    }
  }
  return origins
}
