// What a project depends on and what is installed, whichever manager installed it.
import { existsSync, realpathSync } from 'node:fs'
import { basename, dirname, join, relative } from 'node:path'
import { isObject, type JsonObject } from '../base/files/json.ts'
import { isInPackage, toPosix } from '../base/files/paths.ts'
import type { PackageProject } from './package-project.ts'
import { packagesOf, readManifest } from './workspaces.ts'

const FIELDS = ['dependencies', 'devDependencies', 'optionalDependencies'] as const

export interface Dependency {
  name: string
  /** As package.json has it. */
  range: string
  type: (typeof FIELDS)[number]
  /** The folder of that package.json, from the root. */
  workspace: string
  /** Null where it is not installed. */
  version: string | null
}

function rangesIn(manifest: JsonObject, field: string): [name: string, range: string][] {
  const listed = manifest[field]
  return isObject(listed) ? Object.entries(listed).map(([name, range]) => [name, String(range)]) : []
}

/** The real folder of a package as `from` sees it, looking no higher than `root`. */
function findInstalled(root: string, from: string, name: string): string | undefined {
  for (let dir = from; ; dir = dirname(dir)) {
    const home = basename(dir) === 'node_modules' ? join(dir, name) : join(dir, 'node_modules', name)
    if (existsSync(join(home, 'package.json'))) return realpathSync(home)
    if (dir === root || dir === dirname(dir)) return undefined
  }
}

/** In a workspace's folder, its own. At the root, those of all. */
export function directDependencies({
  dir: root,
  workspaceDir,
}: Pick<PackageProject, 'dir' | 'workspaceDir'>): Dependency[] {
  const packages = packagesOf(root).filter(({ dir }) => workspaceDir === undefined || dir === workspaceDir)
  return packages.flatMap(({ dir, manifest }) =>
    FIELDS.flatMap((type) =>
      rangesIn(manifest, type).map(([name, range]) => {
        const home = findInstalled(root, dir, name)
        const version = home === undefined ? null : String(readManifest(home).version ?? '0.0.0')
        return { name, range, type, workspace: toPosix(relative(root, dir)) || '.', version }
      }),
    ),
  )
}

/** Every installed package that the project can come to, apart from those that are linked from a folder. */
export function installedPackages(root: string): { name: string; version: string }[] {
  const homes = new Set(packagesOf(root).map(({ dir }) => dir))
  const found: { name: string; version: string }[] = []
  for (const home of homes) {
    const manifest = readManifest(home)
    const isOwn = !isInPackage(`${toPosix(home)}/`)
    if (!isOwn) found.push({ name: String(manifest.name), version: String(manifest.version) })
    const fields = [...FIELDS.filter((field) => isOwn || field !== 'devDependencies'), 'peerDependencies']
    for (const [name] of fields.flatMap((field) => rangesIn(manifest, field)))
      homes.add(findInstalled(root, home, name) ?? home)
  }
  return found
}
