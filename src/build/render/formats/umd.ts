// One file that works as CommonJS, under an AMD loader, and as a classic script that sets a global.
import { hashOf } from '../../../base/hash.ts'
import { accessOf, toIdentifier } from '../../../compile/print/names.ts'
import type { Link, Node } from '../../link/nodes.ts'
import { addHead, type ChunkDraft, textSection } from '../chunk.ts'
import type { ProgramContext } from '../context.ts'
import type { Format } from './format.ts'
import { iife } from './iife.ts'
import { FILE_URL, looksForCommonJs, PAGE_URL, printReturn, scriptUrlText } from './script.ts'

function parameterOf({ id }: Node): string {
  return `${toIdentifier(id)}_${hashOf(id).slice(0, 6)}`
}

function usedExternals({ nodes }: Link): Node[] {
  const askedFor = nodes.flatMap(({ isIncluded, targets, summary }) =>
    isIncluded ? targets.filter((_, record) => summary.records[record]?.kind !== 'import') : [],
  )
  return nodes.filter((node) => node.global !== undefined && (node.isIncluded || askedFor.includes(node)))
}

function onRoot(path: string[]): string {
  return `root${path.map(accessOf).join('')}`
}

function globalAssignment(globalName: string | undefined): string {
  const path = globalName?.split('.') ?? []
  const objects = path.slice(1).map((_, at) => onRoot(path.slice(0, at + 1)))
  return (
    objects.map((object) => `${object} = ${object} || {}, `).join('') +
    (globalName ? `${onRoot(path)} = ` : '')
  )
}

function finish(context: ProgramContext, [draft]: ChunkDraft[]): void {
  const { link, options } = context.program
  const externals = usedExternals(link)
  const each = (text: (external: Node) => string): string => externals.map(text).join(', ')
  const opening = `(function (root, factory) {
if (typeof exports === "object" && typeof module === "object") module.exports = factory(${each(({ id }) => `require(${JSON.stringify(id)})`)});
else if (typeof define === "function" && define.amd) define([${each(({ id }) => JSON.stringify(id))}], factory);
else ${globalAssignment(options.globalName)}factory(${each(({ global }) => onRoot(global!.split('.')))});
})(typeof globalThis === "object" ? globalThis : self, function (${each(parameterOf)}) {
"use strict";
${looksForCommonJs(draft.chunk) ? 'var exports, module;\n' : ''}`
  const url = options.isForNode ? FILE_URL : PAGE_URL
  addHead(context, draft, opening + scriptUrlText(context, draft, url), draft.usedHelpers)
  draft.sections.push(textSection('});\n'))
}

export const umd: Format = {
  ...iife,
  rollupName: 'umd',
  externalValue: parameterOf,
  printExports(writer, context) {
    printReturn(writer, context)
    return []
  },
  finish,
}
