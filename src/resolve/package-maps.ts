// The `exports` and `imports` maps of package.json, which oxc-resolver matches.
import { isUtf8 } from 'node:buffer'
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { ResolverFactory, type NapiResolveOptions } from 'oxc-resolver'
import { absolutePath, isInside, toPosix } from '../base/files/paths.ts'
import { childOf, nameOf, parentOf, type FileTree } from './file-tree.ts'
import { packageHolders, type PackageManifest } from './manifests.ts'
import { TYPESCRIPT_TWINS, type Rules } from './probe.ts'

export interface MapResult {
  path?: string
  /** Why there is none, in oxc-resolver's words. */
  error?: string
}

/** `request` is a subpath (empty, or starting with a slash) for `exports`, or a `#name` for `imports`. */
export type MapMatcher = (manifest: PackageManifest, request: string, rules: Rules) => MapResult

const extensionAlias = Object.fromEntries(
  Object.entries(TYPESCRIPT_TWINS).map(([extension, twins]) => [extension, [extension, ...twins]]),
)

export function createMapMatcher(tree: FileTree, resolveDirs: string[]): MapMatcher {
  let shared: ResolverFactory | undefined

  function match(manifest: PackageManifest, folder: string, request: string, rules: Rules): MapResult {
    const options: NapiResolveOptions = {
      conditionNames: rules.conditions,
      extensions: rules.extensions,
      mainFields: rules.mainFields,
      extensionAlias,
      symlinks: false,
      nodePath: false,
    }
    const isImport = request[0] === '#'
    // Naming the package's folder outright keeps oxc-resolver from searching, and from reading other files.
    options.modules = isImport ? packageHolders(manifest.folder, resolveDirs) : [parentOf(folder)!]
    shared ??= new ResolverFactory(options)
    const resolver = shared.cloneWithOptions(options)
    const { path, error } = isImport
      ? resolver.sync(folder, request)
      : resolver.sync(absolutePath('/'), nameOf(folder) + request)
    return { path: path && toPosix(path), error }
  }

  return (manifest, request, rules) => {
    const result = match(manifest, manifest.folder, request, rules)
    const isUnreadable = result.error?.startsWith('JSONError') && !isPlainUtf8(readFileSync(manifest.file))
    if (!isUnreadable && (request[0] === '#' || !/[#?]|^[.@]/.test(nameOf(manifest.folder)))) return result
    return withStandIn(tree, manifest, (folder) => match(manifest, folder, request, rules))
  }
}

function isPlainUtf8(bytes: Buffer): boolean {
  return isUtf8(bytes) && !bytes.includes(0)
}

/**
 * oxc-resolver reads package.json itself, only as UTF-8, and takes a folder's name for a specifier.
 * Where either would fail, it is shown a temporary folder with the same names in it.
 */
function withStandIn(
  tree: FileTree,
  manifest: PackageManifest,
  match: (folder: string) => MapResult,
): MapResult {
  const holder = absolutePath(mkdtempSync(`${tmpdir()}/volt-`))
  const standIn = `${holder}/package`
  try {
    mkdirSync(standIn)
    for (const name of tree.list(manifest.folder).keys()) {
      const path = childOf(manifest.folder, name)
      if (tree.kindOf(path) === 'folder') symlinkSync(path, `${standIn}/${name}`, 'junction')
      else writeFileSync(`${standIn}/${name}`, path === manifest.file ? JSON.stringify(manifest.fields) : '')
    }
    const { path, error } = match(standIn)
    return {
      path: path && isInside(standIn, path) ? manifest.folder + path.slice(standIn.length) : path,
      error,
    }
  } finally {
    rmSync(holder, { recursive: true, force: true })
  }
}
