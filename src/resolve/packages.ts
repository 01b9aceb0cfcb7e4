// From a bare specifier to a file: self-reference, node_modules upwards, then `resolveDirs`.
import { isObject } from '../base/files/json.ts'
import { matchStar } from '../base/wildcards.ts'
import { childOf } from './file-tree.ts'
import { packageHolders, type PackageManifest, splitPackageName } from './manifests.ts'
import type { MapMatcher } from './package-maps.ts'
import { type Disk, joinPath, probeFile, probePath, type Rules } from './probe.ts'

export interface PackageDisk extends Disk {
  matchMap: MapMatcher
  resolveDirs: string[]
  /** What maps gave so far, since every folder asks for the same few packages. */
  mapped: Map<string, string | undefined>
  holders: Map<string, string[]>
}

export function hasExports(manifest: PackageManifest | undefined): manifest is PackageManifest {
  return manifest?.fields.exports !== undefined && manifest.fields.exports !== null
}

function holdersOf({ resolveDirs, holders }: PackageDisk, folder: string): string[] {
  if (!holders.has(folder)) holders.set(folder, packageHolders(folder, resolveDirs))
  return holders.get(folder)!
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
  for (const holder of holdersOf(disk, folder)) {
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
  const key = `${manifest.folder}\0${request}\0${rules.conditions}\0${rules.extensions.length}`
  if (disk.mapped.has(key)) return disk.mapped.get(key)
  const { path } = disk.matchMap(manifest, request, rules)
  const targets = mapTargets(manifest, request)
    .filter((target) => target.startsWith('./'))
    .map((target) => joinPath(manifest.folder, target))
  // Where oxc-resolver had to probe, probing again records what a new file could change.
  if (!path || !targets.includes(path)) for (const target of targets) probePath(disk, target, rules)
  const file = path && probeFile(disk, path, rules)
  disk.mapped.set(key, file)
  return file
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
