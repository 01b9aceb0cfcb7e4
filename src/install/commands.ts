import { resolve } from 'node:path'
import type Arborist from '@npmcli/arborist'
import { fail } from '../base/diagnostics/diagnostic.ts'
import { didYouMean } from '../base/diagnostics/suggestion.ts'
import { hideSecrets, installError } from './install-errors.ts'
import { describeDependents } from './install-report.ts'
import { applyChange, createArborist } from './installation.ts'
import { findLockfile } from './lockfile.ts'
import { openPackageProject, type PackageProject } from './package-project.ts'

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

export async function install(
  cwd: string,
  { frozen, production, offline }: InstallOptions = {},
): Promise<void> {
  await applyChange(await openExistingProject(cwd), {
    frozen,
    offline: offline || undefined,
    save: frozen ? false : undefined,
    omit: production ? ['dev'] : undefined,
  })
}

export async function add(cwd: string, specs: string[], options: AddOptions = {}): Promise<void> {
  const project = await openPackageProject(cwd)
  await applyChange(project, {
    add: specs,
    offline: options.offline || undefined,
    saveType: options.dev ? 'dev' : undefined,
    savePrefix: options.exact ? '' : undefined,
    workspaces: await chooseWorkspace(project, cwd, options.workspace),
  })
}

export async function remove(
  cwd: string,
  names: string[],
  options: { workspace?: string } = {},
): Promise<void> {
  const project = await openExistingProject(cwd)
  const workspaces = await chooseWorkspace(project, cwd, options.workspace)
  const tree = await loadTree(project)
  const owner = (workspaces && tree.children.get(workspaces[0])?.target) ?? tree
  checkNames(names, [...owner.edgesOut.keys()], 'is not in package.json')
  await applyChange(project, { rm: names, workspaces })
}

/** Moves to the newest versions that package.json allows, and leaves its ranges alone. */
export async function update(cwd: string, names: string[]): Promise<void> {
  const project = await openExistingProject(cwd)
  if (names.length > 0)
    checkNames(names, namesIn(await loadTree(project)), 'is not a package of this project')
  await applyChange(project, { update: names.length > 0 ? { names } : true, save: false })
}

export async function why(cwd: string, name: string): Promise<void> {
  const project = await openExistingProject(cwd)
  const tree = await loadTree(project)
  checkNames([name], namesIn(tree), 'is not a package of this project')
  const copies = [...tree.inventory.values()].filter((node) => node.name === name && node.parent)
  if (copies.length === 0)
    fail('not-installed', `"${name}" is not installed`, { notes: ['Run `volt install`.'] })
  const explanations = copies.map((node) => describeDependents(node).join('\n'))
  console.log(hideSecrets(explanations.join('\n\n'), project.settings))
}

async function openExistingProject(cwd: string): Promise<PackageProject> {
  const project = await openPackageProject(cwd)
  if (project.packageFile) return project
  return fail('no-package-json', `There is no package.json in ${project.dir}`, {
    notes: ['`volt add <package>` writes one, and `volt init` starts a whole frontend.'],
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
