// With `emitDecoratorMetadata`, the type of a parameter is also a value in the output. A file alone cannot tell an
// imported class from an interface, so OXC keeps the import and tests it with `typeof`.
import type { Node, Program } from 'oxc-parser'
import { scopeOf, variablesIn } from '../transform/bindings.ts'
import { closest } from '../transform/syntax-tree.ts'
import { type Summary, SymbolFlag } from './summary.ts'

const HELPER = '@oxc-project/runtime/helpers/decorateMetadata'

/** Lets the imports that nothing but metadata reads be missing. `program` is the summary's AST. */
export function markMetadataImports(summary: Summary, program: Program): void {
  const record = summary.records.findIndex(({ specifier }) => specifier === HELPER)
  const helper = record === -1 ? undefined : summary.imports.find((binding) => binding.record === record)
  if (!helper) return
  const isMetadata = (node: Node): boolean =>
    node.type === 'CallExpression' &&
    node.callee.type === 'Identifier' &&
    node.callee.name === summary.symbols[helper.symbol]
  const [inMetadata, elsewhere] = [new Set<string>(), new Set<string>()]
  for (const variable of variablesIn({ node: program, key: '' })) {
    if (variable.key === 'local' || scopeOf(variable, variable.node.name)?.node !== program) continue
    const uses = closest(variable, ({ node }) => isMetadata(node)) ? inMetadata : elsewhere
    uses.add(variable.node.name)
  }
  for (const { symbol } of summary.imports) {
    const name = summary.symbols[symbol]
    if (inMetadata.has(name) && !elsewhere.has(name)) summary.symbolFlags[symbol] |= SymbolFlag.OnlyInMetadata
  }
}
