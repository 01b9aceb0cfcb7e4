import { existsSync, readdirSync, realpathSync } from 'node:fs'
import { homedir } from 'node:os'
import { dirname, join } from 'node:path'
import type NpmConfig from '@npmcli/config'
import { fail } from '../base/diagnostics/diagnostic.ts'
import { isObject, parseJsonObject } from '../base/files/json.ts'
import { absolutePath } from '../base/files/paths.ts'
import { readText, readTextIfPresent } from '../base/files/text.ts'
import { realNode, RUNTIME } from '../process/shims.ts'
import { workspaceRootOf } from './workspaces.ts'

export interface PackageProject {
  /** Holds the lockfile and node_modules. In a workspace it is the root's folder. */
  dir: string
  /** The folder of the workspace that the command was run in. */
  workspaceDir?: string
  /** Unset where there is no package.json yet. */
  packageFile?: PackageFile
  /** What `.npmrc` files and the environment say, under the names that npm's libraries take. */
  settings: Record<string, unknown>
}

/** With npm's own waits, a registry that is down is reported after more than a minute. */
const RETRY_WAITS = { 'fetch-retry-mintimeout': 200, 'fetch-retry-maxtimeout': 1500 }

export async function openPackageProject(cwd: string): Promise<PackageProject> {
  const nearestDir = findPackageDir(realpathSync(cwd))
  const nearestFile = readPackageFile(nearestDir)
  // Without a package.json to stop at, npm would go on upwards, out of the project.
  // npm knows nothing of pnpm's workspaces, so it starts from the root of any.
  const config = await loadNpmConfig(nearestFile ? workspaceRootOf(nearestDir) : nearestDir, !nearestFile)
  const dir = config.localPrefix
  if (dir === nearestDir) return { dir, packageFile: nearestFile, settings: config.flat }
  return { dir, workspaceDir: nearestDir, packageFile: readPackageFile(dir), settings: config.flat }
}

export async function openExistingProject(cwd: string): Promise<PackageProject> {
  const project = await openPackageProject(cwd)
  if (project.packageFile) return project
  return fail('no-package-json', `There is no package.json in ${project.dir}`, {
    notes: ['`volt add <package>` writes one, and `volt init` starts a whole frontend.'],
  })
}

/** npm's `script-shell`. Reading all of its settings takes longer than many a script, so that waits for a sign of it. */
export async function scriptShellOf(dir: string): Promise<string | undefined> {
  const {
    npm_config_script_shell: fromVariable,
    npm_config_userconfig: userFile = join(homedir(), '.npmrc'),
  } = process.env
  const files = [dir, workspaceRootOf(dir)].map((folder) => join(folder, '.npmrc'))
  if (
    !fromVariable &&
    ![...files, userFile].some((file) => readTextIfPresent(file)?.includes('script-shell'))
  )
    return undefined
  return ((await openPackageProject(dir)).settings.scriptShell as string | undefined) || undefined
}

/** The nearest folder with a package.json or a Volt config in this repository, or else `cwd`. */
export function findPackageDir(cwd: string): string {
  for (let dir = cwd; ; dir = dirname(dir)) {
    if (existsSync(join(dir, 'package.json')) || hasVoltConfig(dir)) return dir
    if (existsSync(join(dir, '.git')) || dir === dirname(dir)) return cwd
  }
}

function hasVoltConfig(dir: string): boolean {
  try {
    return readdirSync(dir).some((name) => name.startsWith('volt.config.'))
  } catch {
    return false // A folder that may be crossed but not listed.
  }
}

async function readNpmConfig(cwd: string, flags: string[]): Promise<NpmConfig> {
  const [{ default: Config }, { default: npmSettings }] = await Promise.all([
    import('@npmcli/config'),
    import('@npmcli/config/lib/definitions/index.js'),
  ])
  const config = new Config({
    ...npmSettings,
    cwd,
    argv: ['node', 'volt', ...flags],
    // Loading writes the settings back into the environment that it is given.
    env: { ...process.env },
    execPath: findNode() ?? RUNTIME,
    // Where npm's built-in settings would lie. Volt has none.
    npmPath: RUNTIME,
  })
  await config.load()
  return config
}

async function loadNpmConfig(cwd: string, staysInFolder: boolean): Promise<NpmConfig> {
  let config = await readNpmConfig(cwd, [])
  if (staysInFolder) {
    // `--prefix` also moves the machine's npmrc, so name the one that holds without it.
    config = await readNpmConfig(cwd, ['--prefix', cwd, '--globalconfig', String(config.get('globalconfig'))])
  }
  checkCredentials(config)
  for (const [key, wait] of Object.entries(RETRY_WAITS)) {
    if (config.isDefault(key)) config.set(key, wait)
  }
  return config
}

/** The machine's npmrc is found from where Node lies, so the executable reads the same one as npm. */
function findNode(): string | undefined {
  const node = realNode()
  return node && realpathSync(node)
}

function checkCredentials(config: NpmConfig): void {
  try {
    config.validate()
  } catch (error) {
    const { problems } = error as { problems?: { from?: string; to?: string; key?: string }[] }
    if (!problems) throw error
    fail('invalid-npmrc', 'A credential in .npmrc does not say which registry it is for', {
      notes: problems.map(({ from, to, key }) => (to ? `Rename "${from}" to "${to}".` : `Remove "${key}".`)),
    })
  }
}

export interface PackageFile {
  path: string
  /** Packages that a dependency may fetch from git or a URL. */
  allowUrlDependencies: string[]
  overrides: unknown
}

function readPackageFile(dir: string): PackageFile | undefined {
  const path = absolutePath(dir, 'package.json')
  if (!existsSync(path)) return undefined
  const { volt, overrides } = parseJsonObject(path, readText(path), 'invalid-package-json')
  const allowed = (isObject(volt) ? volt.allowUrlDependencies : undefined) ?? []
  if (!Array.isArray(allowed) || allowed.some((name) => typeof name !== 'string')) {
    fail('invalid-package-json', '"volt.allowUrlDependencies" must be a list of package names', {
      file: path,
    })
  }
  return { path, allowUrlDependencies: allowed, overrides }
}
