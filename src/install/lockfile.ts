import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type Arborist from '@npmcli/arborist'
import { fail, messageOf } from '../base/diagnostics/diagnostic.ts'
import { absolutePath } from '../base/files/paths.ts'

const OTHER_LOCKFILES = {
  'yarn.lock': 'Yarn',
  'pnpm-lock.yaml': 'pnpm',
  'bun.lock': 'Bun',
  'bun.lockb': 'Bun',
  'deno.lock': 'Deno',
}
const DEPENDENCY_FIELDS = ['dependencies', 'devDependencies', 'optionalDependencies', 'peerDependencies']

type LockEntries = Record<string, Record<string, Record<string, string> | undefined> | undefined>

/** What Arborist keeps of the lockfile beyond its published types. */
type Lockfile = Arborist.Shrinkwrap & {
  loadingError?: Error
  yarnLock: unknown
  data: { packages?: LockEntries }
}

export function findLockfile(dir: string): string | undefined {
  return ['npm-shrinkwrap.json', 'package-lock.json'].map((name) => absolutePath(dir, name)).find(existsSync)
}

/** Refuses to start a lockfile beside that of a manager which Volt cannot run. Where there are two already, gives a warning. */
export function checkOtherLockfiles(dir: string): string[] {
  const others = Object.entries(OTHER_LOCKFILES).filter(([name]) => existsSync(join(dir, name)))
  if (others.length > 0 && !findLockfile(dir)) {
    const [name, manager] = others[0]
    fail('other-lockfile', `This project's packages are managed by ${manager}`, {
      file: absolutePath(dir, name),
      notes: [
        `Go on installing with ${manager}: Volt builds from its node_modules as it is.`,
        `To install with Volt instead, delete ${name}. Volt will then write package-lock.json.`,
      ],
    })
  }
  return others.map(([name]) => `${name} is not kept up to date: Volt uses package-lock.json`)
}

/** Arborist replaces a lockfile that it cannot parse, and rewrites a yarn.lock that it finds. */
export function protectLockfiles(tree: Arborist.Node): void {
  const lockfile = tree.meta as Lockfile
  lockfile.yarnLock = null
  if (!lockfile.loadingError) return
  fail('invalid-lockfile', 'The lockfile cannot be read', {
    file: findLockfile(tree.path),
    notes: [
      messageOf(lockfile.loadingError).split('\n')[0],
      'Restore it, or delete it and run `volt install`.',
    ],
  })
}

/** Fails unless the lockfile holds just what package.json and the workspaces ask for. Needs no network. */
export async function checkLockIsFresh(arborist: Arborist): Promise<void> {
  const file = findLockfile(arborist.path)
  if (!file) {
    fail('missing-lockfile', '--frozen needs a package-lock.json', {
      notes: ['Run `volt install`, and commit the file that it writes.'],
    })
  }
  const tree = await arborist.loadVirtual().catch((error: unknown) =>
    fail('invalid-lockfile', 'The lockfile cannot be read', {
      file,
      notes: [messageOf(error), 'Restore it, or delete it and run `volt install`.'],
    }),
  )
  const differences = [...tree.inventory.values()].flatMap((node) => [
    ...unmetEdges(node),
    ...droppedNames(node),
  ])
  if (differences.length > 0) failAsStale(file, differences)
}

/** Settings such as `legacy-peer-deps` may call for another tree than the one that was locked. */
export function checkIsAsLocked(ideal: Arborist.Node, locked: Arborist.Node): void {
  const differences = [...ideal.inventory.values()].flatMap(({ location, name, version }) => {
    const known = locked.inventory.get(location)
    return known && known.version === version
      ? []
      : `${name}@${version} is wanted, but the lockfile has ${known?.version || 'none'}.`
  })
  if (differences.length > 0) failAsStale(findLockfile(ideal.path), differences)
}

export function failAsStale(file: string | undefined, differences: string[]): never {
  fail('stale-lockfile', 'The lockfile does not match package.json', {
    file,
    notes: [...differences, 'Run `volt install`, and commit the lockfile.'],
  })
}

function unmetEdges(node: Arborist.Node): string[] {
  // A linked folder outside the project brings its own packages.
  if (node.location.startsWith('..')) return []
  const isOwn = node.isProjectRoot || node.isWorkspace
  return [...node.edgesOut.values()]
    .filter((edge) => (isOwn ? edge.error || (!edge.to && !edge.peer) : edge.error && !edge.peer))
    .map(({ name, spec, to }) => `${name}@${spec} is wanted, but the lockfile has ${to?.version || 'none'}.`)
}

function droppedNames(node: Arborist.Node): string[] {
  if (!node.isProjectRoot && !node.isWorkspace) return []
  const locked = (node.root.meta as Lockfile).data.packages?.[node.location]
  return DEPENDENCY_FIELDS.flatMap((field) => Object.keys(locked?.[field] ?? {}))
    .filter((name) => !node.edgesOut.has(name) && !(node.legacyPeerDeps && locked?.peerDependencies?.[name]))
    .map((name) => `${name} is in the lockfile, but no longer in package.json.`)
}
