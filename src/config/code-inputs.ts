// What other people's code may read, going by its syntax tree: a config's environment variables, and the files of a
// Tailwind plugin. Where that cannot be told, it may read anything.
import type { Node } from 'oxc-parser'
import { extensionOf, isRelative } from '../base/files/paths.ts'
import { readTextIfPresent } from '../base/files/text.ts'
import { isNodeBuiltin } from '../resolve/lookup.ts'
import { createNodeResolver } from '../resolve/project-package.ts'
import type { Resolver } from '../resolve/resolution.ts'
import { propertyOf, stringOf } from '../syntax/nodes.ts'
import { parseScript } from '../syntax/parse.ts'
import type { Config } from './config.ts'

/** Shells change these by themselves. */
const SHELL_STATE = new Set(['_', 'SHLVL', 'OLDPWD'])

interface Reads {
  names: Set<string>
  /** The code hands the environment on, or computes a name. */
  readsAll: boolean
  /** What it imports or requires. `computed` stands for what is known only when it runs. */
  specifiers: Set<string>
}

/** The variables that the user's cacheable plugins may depend on, sorted. Their options are hidden in their closures. */
export function pluginVariables({ plugins, configFile, configDependencies }: Config): string[] {
  // Volt adds a few plugins of its own to a Vite project's, and these read nothing.
  const promises = plugins.flatMap(({ name, cacheable }) => (!name?.startsWith('vite:') && cacheable) || [])
  if (promises.length === 0) return []
  const declared = promises.flatMap((promise) => (promise === true ? [] : promise.env))
  const reads: Reads = { names: new Set(declared), readsAll: false, specifiers: new Set() }
  for (const file of configDependencies) noteFile(reads, file)
  const isPackage = (name: string): boolean =>
    !isRelative(name) && name !== 'volt' && name !== 'vite' && !isNodeBuiltin(name)
  const importsPackage = !configFile || [...reads.specifiers].some(isPackage)
  const isUnknown = reads.readsAll || (importsPackage && promises.includes(true))
  const others = isUnknown ? Object.keys(process.env).filter((name) => !SHELL_STATE.has(name)) : []
  return [...new Set([...reads.names, ...others])].sort()
}

/** Built-ins that only compute. */
const PURE_BUILTINS = /^(?:node:)?(?:assert|buffer|events|path|url|util|string_decoder)(?:\/|$)/
const MOST_FILES = 500

export interface CodeInputs {
  files: string[]
  variables: string[]
}

/**
 * The files and variables that a script depends on, with all that it imports apart from `provided`.
 * Nothing if it can reach the disk or the network, or if its imports cannot be followed.
 */
export function inputsOfCode(config: Config, entry: string, provided: RegExp): CodeInputs | undefined {
  const resolver = createNodeResolver({ ...config, aliases: [] })
  const files = new Set([entry])
  const names = new Set<string>()
  for (const file of files) {
    const reads: Reads = { names, readsAll: false, specifiers: new Set() }
    if (!/\.(?:[cm]?[jt]sx?|json)$/.test(file) || files.size > MOST_FILES) return undefined
    noteFile(reads, file)
    if (reads.readsAll) return undefined
    for (const specifier of reads.specifiers) {
      if (provided.test(specifier) || PURE_BUILTINS.test(specifier)) continue
      // Which of the two it gets depends on how it asks.
      const found = (['import', 'require'] as const).flatMap(
        (kind) => resolver.resolve(specifier, file, kind) ?? [],
      )
      if (isNodeBuiltin(specifier) || specifier === 'computed' || found.length === 0) return undefined
      for (const { id } of found) files.add(id)
    }
  }
  return { files: [...files, ...manifestsSeenBy(resolver)], variables: [...names] }
}

/** Where an import leads depends on package.json files, and on links that an upgrade points elsewhere. */
function manifestsSeenBy(resolver: Resolver): string[] {
  return resolver.lookups().filter((path) => path.endsWith('/package.json'))
}

/** The files that tell the versions of packages. In a chain, each is found from the one before. */
export function manifestsOf(config: Config, importer: string, chains: string[][]): string[] {
  const resolver = createNodeResolver({ ...config, aliases: [] })
  for (const chain of chains)
    chain.reduce<string | undefined>(
      (from, name) => from && resolver.resolve(name, from, 'require')?.id,
      importer,
    )
  return manifestsSeenBy(resolver)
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
    if (node.name === 'fetch' || node.name === 'getBuiltinModule') reads.specifiers.add('node:net')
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
  if (specifier === 'process' || specifier === 'node:process') reads.readsAll = true
  if (specifier !== undefined) reads.specifiers.add(specifier)
}
