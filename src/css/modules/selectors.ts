import { closingBracket, COMMENT, ESCAPE, escapeName, NAME, unescapeCss } from '../tokens.ts'

export type Scope = 'local' | 'global'

const TOKEN = new RegExp(
  String.raw`${ESCAPE}|${COMMENT}|(?<!:):(global|local)(?![\w-])(\(|\s*)|([.#])(${NAME})|[[(),]`,
  'g',
)

/**
 * Renames the classes and ids of a selector list. `:global(a)` and `:local(a)` set the scope of their
 * argument, and without brackets of the rest of the selector and of the rules nested in it.
 */
export function scopeSelector(
  selector: string,
  outer: Scope,
  rename: (name: string) => string,
): { text: string; scope: Scope } {
  const brackets: { scope: Scope; isSwitch: boolean; atStart: Scope }[] = []
  let scope = outer
  let atStart = outer
  let text = ''
  let at = 0
  TOKEN.lastIndex = 0
  for (let match; (match = TOKEN.exec(selector)); at = TOKEN.lastIndex) {
    const [token, switched, after, sigil, name] = match
    text += selector.slice(at, match.index)
    if (token === '(' || after === '(') {
      brackets.push({ scope, isSwitch: token !== '(', atStart })
      if (token === '(') text += token
      else scope = switched as Scope
      atStart = scope
    } else if (switched) {
      scope = switched as Scope
      if (/[^\s(,]$/.test(text)) text += after
    } else if (token === ')') {
      const opened = brackets.pop()
      if (!opened?.isSwitch) text += token
      if (opened) ({ scope, atStart } = opened)
    } else if (token === '[') {
      TOKEN.lastIndex = closingBracket(selector, match.index) + 1
      text += selector.slice(match.index, TOKEN.lastIndex)
    } else {
      if (token === ',') scope = atStart
      text += sigil && scope === 'local' ? sigil + escapeName(rename(unescapeCss(name))) : token
    }
  }
  return { text: text + selector.slice(at), scope }
}
