// From a bare specifier to a file: self-reference, node_modules upwards, then `resolveDirs`.
import { isObject } from '../files/json.ts'
import { childOf, nameOf, parentOf } from './file-tree.ts'
import { splitPackageName, type PackageManifest } from './manifests.ts'
import type { MapMatcher } from './package-maps.ts'
import { joinPath, probeFile, probePath, type Disk, type Rules } from './probe.ts'
import { matchStar } from './wildcards.ts'

export interface PackageDisk extends Disk {
  matchMap: MapMatcher
  resolveDirs: string[]
}

/** The folders that may hold packages for an importer in `folder`, nearest first. */
export function* packageHolders({ resolveDirs }: PackageDisk, folder: string): Generator<string> {
  for (let at: string | undefined = folder; at !== undefined; at = parentOf(at)) {
    if (nameOf(at) !== 'node_modules') yield childOf(at, 'node_modules')
  }
  yield* resolveDirs
}

export function hasExports(manifest: PackageManifest | undefined): manifest is PackageManifest {
  return manifest?.fields.exports !== undefined && manifest.fields.exports !== null
}

export function resolvePackage(
  disk: PackageDisk,
  specifier: string,
  folder: string,
  rules: Rules,
): string | undefined {
  const scope = disk.manifests.nearest(folder)
  if (specifier[0] === '#') return scope && resolveImportsMap(disk, scope, specifier, rules)
  const [name, subpath] = splitPackageName(specifier)
  if (scope?.fields.name === name && hasExports(scope)) return followMap(disk, scope, subpath, rules)
  for (const holder of packageHolders(disk, folder)) {
    if (disk.tree.list(holder).size === 0) continue
    const packageFolder = childOf(holder, name)
    const manifest =
      disk.tree.kindOf(packageFolder) === 'folder' ? disk.manifests.at(packageFolder) : undefined
    if (hasExports(manifest)) return followMap(disk, manifest, subpath, rules)
    const file = probePath(disk, joinPath(holder, `./${specifier}`), rules)
    if (file) return file
  }
  return undefined
}

function followMap(
  disk: PackageDisk,
  manifest: PackageManifest,
  request: string,
  rules: Rules,
): string | undefined {
  const { path } = disk.matchMap(manifest, request, rules)
  if (path) return probeFile(disk, path, rules)
  // Listing the folders that the map leads to records where a new file would change the answer.
  for (const target of mapTargets(manifest, request)) {
    if (target.startsWith('./')) disk.tree.kindOf(joinPath(manifest.folder, target))
  }
  return undefined
}

function resolveImportsMap(
  disk: PackageDisk,
  scope: PackageManifest,
  name: string,
  rules: Rules,
): string | undefined {
  // A target may be another package, which oxc-resolver looks for out of our sight.
  for (const target of mapTargets(scope, name)) {
    if (/^[^.#/]/.test(target)) resolvePackage(disk, target, scope.folder, rules)
  }
  return followMap(disk, scope, name, rules)
}

/** The keys and values of the map that `request` belongs to. */
export function mapOf({ fields }: PackageManifest, request: string): Record<string, unknown> {
  if (request[0] === '#') return isObject(fields.imports) ? fields.imports : {}
  const { exports } = fields
  return isObject(exports) && Object.keys(exports)[0]?.startsWith('.') ? exports : { '.': exports }
}

/** Every target that a request could lead to, under any conditions. */
export function mapTargets(manifest: PackageManifest, request: string): string[] {
  const leaves = (value: unknown): string[] =>
    typeof value === 'string' ? [value] : Object.values(value ?? {}).flatMap(leaves)
  return Object.entries(mapOf(manifest, request)).flatMap(([key, value]) => {
    const star = matchStar(key, request[0] === '#' ? request : `.${request}`)
    return star === undefined ? [] : leaves(value).map((target) => target.replaceAll('*', () => star))
  })
}
