import { absolutePath } from '../base/files/paths.ts'
import { readTextIfPresent } from '../base/files/text.ts'
import { noteConfigText } from './config-texts.ts'

type Variables = Record<string, string>

/** In the order that they load. */
export function envFiles(mode: string, folder: string): string[] {
  return ['.env', '.env.local', `.env.${mode}`, `.env.${mode}.local`].map((name) =>
    absolutePath(folder, name),
  )
}

/** These steer Volt itself, and must not change what it builds. */
const OWN_SETTINGS = ['VOLT_PROFILE', 'VOLT_THREADS', 'VOLT_HOOK_TIMEOUT']

/** The variables of the `.env` files and the real environment whose names start with one of the prefixes. */
export function loadEnv(
  mode: string,
  folder: string = '.',
  prefixes: string | string[] = 'VOLT_',
): Variables {
  return withPrefix(readEnv(envFiles(mode, folder)), [prefixes].flat())
}

export function withPrefix(variables: Variables, prefixes: string[]): Variables {
  const names = Object.keys(variables).filter(
    (name) => !OWN_SETTINGS.includes(name) && prefixes.some((prefix) => name.startsWith(prefix)),
  )
  return Object.fromEntries(names.sort().map((name) => [name, variables[name]]))
}

interface Assignment {
  name: string
  value: string
  quote: string
}

/** All variables, expanded. Later files win, and the real environment wins over them. */
export function readEnv(files: string[]): Variables {
  const assignments = files.flatMap((file) => parseEnv(noteConfigText(file, readTextIfPresent(file)) ?? ''))
  const real = new Map(Object.entries(process.env as Variables))
  const expanded = new Map<Assignment, string | undefined>()

  // A name means its last assignment, unless that is being expanded: `A=${A}:more` extends the one before.
  function valueOf(name: string): string | undefined {
    if (real.has(name)) return real.get(name)
    const isOpen = (assignment: Assignment): boolean =>
      expanded.has(assignment) && expanded.get(assignment) === undefined
    const assignment = assignments.findLast((other) => other.name === name && !isOpen(other))
    if (!assignment) return undefined
    if (!expanded.has(assignment)) {
      expanded.set(assignment, undefined)
      expanded.set(
        assignment,
        assignment.quote === "'" ? assignment.value : expand(assignment.value, valueOf),
      )
    }
    return expanded.get(assignment)
  }

  return Object.fromEntries([...assignments.map(({ name }) => [name, valueOf(name)!]), ...real])
}

// Node's `parseEnv` does not tell how a value was quoted, which decides whether it expands.
const ASSIGNMENT =
  /^[ \t]*(?:export[ \t]+)?([\w.-]+)[ \t]*(?:=|:[ \t])[ \t]*(?:(["'`])((?:\\\2|(?!\2)[^])*)\2[ \t]*(?:#.*)?$|(.*))/gm

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', '"': '"' }

function parseEnv(text: string): Assignment[] {
  return [...text.replace(/\r\n?/g, '\n').matchAll(ASSIGNMENT)].map(([, name, quote = '', quoted, bare]) => {
    if (quote === '"')
      return { name, quote, value: quoted.replace(/\\([nr"])/g, (_, letter) => ESCAPES[letter]) }
    return { name, quote, value: quote ? quoted : bare.replace(/#.*/, '').trim() }
  })
}

const REFERENCE = /\\\$|\$\{(\w+)(?:(:?[-+])((?:[^{}]|\{[^{}]*\})*))?\}|\$([A-Za-z_]\w*)/g

/** `${A}`, `$A`, and the shell's `${A:-default}` and `${A:+alternative}`. */
function expand(text: string, valueOf: (name: string) => string | undefined): string {
  return text.replace(
    REFERENCE,
    (match, braced?: string, operator?: string, operand?: string, bare?: string) => {
      if (match === '\\$') return '$'
      const value = valueOf(braced ?? bare!)
      if (!operator) return value ?? ''
      const isSet = operator[0] === ':' ? Boolean(value) : value !== undefined
      if (operator.endsWith('+')) return isSet ? expand(operand!, valueOf) : ''
      return isSet ? value! : expand(operand!, valueOf)
    },
  )
}

/** Configs, plugins and compilers read NODE_ENV, so Volt sets it unless the user has. This is what it last put there. */
let provided: string | undefined

function usersNodeEnv(): string | undefined {
  const current = process.env.NODE_ENV
  return current && current !== provided ? current : undefined
}

/** Gives the value that now holds. */
export function provideNodeEnv(isProduction: boolean): string {
  return usersNodeEnv() ?? (process.env.NODE_ENV = provided = isProduction ? 'production' : 'development')
}

/** The real environment wins over `.env` files, which a value that Volt provided must not. */
export function withoutProvidedNodeEnv<Result>(read: () => Result): Result {
  if (provided === undefined || process.env.NODE_ENV !== provided) return read()
  delete process.env.NODE_ENV
  try {
    return read()
  } finally {
    process.env.NODE_ENV = provided
  }
}
