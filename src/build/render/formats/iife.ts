// A classic script: one function that is called at once, and that holds its entry's lazy imports too.
import { accessOf } from '../../../compile/print/names.ts'
import { addHead, type ChunkDraft, textSection } from '../chunk.ts'
import type { ProgramContext } from '../context.ts'
import type { Format } from './format.ts'
import { globalText, importMeta, ownUrl, PAGE_URL, printReturn, scriptUrlText } from './script.ts'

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
  addHead(context, draft, opening + scriptUrlText(context, draft, PAGE_URL), draft.usedHelpers)
  draft.sections.push(textSection('})();\n'))
}

export const iife: Format = {
  rollupName: 'iife',
  isModule: false,
  canSplit: false,
  usesGlobals: true,
  externalValue: ({ global }) => globalText(global!),
  ownUrl,
  importMeta,
  importsText: () => '',
  printExports(writer, context) {
    if (context.program.options.globalName !== undefined) printReturn(writer, context)
    return []
  },
  finish,
}
