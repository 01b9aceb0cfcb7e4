// What is said about the imports of a module: those that lead nowhere, and the resolver's warnings.
import { type Diagnostic, errorOf, warningOf } from '../base/diagnostics/diagnostic.ts'
import { portableId } from '../base/files/paths.ts'
import { locateInModule } from '../compile/compiled-module.ts'
import type { ImportRecord } from '../compile/summary/summary.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import { type GraphModule, importedModules } from './graph.ts'

const LONGEST_CHAIN = 12

/** The imports that are needed and were not found. */
export function unresolvedRecords({ resolutions, summary, need }: GraphModule): ImportRecord[] {
  if (!resolutions.includes(null)) return []
  return summary.records.filter(
    ({ optional }, at) => resolutions[at] === null && need?.asked[at] && !optional,
  )
}

/** `chain` holds the ids of the modules that led to `module`, the entry first. */
export function unresolvedImport(
  pipeline: Pipeline,
  module: GraphModule,
  record: ImportRecord,
  chain: string[] = [],
): Diagnostic {
  const { code, message, notes } = pipeline.resolver.explain(record.specifier, module.id, record.kind)
  const steps = [...chain, module.id].map((id) => portableId(pipeline.config.projectDir, id))
  if (steps.length > LONGEST_CHAIN) steps.splice(LONGEST_CHAIN / 2, steps.length - LONGEST_CHAIN, '…')
  return errorOf(code, message, {
    location: locateInModule(module.compiled, record.start, record.end),
    notes: chain.length > 0 ? [...notes, `Imported through ${steps.join(' → ')}`] : notes,
  })
}

/** Those of compiling it, and what the resolver has to say about the imports that it did find. */
export function warningsOf({ compiled, resolutions, need }: GraphModule): Diagnostic[] {
  let { warnings } = compiled
  resolutions.forEach((resolution, at) => {
    if (!resolution?.warning || !need?.asked[at]) return
    const { code, message, notes } = resolution.warning
    const { start, end } = compiled.summary.records[at]
    warnings = [
      ...warnings,
      warningOf(code, message, { location: locateInModule(compiled, start, end), notes }),
    ]
  })
  return warnings
}

/** For each module, the importer on a shortest way to it from the entries. */
export function firstImporters(
  entries: Map<string, GraphModule | null>,
): Map<GraphModule, GraphModule | undefined> {
  const starts = [...entries.keys()].sort().flatMap((path) => entries.get(path) ?? [])
  const importers = new Map<GraphModule, GraphModule | undefined>(starts.map((start) => [start, undefined]))
  for (const module of importers.keys()) {
    for (const target of importedModules(module)) if (!importers.has(target)) importers.set(target, module)
  }
  return importers
}
