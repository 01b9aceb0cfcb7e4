// Volt's package commands in a project of pnpm, Yarn or Bun: that manager does the work, with scripts off.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { basename, dirname, join } from 'node:path'
import { fail } from '../base/diagnostics/diagnostic.ts'
import { writeAtomically } from '../base/files/atomic.ts'
import { readText, readTextIfPresent } from '../base/files/text.ts'
import { userCacheDir } from '../base/files/user-cache.ts'
import { type Ended, runProgram, SUCCESS } from '../process/child.ts'
import { withPath } from '../process/search-path.ts'
import { ownNode, realPathFolders } from '../process/shims.ts'
import { directDependencies } from './installed.ts'
import { failAsStale } from './lockfile.ts'
import { type Manager, type ManagerKind, managerProgram } from './managers.ts'
import type { PackageProject } from './package-project.ts'
import { packagesOf, readYaml } from './workspaces.ts'

export interface ManagerRequest {
  command: 'install' | 'add' | 'remove' | 'update' | 'why'
  names?: string[]
  frozen?: boolean
  production?: boolean
  offline?: boolean
  dev?: boolean
  exact?: boolean
}

const flag = (isOn: boolean | undefined, ...words: string[]): string[] => (isOn ? words : [])

/** The same in all of them but Berry. */
function commonFlags(
  { command, production, offline, dev, exact }: ManagerRequest,
  exactFlag: string,
): string[] {
  return [
    ...flag(production, '--production'),
    ...flag(offline, '--offline'),
    ...flag(dev, '-D'),
    ...flag(exact, exactFlag),
    ...flag(command !== 'why', '--ignore-scripts'),
  ]
}

const ARGUMENTS: Record<ManagerKind, (request: ManagerRequest, version: string) => string[]> = {
  pnpm: (request) => [
    request.command,
    ...(request.names ?? []),
    // It would freeze by itself in CI, and write new ranges on an update.
    ...flag(request.command === 'install', request.frozen ? '--frozen-lockfile' : '--no-frozen-lockfile'),
    ...flag(request.command === 'update', '--no-save', '--recursive'),
    ...flag(request.command === 'why', '--recursive'),
    ...commonFlags(request, '-E').map((word) =>
      word === '--ignore-scripts' ? '--config.ignore-scripts=true' : word,
    ),
    '--config.ignore-workspace-root-check=true',
    '--config.manage-package-manager-versions=false',
  ],
  yarn: (request) => [
    request.command === 'update' ? 'upgrade' : request.command,
    ...(request.names ?? []),
    ...flag(request.frozen, '--frozen-lockfile'),
    ...flag(request.command === 'add' || request.command === 'remove', '--ignore-workspace-root-check'),
    ...commonFlags(request, '-E'),
    '--non-interactive',
  ],
  berry({ command, names = [], frozen, production, dev, exact }, version) {
    if (command === 'why') return [command, ...names]
    if (production) return ['workspaces', 'focus', '--all', '--production']
    return [
      ...(command === 'update'
        ? ['up', '--recursive', ...(names.length > 0 ? names : ['*', '@*/*'])]
        : [command, ...names]),
      ...flag(frozen, '--immutable'),
      ...flag(dev, '--dev'),
      ...flag(exact, '--exact'),
      ...flag(Number.parseInt(version) > 2, '--mode=skip-build'),
    ]
  },
  bun: (request) => [
    request.command,
    ...(request.names ?? []),
    ...flag(request.frozen, '--frozen-lockfile'),
    ...commonFlags(request, '--exact'),
  ],
}

/** `enableScripts` does not hold for a workspace's own scripts, and not every command takes `--mode`. */
function pluginAgainstScripts(): string {
  const file = join(userCacheDir(), 'yarn-no-scripts.cjs')
  const hooks = '{ wrapScriptExecution: async () => async () => 0 }'
  writeAtomically(
    file,
    `module.exports = { name: 'volt-no-scripts', factory: () => ({ hooks: ${hooks} }) }\n`,
  )
  return file
}

function berryVariables(
  { dir, settings }: PackageProject,
  { frozen, offline }: ManagerRequest,
): NodeJS.ProcessEnv {
  const file = join(dir, '.yarnrc.yml')
  const own = { ...readYaml(join(homedir(), '.yarnrc.yml')), ...readYaml(file) }
  if ((process.env.YARN_NODE_LINKER ?? own.nodeLinker ?? 'pnp') === 'pnp') {
    fail('other-lockfile', "This project uses Yarn's Plug'n'Play, and Volt needs a node_modules folder", {
      file,
      notes: ['Add "nodeLinker: node-modules" to .yarnrc.yml.'],
    })
  }
  return {
    YARN_ENABLE_SCRIPTS: 'false',
    YARN_PLUGINS: pluginAgainstScripts(),
    YARN_ENABLE_IMMUTABLE_INSTALLS: String(frozen === true),
    ...(offline && { YARN_ENABLE_NETWORK: 'false' }),
    // It reads no .npmrc, so a mirror that is set only there would be passed over.
    ...(own.npmRegistryServer === undefined && {
      YARN_NPM_REGISTRY_SERVER:
        process.env.YARN_NPM_REGISTRY_SERVER ?? String(settings.registry).replace(/\/$/, ''),
    }),
  }
}

