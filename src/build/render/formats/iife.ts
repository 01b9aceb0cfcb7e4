// A classic script: one function that is called at once, and that holds its entry's lazy imports too.
import { accessOf } from '../../../compile/print/names.ts'
import { write } from '../../../compile/print/writer.ts'
import { Extra } from '../../link/nodes.ts'
import { addHead, type ChunkDraft, textSection } from '../chunk.ts'
import type { ChunkContext, ProgramContext } from '../context.ts'
import type { Format } from './format.ts'

const SCRIPT_URL = `typeof document === "object" ? (document.currentScript || {}).src || document.baseURI : typeof self === "object" ? self.__volt_worker_url__ || location.href : "file:///"`

function globalAssignment(globalName: string): string {
  const [first, ...rest] = globalName.split('.')
  if (rest.length === 0) return `var ${first} = `
  let path = first
  let text = `var ${first} = ${first} || {};\n`
  for (const name of rest.slice(0, -1)) text += `${(path += accessOf(name))} = ${path} || {};\n`
  return `${text}${path}${accessOf(rest.at(-1)!)} = `
}

function finish(context: ProgramContext, [draft]: ChunkDraft[]): void {
  const { globalName } = context.program.options
  const assignment = globalName === undefined ? '' : globalAssignment(globalName)
  const opening = `${assignment}(${draft.chunk.entry!.node.isAsync ? 'async ' : ''}function () {\n"use strict";\n`
  const scriptUrl = draft.usesScriptUrl ? `var ${context.helpers.scriptUrl} = ${SCRIPT_URL};\n` : ''
  addHead(context, draft, opening + scriptUrl, draft.usedHelpers)
  draft.sections.push(textSection('})();\n'))
}

function ownUrl(context: ChunkContext): string {
  context.usesScriptUrl = true
  return context.helpers.scriptUrl
}

export const iife: Format = {
  rollupName: 'iife',
  isModule: false,
  ownUrl,
  importMeta(context, property) {
    if (property === undefined) return `({ url: ${ownUrl(context)} })`
    return property === 'url' ? ownUrl(context) : '(void 0)'
  },
  importsText: () => '',
  printExports(writer, { chunk, program, names }) {
    const { node } = chunk.entry!
    const value = names.bySymbol[node.extras + (node.kind === 'facade' ? Extra.Exports : Extra.Namespace)]
    if (program.options.globalName !== undefined) write(writer, `return ${value};\n`)
    return []
  },
  finish,
}
