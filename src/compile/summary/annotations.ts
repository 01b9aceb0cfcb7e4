import type { Comment } from 'oxc-parser'

/** What a module's comments say about its code. */
export interface Annotations {
  /** Where calls marked `@__PURE__` start. */
  pureCalls: Set<number>
  /** Where what is marked `@__NO_SIDE_EFFECTS__` starts. */
  pureFunctions: Set<number>
  legalComments: string[]
}

const MARK = /[@#]__(PURE|NO_SIDE_EFFECTS)__/
const LEGAL = /^!|@license|@preserve/
const SPACE = /\s*/y

/** Whether the text may have one. */
export function hasAnnotation(text: string): boolean {
  return text.includes('__PURE__') || text.includes('__NO_SIDE_EFFECTS__')
}

export function readAnnotations(code: string, comments: Comment[]): Annotations {
  const annotations: Annotations = { pureCalls: new Set(), pureFunctions: new Set(), legalComments: [] }
  for (const { value, start, end } of comments) {
    if (LEGAL.test(value) && code[start] === '/') annotations.legalComments.push(code.slice(start, end))
    const mark = MARK.exec(value)
    if (!mark) continue
    const positions = mark[1] === 'PURE' ? annotations.pureCalls : annotations.pureFunctions
    // The mark also reaches into parentheses, which the AST leaves out.
    let at = end - 1
    do {
      SPACE.lastIndex = at + 1
      SPACE.test(code)
      at = SPACE.lastIndex
      positions.add(at)
    } while (code[at] === '(')
  }
  return annotations
}
