// Which package manager a project belongs to, if not to npm, and the program that runs that manager.
import { createHash } from 'node:crypto'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import pacote from 'pacote'
import { major, valid } from 'semver'
import { globSync } from 'tinyglobby'
import { fail } from '../base/diagnostics/diagnostic.ts'
import { isObject } from '../base/files/json.ts'
import { absolutePath } from '../base/files/paths.ts'
import { readText } from '../base/files/text.ts'
import type { Program } from '../process/shell.ts'
import { IS_EXECUTABLE, ownNode, RUNTIME } from '../process/shims.ts'
import { findLockfile } from './lockfile.ts'
import type { PackageProject } from './package-project.ts'
import { fetchTool, type Tool } from './tool-cache.ts'
import { readManifest } from './workspaces.ts'

/** Yarn from version 2 is another program, called Berry. */
export type ManagerKind = 'pnpm' | 'yarn' | 'berry' | 'bun'

export interface Manager {
  kind: ManagerKind
  /** As people call it. */
  title: string
  /** A version, or the range that writes this lockfile. */
  version: string
  /** From `packageManager`, such as `sha512.1a2b…`. */
  checksum?: string
  /** It may not exist yet. */
  lockfile: string
}

const MANAGERS = {
  pnpm: { title: 'pnpm', lockfiles: ['pnpm-lock.yaml'] },
  yarn: { title: 'Yarn', lockfiles: ['yarn.lock'] },
  bun: { title: 'Bun', lockfiles: ['bun.lock', 'bun.lockb'] },
}
export type ManagerName = keyof typeof MANAGERS

/** By the version of a lockfile's format. Any later format gets the last. */
const PNPM_MAJORS = [
  [5.3, '6'],
  [5.4, '7'],
  [6.1, '8'],
  [Infinity, '10'],
] as const
const BERRY_MAJORS = [
  [4, '2'],
  [6, '3'],
  [Infinity, '4'],
] as const

const PACKAGES: Record<ManagerKind, string> = {
  pnpm: 'pnpm',
  yarn: 'yarn',
  berry: '@yarnpkg/cli-dist',
  bun: 'bun',
}

function declaredIn(dir: string): { name: string; version: string; checksum?: string } | undefined {
  const { packageManager } = readManifest(dir)
  if (packageManager === undefined) return undefined
  const [, name, version, checksum] =
    /^(\w+)@([^+]+)(?:\+(\w+\.[\da-f]+))?$/.exec(String(packageManager)) ?? []
  if (name === 'npm' || valid(version)) return { name, version, checksum }
  return fail(
    'invalid-package-json',
    `"packageManager" has to be a name and an exact version, not "${packageManager}"`,
    {
      file: absolutePath(dir, 'package.json'),
      notes: ['For example: "packageManager": "pnpm@10.18.0".'],
    },
  )
}

function versionFor(name: ManagerName, lockfile: string): string {
  if (name === 'bun') return process.versions.bun ?? '1'
  const text = existsSync(lockfile) ? readText(lockfile) : ''
  const pattern = name === 'pnpm' ? /^lockfileVersion: ['"]?([\d.]+)/m : /^__metadata:\s+version: (\d+)/m
  const format = pattern.exec(text)?.[1]
  if (name === 'yarn' && !format) return '1'
  return (name === 'pnpm' ? PNPM_MAJORS : BERRY_MAJORS).find(
    ([last]) => Number(format ?? Infinity) <= last,
  )![1]
}

/** `dir` is the root of the workspace. */
export function describeManager(dir: string, name: ManagerName): Manager {
  const { title, lockfiles } = MANAGERS[name]
  const paths = lockfiles.map((each) => absolutePath(dir, each))
  const lockfile = paths.find(existsSync) ?? paths[0]
  const declared = declaredIn(dir)
  const { version, checksum } =
    declared?.name === name ? declared : { version: versionFor(name, lockfile), checksum: undefined }
  const isBerry = name === 'yarn' && Number.parseInt(version) > 1
  return { kind: isBerry ? 'berry' : name, title, version, checksum, lockfile }
}

/** Nothing for a project that has npm's lockfile, or no sign of any manager. */
export function findManager(dir: string): Manager | undefined {
  if (findLockfile(dir)) return undefined
  const names = Object.keys(MANAGERS) as ManagerName[]
  const locked = names.filter((name) => MANAGERS[name].lockfiles.some((file) => existsSync(join(dir, file))))
  const declared = names.find((name) => name === declaredIn(dir)?.name)
  const isAtOdds = declared ? locked.length > 0 && !locked.includes(declared) : locked.length > 1
  if (isAtOdds) {
    fail(
      'other-lockfile',
      `It is not clear whether ${[...new Set([...locked, declared ?? locked[0]])].join(' or ')} manages this project`,
      {
        file: absolutePath(dir, 'package.json'),
        notes: ['Keep one lockfile, and let "packageManager" name its manager.'],
      },
    )
  }
  const name = declared ?? locked[0] ?? (existsSync(join(dir, 'pnpm-workspace.yaml')) ? 'pnpm' : undefined)
  return name && describeManager(dir, name)
}

/** Corepack's checksum is of the tarball, but for Berry of its one file. */
function verifierOf({ kind, version, checksum }: Manager, project: PackageProject): Tool['verify'] {
  if (!checksum) return undefined
  const [algorithm, expected] = checksum.split('.')
  return {
    identity: checksum,
    async check(dir) {
      const bytes =
        kind === 'berry'
          ? readFileSync(join(dir, 'node_modules', PACKAGES.berry, 'bin/yarn.js'))
          : await pacote.tarball(`${PACKAGES[kind]}@${version}`, project.settings)
      if (createHash(algorithm).update(bytes).digest('hex') === expected) return
      fail(
        'bad-checksum',
        `${PACKAGES[kind]}@${version} does not have the checksum that "packageManager" gives`,
        {
          file: absolutePath(project.dir, 'package.json'),
        },
      )
    },
  }
}

/** Where the program is native, it comes in a package for the platform, and an install script would move it. */
function programIn(dir: string, { kind, version }: Manager): Program {
  const modules = join(dir, 'node_modules')
  if (kind === 'bun' || (kind === 'pnpm' && major(valid(version) ?? `${version}.0.0`) > 11)) {
    const [native] = globSync(['@oven/*/bin/bun{,.exe}', '@pnpm/exe*/pnpm{,.exe}'], { cwd: modules }).sort(
      (a, b) => a.length - b.length,
    )
    if (!native) fail('cannot-run', `There is no ${kind}@${version} for this platform`)
    return { command: join(modules, native), args: [] }
  }
  const home = join(modules, PACKAGES[kind])
  const { bin } = readManifest(home)
  return {
    command: ownNode(),
    args: [join(home, String(isObject(bin) ? bin[kind === 'pnpm' ? 'pnpm' : 'yarn'] : bin))],
  }
}

export async function managerProgram(
  manager: Manager,
  project: PackageProject,
): Promise<Program & { env?: NodeJS.ProcessEnv }> {
  const { kind, version } = manager
  if (kind === 'bun' && IS_EXECUTABLE && version === process.versions.bun)
    return { command: RUNTIME, args: [], env: { BUN_BE_BUN: '1' } }
  const tool: Tool = {
    label: `${kind === 'berry' ? 'yarn' : kind}@${version}`,
    files: { 'package.json': JSON.stringify({ dependencies: { [PACKAGES[kind]]: version } }) },
    verify: verifierOf(manager, project),
  }
  return programIn(await fetchTool(tool, async () => project), manager)
}
