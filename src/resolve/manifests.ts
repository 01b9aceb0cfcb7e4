import { isObject, type JsonObject, parseJsonObject } from '../base/files/json.ts'
import { relativePath } from '../base/files/paths.ts'
import { isKnownToHaveNoEffects } from '../base/known-packages.ts'
import { globSource } from '../base/wildcards.ts'
import { childOf, type FileTree, nameOf, parentOf } from './file-tree.ts'

/** A package.json. */
export interface PackageManifest {
  folder: string
  file: string
  fields: JsonObject
  /** The object form of the `browser` field. */
  browser?: JsonObject
  /** Matches the paths in the package that have side effects. Unset where all may. */
  effects?: RegExp
}

export interface Manifests {
  at(folder: string): PackageManifest | undefined
  /** The one in the folder or above it, without leaving a package. */
  nearest(folder: string | undefined): PackageManifest | undefined
}

export function createManifests(tree: FileTree): Manifests {
  const byFolder = new Map<string, PackageManifest | undefined>()
  const scopes = new Map<string, PackageManifest | undefined>()

  function at(folder: string): PackageManifest | undefined {
    if (!byFolder.has(folder)) byFolder.set(folder, readManifest(tree, folder))
    return byFolder.get(folder)
  }

  function nearest(folder: string | undefined): PackageManifest | undefined {
    if (folder === undefined) return undefined
    let scope = scopes.get(folder)
    if (scope || scopes.has(folder)) return scope
    if (nameOf(folder) !== 'node_modules') scope = at(folder) ?? nearest(parentOf(folder))
    scopes.set(folder, scope)
    return scope
  }

  return { at, nearest }
}

function readManifest(tree: FileTree, folder: string): PackageManifest | undefined {
  const file = childOf(folder, 'package.json')
  const text = tree.read(file)
  if (text === undefined) return undefined
  const fields = parseJsonObject(file, text, 'bad-package-json')
  const browser = isObject(fields.browser) ? fields.browser : undefined
  return { folder, file, fields, browser, effects: effectsPattern(fields.sideEffects) }
}

function effectsPattern(sideEffects: unknown): RegExp | undefined {
  if (sideEffects !== false && !Array.isArray(sideEffects)) return undefined
  const globs = (sideEffects || []).filter((glob) => typeof glob === 'string')
  // As in webpack, which brought in the field, a pattern with no slash matches at any depth.
  const sources = globs.map((glob) =>
    globSource(glob.includes('/') ? glob.replace(/^\.?\//, '') : `**/${glob}`),
  )
  return new RegExp(`^(?:${sources.join('|')})$`)
}

/** The package.json that speaks for a file: stubs such as `esm/package.json` often hold only `type`. */
export function owningManifest(manifests: Manifests, file: string): PackageManifest | undefined {
  const nearest = manifests.nearest(parentOf(file))
  const isStub =
    nearest && !('name' in nearest.fields) && !nearest.browser && !('sideEffects' in nearest.fields)
  return isStub && file.includes('/node_modules/')
    ? (owningManifest(manifests, nearest.folder) ?? nearest)
    : nearest
}

export function hasSideEffects(manifest: PackageManifest | undefined, file: string): boolean {
  return manifest?.effects?.test(relativePath(manifest.folder, file)) ?? !isKnownToHaveNoEffects(file)
}

/** `@scope/name/sub` is `['@scope/name', '/sub']`. */
export function splitPackageName(specifier: string): [name: string, subpath: string] {
  const end = specifier.indexOf('/', specifier[0] === '@' ? specifier.indexOf('/') + 1 : 0)
  return end === -1 ? [specifier, ''] : [specifier.slice(0, end), specifier.slice(end)]
}

/** The names in all of a package.json's lists of dependencies. */
export function listedPackages({ fields }: PackageManifest): string[] {
  const lists = [
    fields.dependencies,
    fields.devDependencies,
    fields.optionalDependencies,
    fields.peerDependencies,
  ]
  return lists.flatMap((list) => (isObject(list) ? Object.keys(list) : []))
}

export function isOptionalPeer(manifest: PackageManifest | undefined, name: string): boolean {
  const peers = manifest?.fields.peerDependenciesMeta
  const peer = isObject(peers) ? peers[name] : undefined
  return isObject(peer) && peer.optional === true
}

/** The folders that may hold packages for an importer in `folder`, nearest first. */
export function packageHolders(folder: string, resolveDirs: string[]): string[] {
  const holders: string[] = []
  for (let at: string | undefined = folder; at !== undefined; at = parentOf(at)) {
    if (nameOf(at) !== 'node_modules') holders.push(childOf(at, 'node_modules'))
  }
  return [...holders, ...resolveDirs]
}
