// A library's users can drop only what is marked as pure, and the minifier prints no such marks. So they pass
// through it as calls:
//
//   /* @__PURE__ */ make()    →    __VOLT_PURE__(make())    →    (/*@__PURE__*/make())
import { MagicString } from 'magic-string'
import type { CallExpression, Node, Program } from 'oxc-parser'
import type { SourceMap } from '../../base/sourcemap/source-map.ts'
import { type Insertion, textOf, withInsertions, type Writer } from '../../compile/print/writer.ts'
import { readAnnotations } from '../../compile/summary/annotations.ts'
import { findNodes, lastNameOf } from '../../syntax/nodes.ts'
import { parseCode } from '../../syntax/parse.ts'

/** As long as what replaces it, so that the minifier's map stays true. */
const PURE_CALL = '__VOLT_PURE__('
const PURE_MARK = '(/*@__PURE__*/'
/** Called with the functions that are marked, which finds them again under their new names. */
const FUNCTION_LIST = '__VOLT_NO_EFFECTS__'

export interface Edited {
  code: string
  maps: SourceMap[]
}

const isCall = ({ type }: Node): boolean => type === 'CallExpression' || type === 'NewExpression'
const isFunction = ({ type }: Node): boolean => /^(?:Arrow)?Function(?:Declaration|Expression)$/.test(type)
const parse = (code: string): ReturnType<typeof parseCode> =>
  parseCode(code, { lang: 'js', sourceType: 'module' })

function edited(text: MagicString): Edited {
  const { mappings } = text.generateMap({ hires: 'boundary' })
  return { code: text.toString(), maps: [{ version: 3, sources: [''], names: [], mappings }] }
}

/** Each with the places at which a mark may stand for it. */
function topLevelFunctions({ body }: Program): { name: string; starts: number[] }[] {
  return body.flatMap((outer) => {
    const node = outer.type === 'ExportNamedDeclaration' ? outer.declaration : outer
    if (node?.type === 'FunctionDeclaration') return { name: node.id!.name, starts: [node.start] }
    if (node?.type !== 'VariableDeclaration') return []
    return node.declarations.flatMap(({ id, init }, at) =>
      id.type === 'Identifier' && init && isFunction(init)
        ? { name: id.name, starts: at === 0 ? [init.start, node.start] : [init.start] }
        : [],
    )
  })
}

/** The text with spaces for these ranges. Most of a library is then nothing to parse. */
function blanked(code: string, ranges: number[]): string {
  let text = ''
  for (let at = 0; at < ranges.length; at += 2)
    text += code.slice(text.length, ranges[at]) + ' '.repeat(ranges[at + 1] - ranges[at])
  return text + code.slice(text.length)
}

/** Only calls outside functions count, as only they decide whether a statement can go. */
function disguisesFor(code: string): Insertion[] {
  const { program, comments } = parse(code)
  const { pureCalls, pureFunctions } = readAnnotations(code, comments)
  const isWanted = (node: Node): node is Node =>
    isCall(node) || isFunction(node) || node.type === 'ChainExpression'
  const outerFirst = findNodes(program, isWanted)
    .map(([node]) => node)
    .sort((a, b) => a.start - b.start || b.end - a.end)
  const insertions: Insertion[] = []
  let skipsUntil = 0
  for (const node of outerFirst) {
    if (node.start < skipsUntil) continue
    // Parentheses would end an optional chain.
    if (!isCall(node)) skipsUntil = node.end
    else if (pureCalls.delete(node.start))
      insertions.push(
        { offset: node.start, text: `${PURE_CALL}/*@__PURE__*/` },
        { offset: node.end, text: ')' },
      )
  }
  const marked = topLevelFunctions(program).filter(({ starts }) =>
    starts.some((start) => pureFunctions.has(start)),
  )
  if (marked.length > 0)
    insertions.push({
      offset: code.length,
      text: `\n;${FUNCTION_LIST}(${marked.map(({ name }) => name).join()});`,
    })
  return insertions.sort((a, b) => a.offset - b.offset)
}

/** `code` is the writer's text, or what plugins made of it. Only then does it take a map to tell of the changes. */
export function disguiseAnnotations(writer: Writer, code: string): Edited & { writer: Writer } {
  if (code === textOf(writer)) {
    const disguised = withInsertions(writer, disguisesFor(blanked(code, writer.unannotated)))
    return { code: textOf(disguised), maps: [], writer: disguised }
  }
  const text = new MagicString(code)
  for (const { offset, text: inserted } of disguisesFor(code)) text.appendLeft(offset, inserted)
  return { ...edited(text), writer }
}

export function restoreAnnotations(minified: string): Edited {
  const code = minified.replaceAll(PURE_CALL, PURE_MARK)
  if (!code.includes(FUNCTION_LIST)) return { code, maps: [] }
  const { program } = parse(code)
  const isList = (node: Node): node is CallExpression =>
    node.type === 'CallExpression' && lastNameOf(node.callee) === FUNCTION_LIST
  const [[list]] = findNodes(program, isList)
  const names = list.arguments.map(lastNameOf)
  const text = new MagicString(code).update(list.start, list.end, '0')
  for (const { name, starts } of topLevelFunctions(program))
    if (names.includes(name)) text.appendRight(starts[0], '/*@__NO_SIDE_EFFECTS__*/')
  return edited(text)
}
