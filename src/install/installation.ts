import { existsSync, rmSync } from 'node:fs'
import { join, relative } from 'node:path'
import Arborist from '@npmcli/arborist'
import { installError } from './install-errors.ts'
import { describeChanges, describeSkippedScripts } from './install-report.ts'
import { checkLockIsFresh, checkOtherLockfiles, protectLockfiles } from './lockfile.ts'
import type { PackageProject } from './package-project.ts'
import { followProgress } from './progress.ts'
import { hideSecrets } from './secrets.ts'
import { checkUrlDependencies, urlDependencySettings } from './url-dependencies.ts'

/** A change to the project's packages, in Arborist's terms. */
export interface Change extends Arborist.ReifyOptions {
  frozen?: boolean
  offline?: boolean
  savePrefix?: string
  workspaces?: string[]
}

export function createArborist(project: PackageProject, change: Change = {}): Arborist {
  return new Arborist(optionsFor(project, change))
}

/**
 * Makes node_modules, the lockfile and package.json hold the change, or leaves all three as they were:
 * every check comes before the first write, and Arborist rolls back a download that fails.
 */
export async function applyChange(project: PackageProject, change: Change): Promise<void> {
  const modules = join(project.dir, 'node_modules')
  const hadModules = existsSync(modules)
  const warnings = checkOtherLockfiles(project.dir)
  const progress = followProgress()
  let report: string[]
  try {
    if (change.frozen) await checkLockIsFresh(createArborist(project, change))
    report = await reify(project, change)
  } catch (error) {
    if (!hadModules) rmSync(modules, { recursive: true, force: true })
    throw installError(error, project)
  } finally {
    progress.stop()
  }
  for (const warning of [...warnings, ...progress.warnings]) {
    console.warn(`warning: ${hideSecrets(warning, project.settings)}`)
  }
  if (project.dir !== process.cwd()) console.log(`In ${relative(process.cwd(), project.dir)}`)
  console.log(report.join('\n'))
}

async function reify(project: PackageProject, change: Change): Promise<string[]> {
  const options = optionsFor(project, change)
  const arborist = new Arborist(options)
  const ideal = await arborist.buildIdealTree(options)
  protectLockfiles(ideal)
  checkUrlDependencies(ideal, project)
  // A locked package from another mirror than today's would be taken for a URL dependency.
  Object.assign(arborist.options, { allowRemote: project.settings.allowRemote })

  const tree = await arborist.reify(options)
  const requested = change.add ? [...arborist.explicitRequests].map(({ from, name }) => from.resolve(name)) : []
  return [
    ...describeChanges(arborist.diff, requested.filter(Boolean)),
    ...describeSkippedScripts(tree, (node) => existsSync(node.path)),
  ]
}

function optionsFor(project: PackageProject, change: Change): Arborist.Options & Arborist.ReifyOptions {
  const given = Object.entries(change).filter(([, value]) => value !== undefined)
  const fixed = { path: project.dir, ignoreScripts: true, audit: false, global: false }
  return { ...project.settings, ...urlDependencySettings(project), ...Object.fromEntries(given), ...fixed }
}
