// Turns a linked program into the text of its files. It reads summaries and slices strings, and never parses.
import type { CompiledModule } from '../graph/module.ts'
import { type Chunk, createChunk, isLoaded } from '../link/chunk.ts'
import type { Program } from '../link/link.ts'
import { Extra, type Node } from '../link/nodes.ts'
import { effectOf } from '../link/steps.ts'
import { accessOf } from '../print/names.ts'
import { createWriter, prepend, write, type Writer } from '../print/writer.ts'
import { type ChunkContext, type ProgramContext, type RenderOptions } from './context.ts'
import { nameHelpers, printHelpers } from './helpers.ts'
import { exportText, importsText, importText, rootExports } from './module-syntax.ts'
import { callText, hoistedText, printNode } from './node.ts'
import { nameExports, nameSymbols } from './symbol-names.ts'

export interface RenderedText {
  chunk: Chunk
  writer: Writer
  exports: string[]
  /** Characters by module id. */
  lengths: Map<string, number>
}

/** A chunk without its helpers, whose place is known only once every chunk has said which it uses. */
interface Draft extends RenderedText {
  imports: string
  usedHelpers: Set<number>
  usesScriptUrl: boolean
}

const SCRIPT_URL = `typeof document === "object" ? (document.currentScript || {}).src || document.baseURI : typeof self === "object" ? self.__volt_worker_url__ || location.href : "file:///"`

function printSteps(writer: Writer, context: ChunkContext, lengths: Map<string, number>): void {
  const { steps, entry } = context.chunk
  const called = new Set<Node>()
  const call = (callee: Node): void => {
    if (!called.has(callee)) write(writer, callText(context, callee))
    called.add(callee)
  }
  for (const { node, callee } of steps) if (!callee) write(writer, hoistedText(context, node))
  for (const { node, callee } of steps) {
    const start = writer.length
    if (callee) call(callee)
    else printNode(writer, context, node)
    if (node.module) lengths.set(node.id, (lengths.get(node.id) ?? 0) + writer.length - start)
  }
  if (entry?.node.isWrapped) call(entry.node)
}

function printExports(writer: Writer, context: ChunkContext): string[] {
  const { chunk, program, names } = context
  const root = chunk.entry ?? chunk.homeOf.find(({ isDirect }) => isDirect)
  if (program.options.format === 'iife') {
    const { node } = root!
    const value = names.bySymbol[node.extras + (node.kind === 'facade' ? Extra.Exports : Extra.Namespace)]
    if (program.options.globalName !== undefined) write(writer, `return ${value};\n`)
    return []
  }
  if (root) {
    const { text, names: exported } = rootExports(context, root)
    write(writer, text)
    return exported
  }
  const exported = [...context.exportNames.get(chunk)!]
  write(writer, exportText(exported.map(([symbol, name]) => [names.bySymbol[symbol], name])))
  return exported.map(([, name]) => name)
}

function draftOf(shared: ProgramContext, chunk: Chunk, bySymbol: string[]): Draft {
  const { helpers, program, minify, keepNames } = shared
  const reserved = [...helpers.names, helpers.scriptUrl, ...helpers.module.summary.globals]
  const names = nameSymbols(
    { link: program.link, isReadable: !minify || keepNames },
    chunk,
    reserved,
    bySymbol,
  )
  const context: ChunkContext = { ...shared, chunk, names, usedHelpers: new Set(), usesScriptUrl: false }
  const writer = createWriter()
  const lengths = new Map<string, number>()
  printSteps(writer, context, lengths)
  const exports = printExports(writer, context)
  const imports = program.options.format === 'esm' ? importsText(context) : ''
  return {
    chunk,
    writer,
    exports,
    lengths,
    imports,
    usedHelpers: context.usedHelpers,
    usesScriptUrl: context.usesScriptUrl,
  }
}

