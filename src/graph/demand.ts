// Which imports of a module have to be loaded. A package without side effects may re-export thousands
// of modules, and only those behind the names that someone asks for are ever read.
import { namesSymbol, SITE_SIZE, siteOperand, type Summary, SymbolFlag } from '../compile/summary/summary.ts'

/** An export's name, or null for all of them. */
export type Wanted = string | null

/** Asking each of many stars for each of many names would take quadratic time. */
const MOST_NAMES_FOR_STARS = 64

export type Ask = (record: number, name: Wanted | undefined) => void

export interface Demand {
  summary: Summary
  /** Imports that only pass a name on, by that name. */
  deferred: Map<string, Summary['imports'][number]>
  exported: Set<string>
  namesForStars: Set<string>
  wantsAll: boolean
}

export function usedSymbols({ symbols, sites, hasDirectEval, symbolFlags }: Summary): Uint8Array {
  if (hasDirectEval) return Uint8Array.from(symbolFlags, (flags) => (flags & SymbolFlag.Synthetic ? 0 : 1))
  const used = new Uint8Array(symbols.length)
  for (let at = 0; at < sites.length; at += SITE_SIZE) {
    if (namesSymbol(sites, at)) used[siteOperand(sites, at)] = 1
  }
  return used
}

/** Asks for all that the module needs in any case. Gives what is left to decide, if anything is. */
export function askForNeeds(summary: Summary, sideEffects: boolean, ask: Ask): Demand | undefined {
  const { records, imports, exports, stars } = summary
  const mayDefer = !sideEffects && imports.length > 0
  const used = mayDefer ? usedSymbols(summary) : undefined
  const unused = new Map<number, Summary['imports'][number]>()
  for (const binding of imports) {
    if (used && !used[binding.symbol]) unused.set(binding.symbol, binding)
    else ask(binding.record, binding.name)
  }
  for (let record = 0; record < records.length; record++) {
    if (records[record].kind !== 'import') ask(record, null)
    else if (sideEffects || records[record].bare) ask(record, undefined)
  }
  if (unused.size === 0 && stars.length === 0) return undefined
  const deferred: Demand['deferred'] = new Map()
  for (const { name, symbol } of exports) if (unused.has(symbol)) deferred.set(name, unused.get(symbol)!)
  const exported = new Set(stars.length > 0 ? exports.map(({ name }) => name) : [])
  return { summary, deferred, exported, namesForStars: new Set(), wantsAll: false }
}

/** Asks for what lies behind an export. */
export function askForExport(demand: Demand, name: Wanted, ask: Ask): void {
  const { summary, deferred, namesForStars } = demand
  if (demand.wantsAll) return
  if (name === null) {
    demand.wantsAll = true
    for (const binding of deferred.values()) ask(binding.record, binding.name)
    for (const record of summary.stars) ask(record, null)
    return
  }
  const binding = deferred.get(name)
  if (binding) {
    deferred.delete(name)
    ask(binding.record, binding.name)
  } else if (
    !demand.exported.has(name) &&
    !namesForStars.has(name) &&
    namesForStars.size <= MOST_NAMES_FOR_STARS
  ) {
    namesForStars.add(name)
    for (const record of summary.stars) ask(record, namesForStars.size > MOST_NAMES_FOR_STARS ? null : name)
  }
}
