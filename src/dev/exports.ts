// Which names a module exports, with `export *` followed.
import type { ImportBinding, Summary } from '../summary/summary.ts'
import type { DevModule } from './dev-module.ts'

export interface StarExports {
  /** For each name that comes through a star, a module that exports it by name. */
  providers: Map<string, DevModule>
  /** Names for which two stars reach different bindings. They are not exported. */
  ambiguous: Set<string>
  /** Modules behind a star whose names cannot be known. */
  open: DevModule[]
}

/** A symbol of the module's own, or the import that it passes on. */
type OwnExport = number | ImportBinding

/** The export that `require` gives in place of the namespace. */
const FOR_REQUIRE = 'module.exports'

const ownExportsBySummary = new WeakMap<Summary, Map<string, OwnExport>>()

export function ownExportsOf(summary: Summary): Map<string, OwnExport> {
  let exports = ownExportsBySummary.get(summary)
  if (!exports) {
    const imports = new Map(summary.imports.map((binding) => [binding.symbol, binding]))
    exports = new Map(summary.exports.map(({ name, symbol }) => [name, imports.get(symbol) ?? symbol]))
    ownExportsBySummary.set(summary, exports)
  }
  return exports
}

/** Nothing for CommonJS, an external, or what does not compile: any name may be among their exports. */
export function esSummaryOf(module: DevModule | undefined): Summary | undefined {
  const summary = module?.snapshot?.compiled.summary
  return summary?.format === 'esm' ? summary : undefined
}

function starTargetsOf(module: DevModule): DevModule[] {
  return (esSummaryOf(module)?.stars ?? []).flatMap((record) => module.snapshot!.targets[record] ?? [])
}

export function findStarExports(module: DevModule): StarExports {
  const stars: StarExports = { providers: new Map(), ambiguous: new Set(), open: [] }
  const own = ownExportsOf(esSummaryOf(module)!)
  const contested = new Set<string>()
  const reached = new Set([module])
  for (const source of reached) {
    const summary = esSummaryOf(source)
    if (!summary) stars.open.push(source)
    for (const { name } of summary?.exports ?? []) {
      if (name === 'default' || name === FOR_REQUIRE || own.has(name)) continue
      if (stars.providers.has(name)) contested.add(name)
      else stars.providers.set(name, source)
    }
    for (const target of starTargetsOf(source)) reached.add(target)
  }
  for (const name of contested) {
    const providers = [...originsOf(module, name).values()]
    if (providers.length > 0) stars.providers.set(name, providers[0])
    if (providers.length < 2) continue
    stars.providers.delete(name)
    stars.ambiguous.add(name)
  }
  return stars
}

/** The distinct bindings that a name leads to, each with the first module on the way that names it. */
export function originsOf(module: DevModule, name: string): Map<string, DevModule> {
  const origins = new Map<string, DevModule>()
  const seen = new Set<string>()
  const todo: [DevModule, string | null, DevModule?][] = [[module, name]]
  for (const [source, wanted, provider] of todo) {
    const key = JSON.stringify([source.path, wanted])
    if (seen.has(key)) continue
    seen.add(key)
    const summary = esSummaryOf(source)
    if (!summary || wanted === null) {
      if (provider) origins.set(key, provider)
      continue
    }
    const own = ownExportsOf(summary).get(wanted)
    if (typeof own === 'number') origins.set(`${source.path} ${own}`, provider ?? source)
    else if (own) {
      const target = source.snapshot!.targets[own.record]
      if (target) todo.push([target, own.name, provider ?? source])
    } else if (wanted !== 'default') {
      for (const target of starTargetsOf(source)) todo.push([target, wanted, provider])
    }
  }
  return origins
}

/** The names that are known before the module runs. */
export function exportNamesOf(module: DevModule): string[] {
  const own = esSummaryOf(module)?.exports.map(({ name }) => name) ?? ['default']
  return [...own.filter((name) => name !== FOR_REQUIRE), ...(module.stars?.providers.keys() ?? [])]
}

export function mayExport(module: DevModule, name: string): boolean {
  const summary = esSummaryOf(module)
  if (!summary || ownExportsOf(summary).has(name)) return true
  const { stars } = module
  if (!stars || name === 'default') return false
  return stars.providers.has(name) || (stars.open.length > 0 && !stars.ambiguous.has(name))
}
