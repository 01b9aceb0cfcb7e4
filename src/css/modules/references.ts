// `composes` and `@value`, through which one CSS Module uses the names of another.
import { type CssNode, isAtRule, valueOf } from '../outline.ts'
import { NAME, splitList, STRING, unescapeCss, unquote } from '../tokens.ts'

export interface Reference {
  node: CssNode
  name: string
  /** What a value is called here. */
  alias: string
  /** Unset for a name of this file, or a global one. */
  specifier?: string
  isGlobal: boolean
}

const FROM = new RegExp(String.raw`^([^]+?)\s+from\s+(${STRING}|${NAME})$`)
const DEFINITION = new RegExp(String.raw`^(${NAME})\s*:?\s*([^]*)$`)

export function isComposes(node: CssNode): boolean {
  return node.kind === 'declaration' && /^compose(?:s|-with)$/i.test(node.name)
}

/** What a module takes from elsewhere, and the values that it defines, in order. */
export function readReferences(
  code: string,
  nodes: CssNode[],
): { composed: Reference[]; importedValues: Reference[]; values: Map<string, string> } {
  const composed: Reference[] = []
  const importedValues: Reference[] = []
  const values = new Map<string, string>()

  function read(node: CssNode, text: string, separator: RegExp): Reference[] {
    const [, names = text, origin] = FROM.exec(text) ?? []
    // A path may itself be a value: `@value theme: "./theme.css"`.
    const path = values.get(origin) ?? origin
    const specifier =
      path === undefined || path === 'global' ? undefined : /^["']/.test(path) ? unquote(path) : path
    return names
      .replace(/^\(([^]*)\)$/, '$1')
      .trim()
      .split(separator)
      .filter(Boolean)
      .map((item) => {
        const global = /^global\((.+)\)$/.exec(item)?.[1]
        const [name, alias = name] = (global ?? item).split(/\s+as\s+/).map(unescapeCss)
        return { node, name, alias, specifier, isGlobal: global !== undefined || path === 'global' }
      })
  }

  for (const node of nodes) {
    if (isComposes(node)) {
      for (const group of splitList(valueOf(code, node))) composed.push(...read(node, group.trim(), /\s+/))
    } else if (isAtRule(node, 'value')) {
      const text = valueOf(code, node)
      const definition = DEFINITION.exec(text)
      if (FROM.test(text)) importedValues.push(...read(node, text, /\s*,\s*/))
      else if (definition) values.set(definition[1], definition[2])
    }
  }
  return { composed, importedValues, values }
}
