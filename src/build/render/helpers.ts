// The helpers of client/bundle-helpers.ts: their names in a program, and the code of those that are used.
import type { CompiledModule } from '../../compile/compiled-module.ts'
import { type PrintPolicy, printStatement } from '../../compile/print/statement.ts'
import type { Writer } from '../../compile/print/writer.ts'
import {
  SITE_SIZE,
  SiteFlag,
  siteFlags,
  SiteKind,
  siteKind,
  siteOperand,
} from '../../compile/summary/summary.ts'
import type { Link } from '../link/nodes.ts'

export type HelperName =
  | '__commonJS'
  | '__isMain'
  | '__lazy'
  | '__lazyAsync'
  | '__lazyFacade'
  | '__star'
  | '__fill'
  | '__namespace'
  | '__default'
  | '__toESM'
  | '__toCommonJS'
  | '__export'
  | '__require'
  | '__name'
  | '__later'
  | '__url'
  | '__preload'
  | '__register'
  | '__load'

export interface Helpers {
  module: CompiledModule
  /** By the module's symbol. They are the same in every chunk, and no scope of any module declares them. */
  names: string[]
  /** The variable that holds a classic script's own URL. */
  scriptUrl: string
  /** The variable that holds the exports of another chunk, by its place among those that are required. */
  chunkName(position: number): string
}

export function nameHelpers(module: CompiledModule, { nodes }: Link, isReadable: boolean): Helpers {
  const prefix = isReadable ? '__' : '$_'
  const taken = new Set<string>()
  for (const { summary, isIncluded } of nodes) {
    if (!isIncluded) continue
    for (const name of summary.innerNames) if (name.startsWith(prefix)) taken.add(name)
    for (const name of summary.globals) if (name.startsWith(prefix)) taken.add(name)
  }
  const free = (name: string): string => (taken.has(name) ? free(`${name}_`) : name)
  const nameOf = (name: string, symbol: number): string =>
    free(prefix + (isReadable ? name.replace(/^__/, '') : symbol.toString(36)))
  const { symbols } = module.summary
  return {
    module,
    names: symbols.map(nameOf),
    scriptUrl: nameOf('scriptUrl', symbols.length),
    chunkName: (position) => nameOf(`chunk${position}`, symbols.length + 1 + position),
  }
}

export function helperSymbol({ module }: Helpers, name: HelperName): number {
  return module.summary.symbols.indexOf(name)
}

/** Prints the helpers that are used, and those that they use. */
export function printHelpers(writer: Writer, { module, names }: Helpers, used: Iterable<number>): void {
  const live = new Set(used)
  if (live.size === 0) return
  const { statements, sites } = module.summary
  const mentions = statements.map(({ firstSite, endSite }) => {
    const [declared, others]: number[][] = [[], []]
    for (let at = firstSite; at < endSite; at += SITE_SIZE) {
      if (siteKind(sites, at) === SiteKind.Name)
        (siteFlags(sites, at) & SiteFlag.Declares ? declared : others).push(siteOperand(sites, at))
    }
    return { declared: declared[0], others }
  })
  for (const symbol of live)
    for (const other of mentions.find(({ declared }) => declared === symbol)!.others) live.add(other)
  const policy: PrintPolicy = {
    name: (symbol) => names[symbol],
    require: () => '',
    dynamicImport: () => '',
    requireValue: () => 'require',
    importMeta: () => undefined,
    keepNames: false,
    prefersVar: true,
  }
  statements.forEach((statement, index) => {
    if (live.has(mentions[index].declared)) printStatement(writer, module, statement, policy)
  })
}
