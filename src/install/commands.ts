import { resolve } from 'node:path'
import type Arborist from '@npmcli/arborist'
import { fail } from '../base/diagnostics/diagnostic.ts'
import { didYouMean } from '../base/diagnostics/suggestion.ts'
import { writeEditorTypes } from '../base/editor-types.ts'
import type { Ended } from '../process/child.ts'
import { hideSecrets, installError } from './install-errors.ts'
import { describeDependents } from './install-report.ts'
import { applyChange, createArborist } from './installation.ts'
import { findLockfile } from './lockfile.ts'
import { type ManagerRequest, runManager } from './manager-commands.ts'
import { findManager } from './managers.ts'
import { openExistingProject, openPackageProject, type PackageProject } from './package-project.ts'
import { findMember } from './workspaces.ts'

export interface InstallOptions {
  frozen?: boolean
  production?: boolean
  offline?: boolean
}

export interface AddOptions {
  dev?: boolean
  exact?: boolean
  offline?: boolean
  /** A workspace's name or folder. */
  workspace?: string
}

/** Each command gives how the other package manager ended, in a project that has one. */
type Outcome = Promise<Ended | void>

/** Has the project's own manager do it, or else does `withArborist`. */
async function perform(
  project: PackageProject,
  request: ManagerRequest & { workspace?: string },
  withArborist: () => Promise<void>,
): Outcome {
  const { dir, workspaceDir = dir } = project
  const manager = findManager(dir)
  const named =
    manager && request.workspace !== undefined ? findMember(dir, process.cwd(), request.workspace) : undefined
  const isForOne = request.command === 'add' || request.command === 'remove'
  const ended = manager
    ? await runManager(project, manager, isForOne ? (named?.dir ?? workspaceDir) : dir, request)
    : await withArborist()
  if (request.command !== 'why' && !request.production)
    for (const folder of new Set([dir, workspaceDir])) await writeEditorTypes(folder)
  return ended
}

export async function install(cwd: string, options: InstallOptions = {}): Outcome {
  const project = await openExistingProject(cwd)
  const { frozen, production, offline } = options
  return perform(project, { command: 'install', ...options }, () =>
    applyChange(project, {
      frozen,
      offline: offline || undefined,
      // As for `npm ci`, no setting can turn the lockfile off.
      ...(frozen && { save: false, packageLock: true }),
      omit: production ? ['dev'] : undefined,
    }),
  )
}

export async function add(cwd: string, specs: string[], options: AddOptions = {}): Outcome {
  const project = await openPackageProject(cwd)
  return perform(project, { command: 'add', names: specs, ...options }, async () =>
    applyChange(project, {
      add: specs,
      offline: options.offline || undefined,
      saveType: options.dev ? 'dev' : undefined,
      savePrefix: options.exact ? '' : undefined,
      workspaces: await chooseWorkspace(project, cwd, options.workspace),
    }),
  )
}

export async function remove(cwd: string, names: string[], options: { workspace?: string } = {}): Outcome {
  const project = await openExistingProject(cwd)
  return perform(project, { command: 'remove', names, ...options }, async () => {
    const workspaces = await chooseWorkspace(project, cwd, options.workspace)
    const tree = await loadTree(project)
    const owner = (workspaces && tree.children.get(workspaces[0])?.target) ?? tree
    checkNames(names, [...owner.edgesOut.keys()], 'is not in package.json')
    await applyChange(project, { rm: names, workspaces })
  })
}

/** Moves to the newest versions that package.json allows, and leaves its ranges alone. */
export async function update(cwd: string, names: string[]): Outcome {
  const project = await openExistingProject(cwd)
  return perform(project, { command: 'update', names }, async () => {
    if (names.length > 0)
      checkNames(names, namesIn(await loadTree(project)), 'is not a package of this project')
    await applyChange(project, { update: names.length > 0 ? { names } : true, save: false })
  })
}

export async function why(cwd: string, name: string): Outcome {
  const project = await openExistingProject(cwd)
  return perform(project, { command: 'why', names: [name] }, async () => {
    const tree = await loadTree(project)
    checkNames([name], namesIn(tree), 'is not a package of this project')
    const copies = [...tree.inventory.values()].filter((node) => node.name === name && node.parent)
    if (copies.length === 0)
      fail('not-installed', `"${name}" is not installed`, { notes: ['Run `volt install`.'] })
    const explanations = copies.map((node) => describeDependents(node).join('\n'))
    console.log(hideSecrets(explanations.join('\n\n'), project.settings))
  })
}

/** The locked tree, or else what is on disk. */
async function loadTree(project: PackageProject): Promise<Arborist.Node> {
  const arborist = createArborist(project)
  const loading = findLockfile(project.dir) ? arborist.loadVirtual() : arborist.loadActual()
  return loading.catch((error: unknown) => Promise.reject(installError(error, project)))
}

function namesIn(tree: Arborist.Node): string[] {
  return [...tree.inventory.values()].flatMap((node) => [node.name, ...node.edgesOut.keys()])
}

function checkNames(names: string[], known: string[], problem: string): void {
  const unknown = names.find((name) => !known.includes(name))
  if (unknown !== undefined)
    fail('unknown-package', `"${unknown}" ${problem}`, { notes: didYouMean(unknown, known) })
}

/** The workspace that was named or that the command was run in, in the list that Arborist takes. */
async function chooseWorkspace(
  project: PackageProject,
  cwd: string,
  named?: string,
): Promise<string[] | undefined> {
  const dir = named === undefined ? project.workspaceDir : resolve(cwd, named)
  if (dir === undefined) return undefined
  const workspaces = (await loadTree(project)).workspaces ?? new Map<string, string>()
  for (const [name, workspaceDir] of workspaces) {
    if (name === named || workspaceDir === dir) return [name]
  }
  return fail('unknown-workspace', `"${named ?? dir}" is not a workspace`, {
    notes: [`The workspaces are: ${[...workspaces.keys()].join(', ') || 'none'}.`],
  })
}
