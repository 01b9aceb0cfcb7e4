// Lightning CSS gives no offsets and refuses the syntax of Tailwind, PostCSS plugins and CSS Modules.
// The steps before it need only to know where each rule and declaration lies, which this finds.
import { blankComments, COMMENT, OPAQUE } from './tokens.ts'

/** Deeper nesting than this could overflow the stack of the native parser. */
export const MAX_NESTING = 256

export interface CssNode {
  kind: 'rule' | 'at-rule' | 'declaration'
  /** An at-rule's name without its `@`, or a declaration's property as it was written. */
  name: string
  start: number
  /** Where the selector, the prelude or the value starts. */
  valueStart: number
  /** Where it ends, before the `{` or `;`. */
  valueEnd: number
  /** After the `}` or `;`. */
  end: number
  parent?: CssNode
  /** Unset where there is no block. */
  children?: CssNode[]
}

export interface Outline {
  /** Every node at any depth, in the order of the text. */
  nodes: CssNode[]
  /** What would swallow the text that follows this one. `closer` ends it as the end of a file does. */
  unclosed?: { what: 'block' | 'bracket' | 'comment'; offset: number; closer: string }
  /** The place where nesting passes the limit. The outline stops there. */
  tooDeep?: number
}

const TOKEN = new RegExp(`${OPAQUE}|[{}();]`, 'gi')
const FILLER = new RegExp(String.raw`(?:\s+|${COMMENT})*`, 'y')
const AT_NAME = /@[\w-]*/y
const PROPERTY = /[^\s:;{}]*(?=\s*:)/y

export function outlineOf(code: string): Outline {
  const nodes: CssNode[] = []
  const brackets: number[] = []
  let parent: CssNode | undefined
  let depth = 0
  let from = 0
  let openComment: number | undefined

  function addNode(valueEnd: number, end: number, hasBlock: boolean): CssNode | undefined {
    const start = from + matchAt(FILLER, code, from).length
    from = end
    if (start >= valueEnd && !hasBlock) return undefined
    const node: CssNode = {
      kind: hasBlock ? 'rule' : 'declaration',
      name: '',
      start,
      valueStart: start,
      valueEnd,
      end,
      parent,
      children: hasBlock ? [] : undefined,
    }
    readName(code, node)
    parent?.children?.push(node)
    nodes.push(node)
    return node
  }

  for (const { 0: token, index } of code.matchAll(TOKEN)) {
    if (token.length > 1) {
      if (token[0] === '/' && !token.includes('*/', 2)) openComment = index
    } else if (token === '(') brackets.push(index)
    else if (token === ')') brackets.pop()
    else if (brackets.length > 0) {
      if (token === '{' && ++depth > MAX_NESTING) return { nodes, tooDeep: index }
      if (token === '}') depth--
    } else if (token === ';') addNode(index, index + 1, false)
    else if (token === '{') {
      parent = addNode(index, index + 1, true)
      depth++
    } else if (parent) {
      addNode(index, index, false)
      from = parent.end = index + 1
      parent = parent.parent
      depth--
    }
    if (depth + brackets.length > MAX_NESTING) return { nodes, tooDeep: index }
  }
  addNode(openComment ?? code.length, code.length, false)

  const closer = `${openComment === undefined ? '' : '*/'}${')'.repeat(brackets.length)}${'}'.repeat(Math.max(0, depth))}`
  if (openComment !== undefined) return { nodes, unclosed: { what: 'comment', offset: openComment, closer } }
  if (brackets.length > 0) return { nodes, unclosed: { what: 'bracket', offset: brackets[0], closer } }
  return parent ? { nodes, unclosed: { what: 'block', offset: parent.valueEnd, closer } } : { nodes }
}

function readName(code: string, node: CssNode): void {
  const { start } = node
  if (code[start] === '@') {
    node.kind = 'at-rule'
    node.name = matchAt(AT_NAME, code, start).slice(1).toLowerCase()
    node.valueStart = start + node.name.length + 1
  } else if (node.kind === 'declaration') {
    node.name = matchAt(PROPERTY, code, start)
    if (node.name) node.valueStart = code.indexOf(':', start) + 1
  }
}

function matchAt(pattern: RegExp, text: string, at: number): string {
  pattern.lastIndex = at
  return pattern.exec(text)?.[0] ?? ''
}

/** A node's selector, prelude or value, without comments. */
export function valueOf(code: string, node: CssNode): string {
  return blankComments(code.slice(node.valueStart, node.valueEnd)).trim()
}

export function isAtRule(node: CssNode, name: string): boolean {
  return node.kind === 'at-rule' && node.name === name
}

/** The blocks around a node, from the outermost. */
export function ancestorsOf(node: CssNode): CssNode[] {
  const ancestors: CssNode[] = []
  for (let block = node.parent; block; block = block.parent) ancestors.unshift(block)
  return ancestors
}
