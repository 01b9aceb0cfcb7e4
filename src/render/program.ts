// Turns a linked program into the text of its files. It reads summaries and slices strings, and never parses.
import type { CompiledModule } from '../graph/module.ts'
import { type Chunk, createChunk, isLoaded } from '../link/chunk.ts'
import type { Program } from '../link/link.ts'
import { effectOf } from '../link/steps.ts'
import { accessOf } from '../print/names.ts'
import { createWriter } from '../print/writer.ts'
import { type Draft, draftChunk, type RenderedText, textSection } from './chunk.ts'
import { type ProgramContext, type RenderOptions } from './context.ts'
import { nameHelpers, printHelpers } from './helpers.ts'
import { exportText, importText } from './module-syntax.ts'
import { nameExports } from './symbol-names.ts'

const SCRIPT_URL = `typeof document === "object" ? (document.currentScript || {}).src || document.baseURI : typeof self === "object" ? self.__volt_worker_url__ || location.href : "file:///"`

/** Puts `opening` and the helpers in front of a chunk. */
function addHead({ helpers }: ProgramContext, draft: Draft, opening: string, used: Iterable<number>): void {
  const writer = createWriter()
  printHelpers(writer, helpers, used)
  draft.sections.unshift(textSection(opening), { writer, keeps: 'names' })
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
  const assignment = globalName === undefined ? '' : globalAssignment(globalName)
  const opening = `${assignment}(${draft.chunk.entry!.node.isAsync ? 'async ' : ''}function () {\n"use strict";\n`
  const scriptUrl = draft.usesScriptUrl ? `var ${context.helpers.scriptUrl} = ${SCRIPT_URL};\n` : ''
  addHead(context, draft, opening + scriptUrl, draft.usedHelpers)
  draft.sections.push(textSection('})();\n'))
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
      sections: [],
      isDivided: false,
      exports: [],
      lengths: [],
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
    if (draft === home) {
      addHead(context, draft, draft.imports, [...exported, ...draft.usedHelpers])
      draft.sections.push(
        textSection(exportText([...exported].map((symbol) => [helpers.names[symbol], exportNameOf(symbol)]))),
      )
      draft.exports.push(...[...exported].map(exportNameOf))
    } else if (draft.usedHelpers.size > 0) {
      const clauses = [...draft.usedHelpers].map((symbol): [string, string] => [
        exportNameOf(symbol),
        helpers.names[symbol],
      ])
      addHead(
        context,
        draft,
        importText(locator.chunkUrl(draft.chunk, home!.chunk), clauses) + draft.imports,
        [],
      )
      draft.chunk.imports = [...new Set([home!.chunk, ...draft.chunk.imports])]
    } else addHead(context, draft, draft.imports, [])
  }
}

export function renderProgram(
  program: Program,
  helperModule: CompiledModule,
  options: RenderOptions,
): RenderedText[] {
  const { link, chunks, roots } = program
  const source = { link, root: options.root, isReadable: !options.minify }
  const context: ProgramContext = {
    ...options,
    program,
    helpers: nameHelpers(helperModule, link, source.isReadable),
    lazyRoots: new Map(roots.filter((root) => root.entryName === undefined).map((root) => [root.node, root])),
    exportNames: new Map(chunks.map((chunk) => [chunk, nameExports(source, chunk)])),
  }
  const bySymbol = link.owners.map(() => '')
  const drafts = chunks.map((chunk) => draftChunk(context, chunk, bySymbol))
  if (program.options.format === 'iife') finishScript(context, drafts[0])
  else finishModules(context, drafts)
  return drafts
}