/** Bun and newer versions of pnpm read fewer .npmrc files than npm does, and would pass over a mirror. */
function registryVariables({ dir, settings }: PackageProject, kind: ManagerKind): NodeJS.ProcessEnv {
  const ownFiles =
    kind === 'bun'
      ? [join(dir, 'bunfig.toml'), join(homedir(), '.bunfig.toml')]
      : [join(dir, 'pnpm-workspace.yaml')]
  const registry = String(settings.registry)
  if (kind === 'yarn' || ownFiles.some((file) => /registr(?:y|ies)/.test(readTextIfPresent(file) ?? '')))
    return {}
  return { npm_config_registry: registry, pnpm_config_registry: process.env.pnpm_config_registry ?? registry }
}

/** Yarn 1 holds only the root's package.json against the lockfile, and installs what a workspace adds. */
function checkYarnLockIsFresh(root: string, lockfile: string): void {
  const headings = readText(lockfile).match(/^[^\s#].*(?=:\r?$)/gm) ?? []
  const locked = new Set(
    headings.flatMap((heading) => heading.split(', ')).map((key) => key.replace(/^"|"$/g, '')),
  )
  const members = new Set(packagesOf(root).map(({ name }) => name))
  const missing = directDependencies({ dir: root }).filter(
    ({ name, range }) =>
      !members.has(name) && !/^(?:file|link):|^\./.test(range) && !locked.has(`${name}@${range}`),
  )
  if (missing.length > 0)
    failAsStale(
      lockfile,
      missing.map(({ name, range }) => `${name}@${range} is wanted, but the lockfile has none.`),
    )
}

/** Bun updates only the package that it is run in, and adds a name that is not there. */
function runsOf(
  root: string,
  kind: ManagerKind,
  cwd: string,
  request: ManagerRequest,
): [cwd: string, ManagerRequest][] {
  const { command, names = [] } = request
  if (kind !== 'bun' || command !== 'update') return [[cwd, request]]
  const all = directDependencies({ dir: root })
  const indirect = names.find((name) => !all.some((each) => each.name === name))
  if (indirect)
    fail('unknown-package', `"${indirect}" is not in package.json, and Bun updates no other package by name`)
  const chosen = all.filter(({ name }) => names.length === 0 || names.includes(name))
  return [...new Set(chosen.map(({ workspace }) => workspace))].map((folder) => [
    join(root, folder),
    {
      command,
      names: names.filter((name) => chosen.some((each) => each.name === name && each.workspace === folder)),
    },
  ])
}

/** Gives the function that puts the files back as they are now. */
function snapshotOf(files: string[]): () => void {
  const contents = files.map((file) => (existsSync(file) ? readFileSync(file) : undefined))
  return () =>
    files.forEach((file, at) => {
      if (!contents[at]) rmSync(file, { force: true })
      else if (!existsSync(file) || !readFileSync(file).equals(contents[at]))
        writeFileSync(file, contents[at])
    })
}

function announce({ title, lockfile }: Manager, { command }: ManagerRequest): void {
  if (command === 'why') return
  process.stderr.write(
    `${title} keeps ${basename(lockfile)}, with install scripts off. Volt's refusal of git and URL dependencies does not apply, nor do npm's "before" and "min-release-age".\n`,
  )
}

/** `cwd` is the package to change. A command that fails or is interrupted leaves the project's files as they were. */
export async function runManager(
  project: PackageProject,
  manager: Manager,
  cwd: string,
  request: ManagerRequest,
): Promise<Ended> {
  const { kind, lockfile } = manager
  const wrong = request.names?.find((name) => name.startsWith('-'))
  if (wrong) fail('unknown-package', `"${wrong}" is not the name of a package`)
  if (request.frozen && !existsSync(lockfile))
    fail('missing-lockfile', `--frozen needs a ${basename(lockfile)}`, {
      notes: ['Run `volt install`, and commit the file that it writes.'],
    })
  if (request.frozen && kind === 'yarn') checkYarnLockIsFresh(project.dir, lockfile)
  const variables = kind === 'berry' ? berryVariables(project, request) : registryVariables(project, kind)
  const { command, args, env } = await managerProgram(manager, project)
  announce(manager, request)
  const settings = ['pnpm-workspace.yaml', '.yarnrc.yml'].map((name) => join(project.dir, name))
  const restore = snapshotOf([
    lockfile,
    ...settings,
    ...packagesOf(project.dir).map(({ dir }) => join(dir, 'package.json')),
  ])
  const environment = { ...withPath([dirname(ownNode()), ...realPathFolders()]), ...variables, ...env }
  for (const [folder, part] of runsOf(project.dir, kind, cwd, request)) {
    const ended = await runProgram(
      { command, args: [...args, ...ARGUMENTS[kind](part, manager.version)] },
      { cwd: folder, env: environment },
    )
    if (ended.code === 0 && !ended.wasInterrupted) continue
    restore()
    return ended
  }
  return SUCCESS
}
