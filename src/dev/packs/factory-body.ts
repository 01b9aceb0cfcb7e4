// Prints a module as a function for the runtime in client/dev. An ES module becomes a generator, so that
// its functions are hoisted and its exports are known before any module of a cycle runs:
//
//   import { b } from './b.js'      (function* ($volt) {
//   export const a = b + 1            $volt.export({ a: () => a }); const _b = $volt.bind(0); yield;
//                                     const a = _b.b() + 1;
//                                   })
import { accessOf, keyOf, toIdentifier } from '../../compile/print/names.ts'
import { type PrintPolicy, printStatement } from '../../compile/print/statement.ts'
import { createWriter, write, type Writer } from '../../compile/print/writer.ts'
import {
  SiteFlag,
  siteOperand,
  siteProperty,
  StatementKind,
  type Summary,
  SymbolFlag,
} from '../../compile/summary/summary.ts'
import { usedSymbols } from '../../graph/demand.ts'
import type { Snapshot } from '../dev-module.ts'

const FILE_URL = /^(?:VOLT|ROLLUP)_FILE_URL_(\w+)$/

const quote = JSON.stringify

/** Gives names that nothing in the module uses. */
function createNamer({ symbols, globals, innerNames }: Summary): (wanted: string) => string {
  const taken = new Set([...symbols, ...globals, ...innerNames])
  const counts = new Map<string, number>()
  return (wanted) => {
    let name = wanted
    let count = counts.get(wanted) ?? 1
    while (taken.has(name)) name = wanted + ++count
    counts.set(wanted, count)
    taken.add(name)
    return name
  }
}

function stemOf(specifier: string): string {
  return specifier.slice(specifier.lastIndexOf('/') + 1).replace(/[.?].*/, '')
}

function createPolicy(
  { compiled, targets, fileUrls, isForServer }: Snapshot,
  scope: string,
): Omit<PrintPolicy, 'name'> {
  const { records } = compiled.summary
  return {
    keepNames: true,
    require(record) {
      const target = targets[record]
      return target && !(isForServer && target.external)
        ? `${scope}.require(${quote(target.path)})`
        : `${scope}.unknownRequire(${quote(target?.id ?? records[record].specifier)})`
    },
    computedImport: `${scope}.importComputed`,
    requireValue: () => `${scope}.unknownRequire`,
    dynamicImport(record) {
      const target = targets[record]
      const { specifier, attributes } = records[record]
      if (target && (!target.external || target.external.global))
        return `${scope}.import(${quote(target.path)})`
      if (!target) return `${scope}.importMissing(${quote(specifier)})`
      return `${isForServer ? `${scope}.importComputed` : 'import'}(${quote(target.id)}${attributes && `, ${attributes}`})`
    },
    importMeta(property) {
      if (property === undefined) return `${scope}.meta`
      const url = fileUrls.get(FILE_URL.exec(property)?.[1] ?? '')
      if (!url) return `${scope}.meta${accessOf(property)}`
      return url.worker
        ? `${scope}.workerUrl(${quote(url.path)}, ${quote(url.worker)})`
        : `${scope}.url(${quote(url.path)})`
    },
  }
}

/** The parentheses ask the browser to compile the function while the pack is still loading. */
export function printBody(snapshot: Snapshot): Writer {
  const { compiled } = snapshot
  const { summary } = compiled
  const writer = createWriter()
  const unusedName = createNamer(summary)
  const scope = unusedName('$volt')
  const policy = createPolicy(snapshot, scope) as PrintPolicy
  if (summary.format === 'cjs') {
    policy.name = (symbol) => summary.symbols[symbol]
    write(writer, `(function (exports, module, ${scope}) {\n`)
  } else {
    const { prelude, ...naming } = declareBindings(snapshot, scope, unusedName)
    Object.assign(policy, naming)
    write(writer, `(${summary.hasTopLevelAwait ? 'async ' : ''}function* (${scope}) { ${prelude}yield;\n`)
  }
  for (const statement of summary.statements) printStatement(writer, compiled, statement, policy)
  write(writer, '})')
  return writer
}

function declareBindings(
  { compiled: { summary }, targets, isBarrel }: Snapshot,
  scope: string,
  unusedName: (wanted: string) => string,
): { prelude: string } & Pick<PrintPolicy, 'name' | 'member'> {
  const { symbolFlags, records } = summary
  const names = [...summary.symbols]
  let prelude = ''

  const getters: string[] = []
  const setters: string[] = []
  /** Exported variables that are assigned to. */
  const live = new Set<number>()
  const exported = new Set<number>()
  for (const { name, symbol } of summary.exports) {
    if (symbolFlags[symbol] & SymbolFlag.Import) continue
    if (symbolFlags[symbol] & SymbolFlag.Synthetic && !exported.has(symbol))
      names[symbol] = unusedName('_default')
    exported.add(symbol)
    const local = names[symbol]
    getters.push(`${keyOf(name)}: () => ${local}`)
    if (!(symbolFlags[symbol] & SymbolFlag.Reassigned) || live.has(symbol)) continue
    live.add(symbol)
    const value = local === 'value' ? 'next' : 'value'
    setters.push(
      `get ${local}() { return ${local} }, set ${local}(${value}) { ${local} = ${value}; ${scope}.changed() }`,
    )
  }
  prelude += `${scope}.export({ ${getters.join(', ')} }${live.size > 0 ? `, { ${setters.join(', ')} }` : ''}); `
  for (const { kind, symbol } of summary.statements) {
    if (kind === StatementKind.Function && symbolFlags[symbol] & SymbolFlag.Synthetic) {
      prelude += `${scope}.nameDefault(${names[symbol]}); `
    }
  }

  // The runtime counts only static imports.
  let staticCount = 0
  const importIndexes = records.map(({ kind }, record) =>
    isBarrel ? quote(targets[record]?.path) : kind === 'import' ? staticCount++ : -1,
  )
  const used = isBarrel ? usedSymbols(summary) : undefined
  const bound = new Map<number, string>()
  const namespaces = new Map<number, string>()
  for (const { symbol, record, name } of summary.imports) {
    if (symbolFlags[symbol] & SymbolFlag.Synthetic || used?.[symbol] === 0) continue
    let variable = name === null ? unusedName(`_${names[symbol]}`) : bound.get(record)
    if (name === null) {
      namespaces.set(symbol, variable!)
      prelude += `const ${variable} = ${scope}.bindNamespace(${importIndexes[record]}); `
    } else if (!variable) {
      bound.set(record, (variable = unusedName(toIdentifier(`_${stemOf(records[record].specifier)}`))))
      prelude += `const ${variable} = ${scope}.bind(${importIndexes[record]}); `
    }
    names[symbol] = `${variable}${name === null ? '' : accessOf(name)}()`
  }

  const name = (symbol: number, flags: number): string =>
    (flags & (SiteFlag.Writes | SiteFlag.Declares)) === SiteFlag.Writes && live.has(symbol)
      ? `${scope}.live.${names[symbol]}`
      : names[symbol]
  const member: PrintPolicy['member'] = (at) => {
    const [namespace, property] = [
      namespaces.get(siteOperand(summary.sites, at)),
      summary.texts[siteProperty(summary.sites, at)],
    ]
    return namespace && property !== 'default'
      ? { text: `${namespace}.members()${accessOf(property)}`, last: at }
      : undefined
  }
  return { prelude, name, member }
}