/** A chunk that imports nothing, and that every user of the helpers can import without running it too soon. */
function findHelperHome(drafts: Draft[], users: Draft[], { roots }: Program): Draft | undefined {
  if (users.length < 2) return users[0]
  return drafts.find(({ chunk, imports }) => {
    if (imports || chunk.entry || chunk.homeOf.some(({ isDirect }) => isDirect)) return false
    const wasLoaded = (user: Chunk): boolean =>
      user.steps.length > 0 &&
      user.steps.every(({ node }) => node.roots.every((root) => isLoaded(roots[root], chunk.steps[0].node)))
    const hasEffects = ({ steps }: Chunk): boolean => steps.some(effectOf)
    const comesFirst = ({ imports: others }: Chunk): boolean =>
      others.includes(chunk) && (!hasEffects(chunk) || others.find(hasEffects) === chunk)
    return users.every(({ chunk: user }) => user === chunk || comesFirst(user) || wasLoaded(user))
  })
}

function globalAssignment(globalName: string): string {
  const [first, ...rest] = globalName.split('.')
  if (rest.length === 0) return `var ${first} = `
  let path = first
  let text = `var ${first} = ${first} || {};\n`
  for (const name of rest.slice(0, -1)) text += `${(path += accessOf(name))} = ${path} || {};\n`
  return `${text}${path}${accessOf(rest.at(-1)!)} = `
}

function finishScript(context: ProgramContext, draft: Draft): void {
  const { globalName } = context.program.options
  const head = createWriter()
  const isAsync = draft.chunk.entry!.node.isAsync
  write(
    head,
    `${globalName === undefined ? '' : globalAssignment(globalName)}(${isAsync ? 'async ' : ''}function () {\n"use strict";\n`,
  )
  if (draft.usesScriptUrl) write(head, `var ${context.helpers.scriptUrl} = ${SCRIPT_URL};\n`)
  printHelpers(head, context.helpers, draft.usedHelpers)
  prepend(draft.writer, head)
  write(draft.writer, '})();\n')
}

function finishModules(context: ProgramContext, drafts: Draft[]): void {
  const { helpers, program, locator } = context
  const users = drafts.filter(({ usedHelpers }) => usedHelpers.size > 0)
  let home = findHelperHome(drafts, users, program)
  if (!home && users.length > 0) {
    const chunk = createChunk('helpers')
    chunk.index = program.chunks.push(chunk) - 1
    home = {
      chunk,
      writer: createWriter(),
      exports: [],
      lengths: new Map(),
      imports: '',
      usedHelpers: new Set(),
      usesScriptUrl: false,
    }
    drafts.push(home)
  }
  const exportNameOf = (symbol: number): string =>
    context.minify ? `_${symbol.toString(36)}` : helpers.names[symbol]
  const exported = new Set(
    users.flatMap((user) => (user === home ? [] : [...user.usedHelpers])).sort((a, b) => a - b),
  )
  for (const draft of drafts) {
    const head = createWriter()
    if (draft !== home && draft.usedHelpers.size > 0) {
      const clauses = [...draft.usedHelpers].map((symbol): [string, string] => [
        exportNameOf(symbol),
        helpers.names[symbol],
      ])
      write(head, importText(locator.chunkUrl(draft.chunk, home!.chunk), clauses))
      draft.chunk.imports = [...new Set([home!.chunk, ...draft.chunk.imports])]
    }
    write(head, draft.imports)
    if (draft === home) {
      printHelpers(head, helpers, [...exported, ...draft.usedHelpers])
      write(
        draft.writer,
        exportText([...exported].map((symbol) => [helpers.names[symbol], exportNameOf(symbol)])),
      )
      draft.exports.push(...[...exported].map(exportNameOf))
    }
    prepend(draft.writer, head)
  }
}

export function renderProgram(
  program: Program,
  helperModule: CompiledModule,
  options: RenderOptions,
): RenderedText[] {
  const { link, chunks, roots } = program
  const source = { link, isReadable: !options.minify }
  const context: ProgramContext = {
    ...options,
    program,
    helpers: nameHelpers(helperModule, link),
    lazyRoots: new Map(roots.filter((root) => root.entryName === undefined).map((root) => [root.node, root])),
    exportNames: new Map(chunks.map((chunk) => [chunk, nameExports(source, chunk)])),
  }
  const bySymbol = new Array<string>(link.owners.length).fill('')
  const drafts = chunks.map((chunk) => draftOf(context, chunk, bySymbol))
  if (program.options.format === 'iife') finishScript(context, drafts[0])
  else finishModules(context, drafts)
  return drafts
}
