// Volt's package commands in a project of pnpm, Yarn or Bun: that manager does the work, with scripts off.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { basename, dirname, join } from 'node:path'
import { fail } from '../base/diagnostics/diagnostic.ts'
import { type Ended, runProgram } from '../process/child.ts'
import { withPath } from '../process/search-path.ts'
import { ownNode, realPathFolders } from '../process/shims.ts'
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

const ARGUMENTS: Record<ManagerKind, (request: ManagerRequest) => string[]> = {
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
  berry({ command, names = [], frozen, production, dev, exact }) {
    if (command === 'why') return [command, ...names]
    if (production) return ['workspaces', 'focus', '--all', '--production']
    return [
      ...(command === 'update'
        ? ['up', '--recursive', ...(names.length > 0 ? names : ['*', '@*/*'])]
        : [command, ...names]),
      ...flag(frozen, '--immutable'),
      ...flag(dev, '--dev'),
      ...flag(exact, '--exact'),
      '--mode=skip-build',
    ]
  },
  bun: (request) => [
    request.command,
    ...(request.names ?? []),
    ...flag(request.frozen, '--frozen-lockfile'),
    ...commonFlags(request, '--exact'),
  ],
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
    YARN_ENABLE_IMMUTABLE_INSTALLS: String(frozen === true),
    ...(offline && { YARN_ENABLE_NETWORK: 'false' }),
    // It reads no .npmrc, so a mirror that is set only there would be passed over.
    ...(own.npmRegistryServer === undefined && {
      YARN_NPM_REGISTRY_SERVER:
        process.env.YARN_NPM_REGISTRY_SERVER ?? String(settings.registry).replace(/\/$/, ''),
    }),
  }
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
  const variables = kind === 'berry' ? berryVariables(project, request) : {}
  const { command, args, env } = await managerProgram(manager, project)
  announce(manager, request)
  const settings = ['pnpm-workspace.yaml', '.yarnrc.yml'].map((name) => join(project.dir, name))
  const restore = snapshotOf([
    lockfile,
    ...settings,
    ...packagesOf(project.dir).map(({ dir }) => join(dir, 'package.json')),
  ])
  const ended = await runProgram(
    { command, args: [...args, ...ARGUMENTS[kind](request)] },
    { cwd, env: { ...withPath([dirname(ownNode()), ...realPathFolders()]), ...variables, ...env } },
  )
  if (ended.code !== 0 || ended.wasInterrupted) restore()
  return ended
}
