// What the build's linker would refuse is refused in dev too.
import { type Diagnostic, errorOf } from '../diagnostics/diagnostic.ts'
import { didYouMean } from '../diagnostics/suggestion.ts'
import { portableId } from '../files/paths.ts'
import { locateInModule } from '../graph/locate.ts'
import { type ImportBinding, SITE_KIND_MASK, SITE_SIZE, SiteKind, type Summary } from '../summary/summary.ts'
import type { DevModule } from './dev-module.ts'
import { exportNamesOf, mayExport, originsOf, ownExportsOf } from './exports.ts'
import type { Graph } from './graph.ts'

function isMentioned({ sites }: Summary, symbol: number): boolean {
  for (let at = 0; at < sites.length; at += SITE_SIZE) {
    if ((sites[at] & SITE_KIND_MASK) <= SiteKind.Member && sites[at + 3] === symbol) return true
  }
  return false
}

export function checkImports(graph: Graph, module: DevModule): Diagnostic[] {
  const { compiled, targets } = module.snapshot!
  const errors: Diagnostic[] = []
  const label = ({ id }: DevModule): string => portableId(graph.pipeline.config.projectDir, id)
  for (const binding of compiled.summary.imports) {
    const { name, record, start } = binding
    const target = targets[record]!
    if (name === null || mayExport(target, name) || mayBeType(module, binding)) continue
    const location = locateInModule(compiled, start, start + name.length)
    errors.push(
      errorOf('missing-export', `"${name}" is not exported by ${label(target)}`, {
        location,
        notes: didYouMean(name, exportNamesOf(target)),
      }),
    )
  }
  ;(void originsOf, ownExportsOf)
  return errors
}

/** TypeScript leaves `export { Props } from './x'` in place, as it cannot tell a type from a value. */
function mayBeType({ snapshot }: DevModule, { symbol }: ImportBinding): boolean {
  const { source, summary } = snapshot!.compiled
  return source.loader.startsWith('ts') && !isMentioned(summary, symbol)
}
