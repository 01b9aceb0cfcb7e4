// CommonJS. A chunk's exports are getters, which are in place before it requires anything. So they stay live, as
// those of ES modules do, and files that require each other see each other's functions:
//
//   exports.count = void 0;                       // for Node's `import`, which finds names by reading the text
//   __export(exports, { count: () => count });
//   var __chunk1 = require("./shared.js");        // its symbols are printed as `__chunk1.name`
import { accessOf, keyOf } from '../../../compile/print/names.ts'
import { write, type Writer } from '../../../compile/print/writer.ts'
import { openStarsOf } from '../../../graph/exports.ts'
import { seenExportsOf } from '../../link/bind.ts'
import { type Chunk, exporterOf } from '../../link/chunk.ts'
import { Extra, type Node } from '../../link/nodes.ts'
import { importsAsWritten } from '../../link/preserve.ts'
import { addHead, type ChunkDraft, textSection } from '../chunk.ts'
import { bindingText, type ChunkContext, helper, type ProgramContext, routeOf } from '../context.ts'
import type { Format } from './format.ts'
import {
  FILE_URL,
  importMeta,
  looksForCommonJs,
  ownUrl,
  PAGE_URL,
  scriptUrlText,
  soleValueOf,
} from './script.ts'

const requireOf = (specifier: string): string => `require(${JSON.stringify(specifier)})`

function usedChunksOf(context: ProgramContext, chunk: Chunk): Chunk[] {
  return [...new Set(chunk.importedSymbols.map((symbol) => routeOf(context, chunk, symbol).chunk))]
}

function nameImports(context: ProgramContext, chunk: Chunk, bySymbol: string[]): void {
  const used = usedChunksOf(context, chunk)
  for (const symbol of chunk.importedSymbols) {
    const route = routeOf(context, chunk, symbol)
    bySymbol[symbol] = context.helpers.chunkName(used.indexOf(route.chunk)) + accessOf(route.name)
  }
}

function requiresText(context: ChunkContext): string {
  const { chunk, helpers, locator, program } = context
  const used = usedChunksOf(context, chunk)
  // In the file of one module, an external is loaded before the modules that come after it.
  const written = chunk.preserved && !chunk.onlyDefines ? importsAsWritten(program.link, chunk.preserved) : []
  const early = written.slice(0, written.findLastIndex(({ global }) => !global) + 1)
  const inOrder = early.flatMap((node): (Chunk | Node)[] =>
    node.global ? [node] : chunk.imports.filter((other) => other.preserved === node),
  )
  const lines = [...new Set([...inOrder, ...chunk.imports, ...used])].map((source) => {
    if ('kind' in source) return `${requireOf(source.id)};\n`
    const variable = used.includes(source) ? `var ${helpers.chunkName(used.indexOf(source))} = ` : ''
    return `${variable}${requireOf(decodeURIComponent(locator.chunkUrl(chunk, source)))};\n`
  })
  return lines.join('')
}

/** An entry's file is that one value, unless other files need more of it. */
function wholeValueOf(context: ChunkContext): string | undefined {
  const { entry, exportedSymbols } = context.chunk
  return entry && exportedSymbols.size === 0 ? soleValueOf(context, entry.node) : undefined
}

function exportsOf(context: ChunkContext): Map<string, string> {
  const node = exporterOf(context.chunk)
  const own = node?.kind === 'esm' && !wholeValueOf(context) ? seenExportsOf(context.program.link, node) : []
  return new Map(own.map(([name, binding]) => [name, bindingText(context, binding)]))
}

function exportText(context: ChunkContext, getters: [name: string, value: string][], flags = ''): string {
  const lines = getters.map(([name, value]) => `  ${keyOf(name)}: () => ${value},\n`)
  return lines.length > 0 ? `${helper(context, '__export')}(exports, {\n${lines.join('')}}${flags});\n` : ''
}

function importsText(context: ChunkContext): string {
  const { chunk, names } = context
  const own = exportsOf(context)
  const forChunks = [...context.exportNames.get(chunk)!].flatMap(([symbol, name]): [string, string][] =>
    own.has(name) ? [] : [[name, names.bySymbol[symbol]]],
  )
  return [
    own.size > 0 ? `${[...own.keys()].map((name) => `exports${accessOf(name)} = `).join('')}void 0;\n` : '',
    exportText(context, [...own]),
    exportText(context, forChunks, ', 0'),
    requiresText(context),
    looksForCommonJs(chunk) ? 'var __module = module;\nexports = module = void 0;\n' : '',
  ].join('')
}

function printExports(writer: Writer, context: ChunkContext): string[] {
  const module = looksForCommonJs(context.chunk) ? '__module' : 'module'
  const value = wholeValueOf(context)
  if (value) {
    write(writer, `${module}.exports = ${value};\n`)
    return ['default']
  }
  const node = exporterOf(context.chunk)
  for (const source of node?.isExposed ? openStarsOf(node) : []) {
    const getters = `${helper(context, '__star')}({}, ${bindingText(context, { symbol: source.extras + Extra.Exports })})`
    write(writer, `${helper(context, '__export')}(${module}.exports, ${getters}, 1, 1);\n`)
  }
  return [...exportsOf(context).keys()]
}

function finish(context: ProgramContext, drafts: ChunkDraft[]): void {
  const url = context.program.options.isForNode
    ? FILE_URL
    : `typeof __filename === "string" ? "file://" + encodeURI(__filename) : ${PAGE_URL}`
  for (const draft of drafts) {
    // A cycle may reach what the first section hoists.
    draft.sections.splice(1, 0, textSection(draft.imports))
    addHead(context, draft, `"use strict";\n${scriptUrlText(context, draft, url)}`, draft.usedHelpers)
  }
}

export const cjs: Format = {
  rollupName: 'cjs',
  isModule: false,
  canSplit: true,
  usesGlobals: false,
  externalValue: ({ id }) => requireOf(id),
  nameImports,
  ownUrl,
  importMeta,
  importsText,
  printExports,
  finish,
}
