// What the build's linker would refuse or warn of is refused or warned of in dev too.
import type { Diagnostic } from '../../base/diagnostics/diagnostic.ts'
import { isInPackage } from '../../base/files/paths.ts'
import {
  SITE_SIZE,
  SiteFlag,
  siteFlags,
  SiteKind,
  siteKind,
  siteOperand,
  siteProperty,
} from '../../compile/summary/summary.ts'
import {
  ambiguousExport,
  mayBeMissing,
  missingExport,
  missingMember,
  requiredAwait,
} from '../../graph/binding-problems.ts'
import { exportNamesOf, openStarsOf, originsOf, ownExport, providersOf } from '../../graph/exports.ts'
import { closureOf, type DevModule, hasTopLevelAwait } from '../dev-module.ts'

/** The module behind a star that gives a name. Nothing where there is none, or where two disagree. */
export function starProviderOf(module: DevModule, name: string): DevModule | undefined {
  const providers = providersOf(module, name)
  if (providers.length < 2) return providers[0]
  const origins = originsOf(module, name)
  return origins.length > 1 ? undefined : (origins[0] ?? providers[0])
}

function problemWith(module: DevModule, name: string): 'missing' | 'ambiguous' | undefined {
  if (module.summary.format !== 'esm' || ownExport(module, name) !== undefined) return undefined
  if (providersOf(module, name).length > 0) return starProviderOf(module, name) ? undefined : 'ambiguous'
  return name !== 'default' && openStarsOf(module).length > 0 ? undefined : 'missing'
}

export function importErrors({ compiled, targets }: DevModule): Diagnostic[] {
  const errors: Diagnostic[] = []
  for (const binding of compiled.summary.imports) {
    const target = targets[binding.record]
    const problem = target && binding.name !== null && problemWith(target, binding.name)
    if (problem === 'ambiguous') errors.push(ambiguousExport(compiled, binding))
    else if (problem && !mayBeMissing(compiled, binding))
      errors.push(missingExport(compiled, binding, exportNamesOf(target)))
  }
  compiled.summary.records.forEach((record, index) => {
    const target = record.kind === 'require' ? targets[index] : undefined
    if (target?.summary.format === 'esm' && hasTopLevelAwait(closureOf([target])))
      errors.push(requiredAwait(compiled, record))
  })
  return errors
}

/** For each `ns.x` that is no export. */
export function memberWarnings({ compiled, targets }: DevModule): Diagnostic[] {
  const { imports, sites, texts } = compiled.summary
  const namespaces = imports.filter(({ name }) => name === null)
  if (namespaces.length === 0 || isInPackage(compiled.id)) return []
  const warnings: Diagnostic[] = []
  for (let at = 0; at < sites.length; at += SITE_SIZE) {
    if (siteKind(sites, at) !== SiteKind.Member || siteFlags(sites, at) & SiteFlag.Writes) continue
    const target = targets[namespaces.find(({ symbol }) => symbol === siteOperand(sites, at))?.record ?? -1]
    if (target && problemWith(target, texts[siteProperty(sites, at)]))
      warnings.push(missingMember(compiled, at, exportNamesOf(target)))
  }
  return warnings
}
