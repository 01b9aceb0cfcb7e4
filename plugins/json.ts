import type { CodeResult, Plugin } from '../src/index.ts'
import { generatedModule, parseJson, withoutQuery } from './kit.ts'

const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/.source
const STRING_OR_SPACE = new RegExp(`(${STRING})|\\s+`, 'g')
const STRING_OR_PUNCTUATION = new RegExp(`${STRING}|[{}[\\],:]`, 'g')
const EXPORTABLE_KEY = /^[\p{ID_Continue}$-]+$/u

/** From this length on, browsers read JSON faster than they read a literal. */
const LONG_VALUE = 10_000

export function jsonPlugin(): Plugin {
  return {
    name: 'volt:json',
    cacheable: true,
    transform: {
      filter: { loader: ['json'] },
      handler(text, id) {
        parseJson(withoutQuery(id), text, 'invalid-json')
        return jsonModule(text)
      },
    },
  }
}

/** Each top-level key is a statement of its own, so that the keys nobody imports are shaken out. */
function jsonModule(text: string): CodeResult {
  const json = text.replace(STRING_OR_SPACE, '$1')
  const lines: string[] = []
  let value: string
  if (json[0] === '{') {
    const properties = [...membersOf(json)].map(([key, member], index) => {
      const name = JSON.stringify(key)
      const property = key === '__proto__' ? `[${name}]` : name
      if (key === 'default' || !EXPORTABLE_KEY.test(key)) return `${property}: ${expressionOf(member)}`
      const local = `${key.replace(/^\d|\W/g, '_')}_${index}`
      lines.push(`const ${local} = ${expressionOf(member)};`, `export { ${local} as ${name} };`)
      return `${property}: ${local}`
    })
    value = `{ ${properties.join(', ')} }`
  } else {
    value = expressionOf(json)
  }
  // `require` gives the export that is named "module.exports".
  lines.push(`const json = ${value};`, 'export { json as "module.exports" };', 'export default json;')
  return generatedModule(lines.join('\n'))
}

/** The text of each value in a valid object. Slicing keeps what `JSON.stringify` would lose, such as `-0`. */
function membersOf(json: string): Map<string, string> {
  const members = new Map<string, string>()
  let depth = 0
  let start = 1
  let key: string | undefined
  for (const { 0: token, index } of json.matchAll(STRING_OR_PUNCTUATION)) {
    if (depth === 1 && (token === ':' || token === ',' || token === '}')) {
      if (token === ':') key = JSON.parse(json.slice(start, index))
      else if (key !== undefined) members.set(key, json.slice(start, index))
      start = index + 1
    }
    if (token === '{' || token === '[') depth++
    else if (token === '}' || token === ']') depth--
  }
  return members
}

function expressionOf(json: string): string {
  // In a literal, a `__proto__` key sets the prototype, even when it is spelt with escapes.
  const needsParsing = json.length > LONG_VALUE || /__proto__|\\u00[5-7]/.test(json)
  if (json[0] === '"' || !needsParsing) return json
  return `/* @__PURE__ */ JSON.parse('${json.replace(/['\\]/g, '\\$&')}')`
}
