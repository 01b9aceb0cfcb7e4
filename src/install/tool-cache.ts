// Tools that Volt runs but does not carry: other package managers, and the linter, formatter and type checkers.
// Each is installed once, from the project's registry, into a folder of its own in the user's cache.
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import Arborist from '@npmcli/arborist'
import { fail, messageOf } from '../base/diagnostics/diagnostic.ts'
import { userCacheDir } from '../base/files/user-cache.ts'
import { hashOf } from '../base/hash.ts'
import { installError } from './install-errors.ts'
import type { PackageProject } from './package-project.ts'

export interface Tool {
  /** Such as `oxlint@1.98.0`. */
  label: string
  /** Its package.json, and for a pinned tool the lockfile with the checksum of each package. */
  files: Record<string, string>
  /** Throws if what was installed is not what was asked for. `identity` stands for what it checks. */
  verify?: { identity: string; check(dir: string): Promise<void> }
}

/** What the project's .npmrc says of its own tree does not hold for a tool's. */
const OWN_SETTINGS = {
  ignoreScripts: true,
  audit: false,
  global: false,
  packageLock: true,
  packageLockOnly: false,
  dryRun: false,
  omit: [],
  legacyPeerDeps: false,
  installStrategy: 'hoisted',
  allowGit: 'none',
  os: undefined,
  cpu: undefined,
  libc: undefined,
}

function createFolder(parent: string): string {
  try {
    mkdirSync(parent, { recursive: true, mode: 0o700 })
    return mkdtempSync(join(parent, 'partial-'))
  } catch (error) {
    return fail('unwritable-file', `Cannot write to Volt's cache: ${messageOf(error)}`, {
      notes: ['Set XDG_CACHE_HOME to a folder where Volt may write files and run them.'],
    })
  }
}

/** Gives the folder that holds the tool's node_modules. */
export async function fetchTool(
  { label, files, verify }: Tool,
  open: () => Promise<PackageProject>,
): Promise<string> {
  const identity = hashOf(JSON.stringify([files, verify?.identity, process.platform, process.arch])).slice(
    0,
    12,
  )
  const parent = join(userCacheDir(), 'tools')
  const dir = join(parent, `${label.replace(/[^\w.@-]/g, '_')}-${identity}`)
  if (existsSync(dir)) return dir
  const project = await open()
  process.stderr.write(`Fetching ${label}, once\n`)
  const partial = createFolder(parent)
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(partial, name), text)
    const options = { ...project.settings, ...OWN_SETTINGS, path: partial } as Arborist.Options
    await new Arborist(options).reify(options)
    await verify?.check(partial)
    renameSync(partial, dir)
  } catch (error) {
    // Another Volt may have been quicker.
    if (!existsSync(dir)) throw installError(error, project)
  } finally {
    rmSync(partial, { recursive: true, force: true })
  }
  return dir
}
