// What the build's linker would refuse or warn of is refused or warned of in dev too.
import type { Diagnostic } from '../diagnostics/diagnostic.ts'
import { isInPackage } from '../files/paths.ts'
import {
  ambiguousExport,
  mayBeMissing,
  missingExport,
  missingMember,
  requiredAwait,
} from '../graph/binding-problems.ts'
import { SITE_KIND_MASK, SITE_SIZE, SiteFlag, SiteKind } from '../summary/summary.ts'
import { closureOf, type DevModule, type Snapshot } from './dev-module.ts'
import { esSummaryOf, exportNamesOf, mayExport } from './exports.ts'

export function importErrors({ compiled, targets }: Snapshot): Diagnostic[] {
  const errors: Diagnostic[] = []
  for (const binding of compiled.summary.imports) {
    const target = targets[binding.record]!
    if (binding.name === null || mayExport(target, binding.name)) continue
    if (target.stars?.ambiguous.has(binding.name)) errors.push(ambiguousExport(compiled, binding))
    else if (!mayBeMissing(compiled, binding))
      errors.push(missingExport(compiled, binding, exportNamesOf(target)))
  }
  compiled.summary.records.forEach((record, index) => {
    if (record.kind === 'require' && waits(targets[index])) errors.push(requiredAwait(compiled, record))
  })
  return errors
}

function waits(module: DevModule | undefined): boolean {
  return (
    esSummaryOf(module) !== undefined &&
    closureOf([module!]).some((each) => esSummaryOf(each)?.hasTopLevelAwait)
  )
}

/** For each `ns.x` that is no export. */
export function memberWarnings({ compiled, targets }: Snapshot): Diagnostic[] {
  const { imports, sites, texts } = compiled.summary
  const namespaces = imports.filter(({ name }) => name === null)
  if (namespaces.length === 0 || isInPackage(compiled.id)) return []
  const warnings: Diagnostic[] = []
  for (let at = 0; at < sites.length; at += SITE_SIZE) {
    if ((sites[at] & SITE_KIND_MASK) !== SiteKind.Member || sites[at] & SiteFlag.Writes) continue
    const target = targets[namespaces.find(({ symbol }) => symbol === sites[at + 3])?.record ?? -1]
    if (target && !mayExport(target, texts[sites[at + 4]]))
      warnings.push(missingMember(compiled, at, exportNamesOf(target)))
  }
  return warnings
}
