// A module in the form that Vite's runners take, such as vite-node: the body of an async function.
//
//   import { b } from './b.js'      const __vite_ssr_import_0__ = await __vite_ssr_import__("/app/b.js");
//   export const a = b + 1          const a = __vite_ssr_import_0__.b + 1;
import { isFileId } from '../../base/files/paths.ts'
import { accessOf } from '../../compile/print/names.ts'
import { type PrintPolicy, printStatement } from '../../compile/print/statement.ts'
import { createWriter, textOf, write } from '../../compile/print/writer.ts'
import { SymbolFlag } from '../../compile/summary/summary.ts'
import type { DevModule } from '../../dev/dev-module.ts'

const FILE_URL = /^(?:VOLT|ROLLUP)_FILE_URL_(\w+)$/
const quote = JSON.stringify

export function printForRunner({ compiled, summary, targets, files }: DevModule, prefix: string): string {
  // The runner has `module`, `exports` and `require`.
  if (summary.format === 'cjs') return summary.code
  const idOf = (record: number): string => {
    const { id = summary.records[record].specifier, external, path } = targets[record] ?? {}
    return quote(external || path === undefined || isFileId(id) ? id : path)
  }
  const names = summary.symbols.map((name, symbol) =>
    summary.symbolFlags[symbol] & SymbolFlag.Synthetic ? `__vite_ssr_${symbol}__` : name,
  )
  for (const { symbol, record, name } of summary.imports)
    names[symbol] = `__vite_ssr_import_${record}__${name === null ? '' : accessOf(name)}`

  const writer = createWriter()
  for (const { name, symbol } of summary.exports)
    write(
      writer,
      `Object.defineProperty(__vite_ssr_exports__, ${quote(name)}, { enumerable: true, configurable: true, get() { return ${names[symbol]} } });\n`,
    )
  summary.records.forEach(({ kind }, record) => {
    if (kind !== 'import' || !targets[record]) return
    write(writer, `const __vite_ssr_import_${record}__ = await __vite_ssr_import__(${idOf(record)});\n`)
    if (summary.stars.includes(record))
      write(writer, `__vite_ssr_exportAll__(__vite_ssr_import_${record}__);\n`)
  })
  const policy: PrintPolicy = {
    keepNames: true,
    name: (symbol) => names[symbol],
    require: (record) => `require(${idOf(record)})`,
    requireValue: () => 'require',
    dynamicImport: (record) => `__vite_ssr_dynamic_import__(${idOf(record)})`,
    computedImport: '__vite_ssr_dynamic_import__',
    importMeta(property) {
      const url = files.fileUrls.get(FILE_URL.exec(property ?? '')?.[1] ?? '')
      return url
        ? `(${quote(prefix + url.path.slice(1))})`
        : `__vite_ssr_import_meta__${property === undefined ? '' : accessOf(property)}`
    },
  }
  for (const statement of summary.statements) printStatement(writer, compiled, statement, policy)
  return textOf(writer)
}
