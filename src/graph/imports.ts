import { type Diagnostic, errorOf, warningOf } from '../diagnostics/diagnostic.ts'
import { portableId } from '../files/paths.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import type { MaybePromise } from '../pipeline/plugin.ts'
import type { Resolution } from '../resolve/resolution.ts'
import type { ImportRecord } from '../summary/summary.ts'
import { resolveHelper } from './helper-modules.ts'
import { locateInModule } from './locate.ts'
import type { CompiledModule } from './module.ts'

const LONGEST_CHAIN = 12

export function resolveImport(
  pipeline: Pipeline,
  module: CompiledModule,
  record: ImportRecord,
): MaybePromise<Resolution | undefined> {
  return (
    resolveHelper(record.specifier, module.id) ?? pipeline.resolve(record.specifier, module.id, record.kind)
  )
}

/** `chain` holds the ids of the modules that led to `module`, the entry first. */
export function unresolvedImport(
  pipeline: Pipeline,
  module: CompiledModule,
  record: ImportRecord,
  chain: string[] = [],
): Diagnostic {
  const { code, message, notes } = pipeline.resolver.explain(record.specifier, module.id, record.kind)
  const steps = [...chain, module.id].map((id) => portableId(pipeline.config.projectDir, id))
  if (steps.length > LONGEST_CHAIN) steps.splice(LONGEST_CHAIN / 2, steps.length - LONGEST_CHAIN, '…')
  return errorOf(code, message, {
    location: locateInModule(module, record.start, record.end),
    notes: chain.length > 0 ? [...notes, `Imported through ${steps.join(' → ')}`] : notes,
  })
}

/** What the resolver has to say about an import that it did resolve. */
export function resolutionWarning(
  module: CompiledModule,
  record: ImportRecord,
  { warning }: Resolution,
): Diagnostic | undefined {
  return (
    warning &&
    warningOf(warning.code, warning.message, {
      location: locateInModule(module, record.start, record.end),
      notes: warning.notes,
    })
  )
}
