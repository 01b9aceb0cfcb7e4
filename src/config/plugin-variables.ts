// A cacheable plugin's options are hidden in its closures, and may have come from environment variables.
// This finds out which variables can matter. Where it cannot tell, all of them do.
import type { Node } from 'oxc-parser'
import { extensionOf, isRelative } from '../base/files/paths.ts'
import { readTextIfPresent } from '../base/files/text.ts'
import { isNodeBuiltin } from '../resolve/lookup.ts'
import { propertyOf, stringOf } from '../syntax/nodes.ts'
import { parseScript } from '../syntax/parse.ts'
import type { Config } from './config.ts'

/** Shells change these by themselves. */
const SHELL_STATE = new Set(['_', 'SHLVL', 'OLDPWD'])

interface Reads {
  names: Set<string>
  /** The code hands the environment on, or computes a name. */
  readsAll: boolean
  /** It imports code that is not among the config's own files. */
  importsPackage: boolean
}

/** The names of the variables that the user's cacheable plugins may depend on, sorted. */
export function pluginVariables({ plugins, configFile, configDependencies }: Config): string[] {
  // Volt adds a few plugins of its own to a Vite project's, and these read nothing.
  const promises = plugins.flatMap(({ name, cacheable }) => (!name?.startsWith('vite:') && cacheable) || [])
  if (promises.length === 0) return []
  const declared = promises.flatMap((promise) => (promise === true ? [] : promise.env))
  const reads: Reads = { names: new Set(declared), readsAll: false, importsPackage: !configFile }
  for (const file of configDependencies) noteFile(reads, file)
  const isUnknown = reads.readsAll || (reads.importsPackage && promises.includes(true))
  const others = isUnknown ? Object.keys(process.env).filter((name) => !SHELL_STATE.has(name)) : []
  return [...new Set([...reads.names, ...others])].sort()
}

function noteFile(reads: Reads, file: string): void {
  const [, language, jsx] = /^\.[cm]?(js|ts)(x?)$/.exec(extensionOf(file)) ?? []
  if (!language) return
  try {
    const text = readTextIfPresent(file) ?? ''
    noteReads(reads, parseScript(file, text, language === 'js' ? 'jsx' : jsx ? 'tsx' : 'ts'))
  } catch {
    // It was changed after it ran.
    reads.readsAll = true
  }
}

function noteReads(reads: Reads, node: Node, parent?: Node): void {
  if (node.type === 'MemberExpression' && propertyOf(node) === 'env') {
    const names = namesTakenBy(parent, node)
    if (names) for (const name of names) reads.names.add(name)
    else reads.readsAll = true
  } else if (node.type === 'Identifier') {
    const isHandedOn = node.name === 'process' && !namesTakenBy(parent, node, 'MemberExpression')
    reads.readsAll ||= isHandedOn || node.name === 'loadEnv'
  } else noteImport(reads, specifierOf(node))

  for (const child of Object.values(node).flat() as (Node | null)[])
    if (typeof child?.type === 'string') noteReads(reads, child, node)
}

/** `a` for `object.a`, and `a` and `b` for `const { a, b } = object`. Nothing for any other use. */
function namesTakenBy(user: Node | undefined, object: Node, only?: Node['type']): string[] | undefined {
  if (only && user?.type !== only) return undefined
  let names: (string | undefined)[] = [undefined]
  if (user?.type === 'MemberExpression' && user.object === object) names = [propertyOf(user)]
  else if (user?.type === 'VariableDeclarator' && user.id.type === 'ObjectPattern') {
    names = user.id.properties.map((property) =>
      property.type === 'Property' && !property.computed && property.key.type === 'Identifier'
        ? property.key.name
        : undefined,
    )
  }
  return names.includes(undefined) ? undefined : (names as string[])
}

function specifierOf(node: Node): string | undefined {
  if (node.type === 'ImportDeclaration' && node.importKind === 'type') return undefined
  if ('source' in node && node.source) return stringOf(node.source) ?? 'computed'
  const isRequire =
    node.type === 'CallExpression' && node.callee.type === 'Identifier' && node.callee.name === 'require'
  return isRequire ? (stringOf(node.arguments[0]) ?? 'computed') : undefined
}

function noteImport(reads: Reads, specifier: string | undefined): void {
  if (specifier === undefined || isRelative(specifier) || specifier === 'volt' || specifier === 'vite') return
  if (specifier === 'process' || specifier === 'node:process') reads.readsAll = true
  else if (!isNodeBuiltin(specifier)) reads.importsPackage = true
}
