// Which modules are needed: the one rule, for builds and for the dev server.
//
// An entry is needed with all its exports, and a needed module needs what it imports. The exception is a
// module without side effects, such as the barrel of an icon package:
//
//   export { default as Add } from './Add.js'      import { Add } from 'icons'
//   export { default as Zoom } from './Zoom.js'    // needs the barrel and Add.js. Zoom.js is never read.
//
// So each module is told which of its exports are wanted, and passes that on (see demand.ts).
import { errorOf } from '../base/diagnostics/diagnostic.ts'
import { isFileId, isHtml, isRelative } from '../base/files/paths.ts'
import type { Resolution } from '../resolve/resolution.ts'
import { type Ask, askForExport, askForNeeds, type Demand, type Wanted } from './demand.ts'
import { connect, externalFor, type Graph, type GraphModule, moduleFor } from './graph.ts'
import { load, resolve } from './loading.ts'

export interface Need {
  /** The exports that importers have asked for. */
  wanted: Wanted[]
  /** Whether any import of it said that it may have side effects. */
  mayHaveEffects: boolean
  /** Set once the module is loaded and its imports are being followed. */
  ask: Ask | undefined
  demand: Demand | undefined
  /** By record that was asked for: the names that wait for it to be resolved, and then true. */
  asked: (Wanted[] | true | undefined)[]
  /** How many loads and resolutions it waits for. */
  waits: number
}

function start<Module extends GraphModule>(
  graph: Graph<Module>,
  module: Module,
  wanted: Wanted[],
  mayHaveEffects: boolean,
): Need {
  const need: Need = { wanted, mayHaveEffects, ask: undefined, demand: undefined, asked: [], waits: 0 }
  module.need = need
  graph.work.addLoad(() =>
    graph.work.after(need, load(graph, module), () => {
      if (module.need === need && module.loadErrors.length === 0) followImports(graph, module, need)
    }),
  )
  return need
}

function followImports<Module extends GraphModule>(graph: Graph<Module>, module: Module, need: Need): void {
  const { source, summary } = module.compiled
  const ask = (need.ask ??= (record, name) => askRecord(graph, module, need, record, name))
  module.sideEffects = source.style !== undefined || (source.sideEffects ?? need.mayHaveEffects)
  const demand = (need.demand = askForNeeds(summary, module.sideEffects, ask))
  if (!module.sideEffects) askForEffects(graph, module, need)
  if (demand) for (const name of need.wanted) askForExport(demand, name, ask)
  if (!graph.options.needsLazyModules) return
  for (const file of source.emitted) if (file.type !== 'asset') addEntry(graph, file.id)
}

/** Says that a module is needed, with an export or all of them. Nothing happens until `graph.work` runs. */
export function want<Module extends GraphModule>(
  graph: Graph<Module>,
  module: Module,
  name: Wanted | undefined,
  mayHaveEffects = false,
): void {
  const need = module.need ?? start(graph, module, [], mayHaveEffects)
  if (mayHaveEffects && !need.mayHaveEffects) {
    need.mayHaveEffects = true
    if (need.ask) followImports(graph, module, need)
  }
  if (name === undefined || name === need.wanted.at(-1) || need.wanted.at(-1) === null) return
  need.wanted.push(name)
  const { demand, ask } = need
  if (demand) graph.work.add(() => askForExport(demand, name, ask!))
}

function askRecord<Module extends GraphModule>(
  graph: Graph<Module>,
  module: Module,
  need: Need,
  record: number,
  name: Wanted | undefined,
): void {
  if (module.need !== need) return
  const asked = need.asked[record]
  if (asked === true) return passOn(graph, module, record, name)
  const names = (need.asked[record] = asked ?? [])
  if (name !== undefined) names.push(name)
  if (asked) return
  graph.work.after(need, resolve(graph, module, record), (resolution) => {
    if (module.need !== need) return
    need.asked[record] = true
    if (resolution) connect(module, record, targetOf(graph, module, record, resolution))
    graph.options.onResolved?.(module)
    passOn(graph, module, record, undefined)
    for (const each of names) passOn(graph, module, record, each)
  })
}

function targetOf<Module extends GraphModule>(
  graph: Graph<Module>,
  module: Module,
  record: number,
  resolution: Resolution,
): Module {
  return resolution.external
    ? externalFor(graph, resolution, module.summary.records[record])
    : moduleFor(graph, resolution.id)
}

function passOn<Module extends GraphModule>(
  graph: Graph<Module>,
  module: Module,
  record: number,
  name: Wanted | undefined,
): void {
  const target = module.targets[record]
  if (!target || target.external) return
  if (!graph.options.needsLazyModules && module.summary.records[record].kind === 'dynamic') return
  // A page's own script runs, whatever its package says.
  want(graph, target, name, module.resolutions[record]!.sideEffects !== false || isHtml(module.id))
}

/**
 * A module without effects may still import one that has them, in another package or in a list of
 * `sideEffects`. That has to run even if nothing of it is used.
 */
function askForEffects<Module extends GraphModule>(graph: Graph<Module>, module: Module, need: Need): void {
  const isWholePackage = graph.pipeline.resolver.isInEffectFreePackage(module.id)
  module.summary.records.forEach(({ specifier }, record) => {
    if (need.asked[record] || (isWholePackage && isRelative(specifier))) return
    graph.work.after(need, resolve(graph, module, record), (resolution) => {
      if (resolution && resolution.sideEffects !== false && isFileId(resolution.id) && !resolution.external)
        need.ask!(record, undefined)
    })
  })
}

/** Needs all of the module that a path or a specifier leads to. */
export function addEntry<Module extends GraphModule>(graph: Graph<Module>, path: string): void {
  const { pipeline, entries, entryErrors, work } = graph
  if (entries.has(path)) return
  entries.set(path, null)
  const accept = (resolution: Resolution | undefined): void => {
    if (!resolution) {
      const { code, message, notes } = pipeline.resolver.explain(path, undefined, 'entry')
      entryErrors.push(errorOf(code, message, { notes }))
    } else if (resolution.external) {
      const notes = ['Take it out of "entry" or of "external".']
      entryErrors.push(errorOf('external-entry', `The entry "${path}" is also listed as external`, { notes }))
    } else {
      entries.set(path, moduleFor(graph, resolution.id))
      want(graph, entries.get(path)!, null, true)
    }
  }
  work.add(() => work.after({ waits: 0 }, pipeline.resolve(path, undefined, 'entry'), accept))
}

/** Loads a stale module again, if it is needed, and follows the imports that it has now. */
export function needAgain<Module extends GraphModule>(graph: Graph<Module>, module: Module): void {
  const { need } = module
  if (need) start(graph, module, [...new Set(need.wanted)], need.mayHaveEffects)
}

/**
 * Starts over with nothing needed. Needs only grow, so this is how modules drop out that are no longer
 * imported. What was compiled and resolved stays, and finding it needed again reads no file.
 */
export function forgetNeeds<Module extends GraphModule>(graph: Graph<Module>): void {
  for (const module of [...graph.modules.values(), ...graph.externals.values()]) {
    module.need = module.stars = undefined
    module.targets = module.targets.map(() => undefined)
    module.importers = []
    module.lazyImporters = []
  }
  graph.entries.clear()
  graph.entryErrors = []
}
