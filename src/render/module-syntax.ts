// The `import` and `export` statements of a chunk.
import { openStarsOf } from '../graph/exports.ts'
import { boundExportsOf } from '../link/bind.ts'
import type { Chunk, Root } from '../link/chunk.ts'
import { Extra, type Node } from '../link/nodes.ts'
import { exportNameOf } from '../print/names.ts'
import { bindingText, type ChunkContext } from './context.ts'

function clause(left: string, right: string): string {
  return left === right ? left : `${left} as ${right}`
}

export function importText(url: string, clauses: [exported: string, local: string][], suffix = ''): string {
  const names = clauses.map(([exported, local]) => clause(exportNameOf(exported), local))
  return `import ${names.length > 0 ? `{ ${names.join(', ')} } from ` : ''}${JSON.stringify(url)}${suffix};\n`
}

export function exportText(clauses: [local: string, exported: string][]): string {
  if (clauses.length === 0) return ''
  return `export { ${clauses.map(([local, exported]) => clause(local, exportNameOf(exported))).join(', ')} };\n`
}

function externalImportText(
  context: ChunkContext,
  external: Node,
  symbols: number[],
  attributes: string,
): string {
  const { names, program } = context
  const suffix = attributes && ` with ${attributes}`
  const namespace = external.extras + Extra.Namespace
  const named = symbols.filter((symbol) => symbol !== namespace)
  const clauses = named.map((symbol): [string, string] => [
    program.link.externalNames.get(symbol)!,
    names.bySymbol[symbol],
  ])
  const whole =
    named.length < symbols.length
      ? `import * as ${names.bySymbol[namespace]} from ${JSON.stringify(external.id)}${suffix};\n`
      : ''
  return whole && named.length === 0 ? whole : whole + importText(external.id, clauses, suffix)
}

export function importsText(context: ChunkContext): string {
  const { chunk, names, program, locator } = context
  const symbolsBySource = new Map<Chunk | Node, number[]>(chunk.imports.map((other) => [other, []]))
  const attributes = new Map<Node, string>()
  for (const { node } of chunk.steps) {
    node.targets.forEach((target, record) => {
      if (target?.kind !== 'external' || !node.edges.includes(target)) return
      if (!symbolsBySource.has(target)) symbolsBySource.set(target, [])
      if (node.summary.records[record].kind === 'import')
        attributes.set(target, node.summary.records[record].attributes)
    })
  }
  for (const symbol of chunk.importedSymbols) {
    const source = program.link.owners[symbol].chunk ?? program.link.owners[symbol]
    if (!symbolsBySource.has(source)) symbolsBySource.set(source, [])
    symbolsBySource.get(source)!.push(symbol)
  }
  const externals: Node[] = []
  let text = ''
  for (const [source, symbols] of symbolsBySource) {
    if ('kind' in source) externals.push(source)
    else {
      const exported = context.exportNames.get(source)!
      text += importText(
        locator.chunkUrl(chunk, source),
        symbols.map((symbol) => [exported.get(symbol)!, names.bySymbol[symbol]]),
      )
    }
  }
  externals.sort((a, b) => a.index - b.index)
  return (
    externals
      .map((external) =>
        externalImportText(context, external, symbolsBySource.get(external)!, attributes.get(external) ?? ''),
      )
      .join('') + text
  )
}

/** The module's own exports, for the file of an entry or of a lazy import. */
export function rootExports(context: ChunkContext, { node }: Root): { text: string; names: string[] } {
  const { names, program } = context
  const bound =
    node.kind === 'facade'
      ? [['default', { symbol: node.extras + Extra.Exports, isDefaultOf: true }] as const]
      : boundExportsOf(program.link, node)
  let text = ''
  const clauses = bound.map(([name, binding]): [string, string] => {
    const value = bindingText(context, binding)
    if (value === names.bySymbol[binding.symbol]) return [value, name]
    // Only a variable can be exported, not a property of CommonJS.
    const variable = names.claim('exported')
    text += `var ${variable} = ${value};\n`
    return [variable, name]
  })
  const stars = openStarsOf(node).filter(({ kind }) => kind === 'external')
  text += exportText(clauses) + stars.map(({ id }) => `export * from ${JSON.stringify(id)};\n`).join('')
  return { text, names: bound.map(([name]) => name) }
}
