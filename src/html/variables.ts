import { type Diagnostic, warningOf } from '../base/diagnostics/diagnostic.ts'
import { locateOffset } from '../base/diagnostics/location.ts'
import { didYouMean } from '../base/diagnostics/suggestion.ts'
import type { Config } from '../config/config.ts'
import { parseDocument } from './document.ts'
import { escapeHtml } from './tags.ts'

/** Fills in `%VOLT_NAME%` from `import.meta.env`. A value stays text: it cannot add a tag or an attribute. */
export async function replaceVariables(
  file: string,
  html: string,
  config: Pick<Config, 'define' | 'env' | 'envPrefix'>,
  warn: (warning: Diagnostic) => void,
): Promise<string> {
  const { envPrefix } = config
  const env = { ...config.env, ...definedVariables(config.define) }
  // The closing sign is only looked at, since in `100%a%MODE%` it also opens the next name.
  const variables = [...html.matchAll(/%([A-Za-z_]\w*)(?=%)/g)].filter(
    ([, name]) => Object.hasOwn(env, name) || envPrefix.some((prefix) => name.startsWith(prefix)),
  )
  if (variables.length === 0) return html

  const { elements } = await parseDocument(html)
  const rawTexts = elements.filter(({ name }) => name === 'script' || name === 'style')
  let result = ''
  let from = 0
  for (const { 1: name, index } of variables) {
    const end = index + name.length + 2
    if (index < from) continue
    if (!Object.hasOwn(env, name)) {
      const notes = [...didYouMean(name, Object.keys(env)), 'Set it in a .env file or in the environment.']
      const location = locateOffset(file, html, index, end)
      warn(warningOf('unknown-variable', `${name} is not defined`, { location, notes }))
      continue
    }
    const value = String(env[name])
    const isRaw = rawTexts.some(({ content }) => content.start <= index && index < content.end)
    result += html.slice(from, index) + (isRaw ? escapeRawText(value) : escapeValue(value, html[index - 1]))
    from = end
  }
  return result + html.slice(from)
}

/** What `define` adds to `import.meta.env`. A string stands for its value, and other code for its text. */
function definedVariables(define: Config['define']): Record<string, string> {
  const variables: Record<string, string> = {}
  for (const [key, code] of Object.entries(define)) {
    const name = /^import\.meta\.env\.(\w+)$/.exec(key)?.[1]
    if (name) variables[name] = stringValueOf(code) ?? code
  }
  return variables
}

function stringValueOf(code: string): string | undefined {
  try {
    const value: unknown = JSON.parse(code)
    return typeof value === 'string' ? value : undefined
  } catch {
    return /^'([^'\\]*)'$/.exec(code)?.[1]
  }
}

/** Scripts and styles have no entities, but a backslash keeps their strings from ending the element. */
function escapeRawText(value: string): string {
  return value.replace(/<(?=\/(?:script|style))/gi, '<\\').replaceAll('<!--', '\\u003c!--')
}

function escapeValue(value: string, before: string): string {
  const text = escapeHtml(value)
  const mayBeUnquoted = before === '='
  return mayBeUnquoted ? text.replace(/\s/g, (space) => `&#${space.charCodeAt(0)};`) : text
}
