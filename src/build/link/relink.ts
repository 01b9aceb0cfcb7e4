// Keeps a link through an edit that leaves all that the linker read of a module as it was:
//
//   return <p>Hello</p>        return <p>Hello, <b>you</b></p>
//
// Both use the same names in the same way, so only the module behind the node is replaced.
import type { CompiledModule } from '../../compile/compiled-module.ts'
import {
  lastSiteOfBranch,
  SITE_SIZE,
  SiteFlag,
  siteFlags,
  SiteKind,
  siteKind,
  siteOperand,
  siteProperty,
  type Statement,
  type Summary,
} from '../../compile/summary/summary.ts'
import { isLarge } from './chunks.ts'
import { hasSameFacts } from './facts.ts'
import type { Program } from './link.ts'

const ONLY_FOR_PRINTING = SiteFlag.Shorthand | SiteFlag.StartsStatement | SiteFlag.Constructed | SiteFlag.Once

/** Nothing for a site that the linker passes over. */
function describeSite({ sites, texts }: Summary, at: number): string | undefined {
  const [kind, operand, flags] = [
    siteKind(sites, at),
    siteOperand(sites, at),
    siteFlags(sites, at) & ~ONLY_FOR_PRINTING,
  ]
  switch (kind) {
    case SiteKind.Name:
      return `${operand} ${flags} ${flags & (SiteFlag.Destructured | SiteFlag.Asked) ? texts[siteProperty(sites, at)] : ''}`
    case SiteKind.Member:
    case SiteKind.NextMember:
      return `${operand} ${flags}.${texts[siteProperty(sites, at)]}`
    case SiteKind.Require:
    case SiteKind.DynamicImport:
      return `load ${operand}`
    case SiteKind.ImportMeta:
    case SiteKind.Branch:
      return `${kind} ${texts[operand]}`
    default:
      return undefined
  }
}

/** What a statement uses, in the order of first use. Each branch counts apart, as it may be dead. */
function usesOf(summary: Summary, { firstSite, endSite }: Statement): string[] {
  const { sites } = summary
  const uses = new Set<string>()
  const open: { last: number; name: string }[] = []
  for (let at = firstSite; at < endSite; at += SITE_SIZE) {
    while (open.length > 0 && open.at(-1)!.last < at) open.pop()
    let use = describeSite(summary, at)
    if (use === undefined) continue
    use = (open.at(-1)?.name ?? '') + use
    if (siteKind(sites, at) === SiteKind.Branch)
      open.push({ last: lastSiteOfBranch(sites, at), name: `${use} > ` })
    while (at + SITE_SIZE < endSite && siteKind(sites, at + SITE_SIZE) === SiteKind.NextMember)
      use += describeSite(summary, (at += SITE_SIZE))
    uses.add(use)
  }
  return [...uses]
}

function shapeOf({ summary, source, nodeInterop }: CompiledModule): string {
  const { format, records, symbols, symbolFlags, imports, exports, stars, statements } = summary
  return JSON.stringify([
    [format, nodeInterop, summary.hasTopLevelAwait, summary.hasDirectEval, source.style !== undefined],
    records.map(({ specifier, kind, optional, bare, attributes }) => [
      specifier,
      kind,
      optional,
      bare,
      attributes,
    ]),
    [symbols, symbolFlags, exports, stars],
    imports.map(({ symbol, record, name }) => [symbol, record, name]),
    statements.map((statement) => [
      statement.kind,
      statement.flags,
      statement.symbol,
      usesOf(summary, statement),
    ]),
  ])
}

/** Puts new versions of modules, by the old, into a program. False if it has to be linked again; it is then of no use. */
export function replaceModules(
  { link, chunks }: Program,
  versions: Map<CompiledModule, CompiledModule>,
): boolean {
  if (versions.size === 0) return true
  const largeEntries = (): string =>
    chunks
      .map(({ placements, entry, coreOf }) => (entry ?? coreOf) && isLarge(placements, (entry ?? coreOf)!))
      .join()
  const wereLarge = largeEntries()
  const changed = link.nodes.filter(({ module }) => versions.has(module!))
  for (const node of changed) {
    const [before, after] = [node.module!, versions.get(node.module!)!]
    // A warning names a place in the old code.
    if (node.hasWarnings || shapeOf(before) !== shapeOf(after)) return false
    if (node.kind !== 'facade' && !hasSameFacts(node, after.summary)) return false
    node.module = after
    if (node.kind !== 'facade') node.summary = after.summary
  }
  return largeEntries() === wereLarge
}
