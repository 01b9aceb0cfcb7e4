import { existsSync, rmSync } from 'node:fs'
import { join, relative } from 'node:path'
import Arborist from '@npmcli/arborist'
import { supportsColor } from '../base/diagnostics/color.ts'
import { warningOf } from '../base/diagnostics/diagnostic.ts'
import { formatDiagnostic } from '../base/diagnostics/format.ts'
import { removeEditorTypes } from '../base/editor-types.ts'
import { hideSecrets, installError, type NpmError } from './install-errors.ts'
import { describeChanges, describeSkippedScripts, label } from './install-report.ts'
import { checkIsAsLocked, checkLockIsFresh, checkOtherLockfiles, protectLockfiles } from './lockfile.ts'
import type { PackageProject } from './package-project.ts'
import { followProgress } from './progress.ts'
import { checkUrlDependencies, urlDependencySettings } from './url-dependencies.ts'

/** A change to the project's packages, in Arborist's terms. */
export interface Change extends Arborist.ReifyOptions {
  frozen?: boolean
  packageLock?: boolean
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
    const diagnostic = warningOf('install', hideSecrets(warning, project.settings))
    process.stderr.write(`${formatDiagnostic(diagnostic, { color: supportsColor(process.stderr) })}\n`)
  }
  if (project.dir !== process.cwd()) console.log(`In ${relative(process.cwd(), project.dir)}`)
  console.log(report.join('\n'))
}

async function reify(project: PackageProject, change: Change): Promise<string[]> {
  const options = optionsFor(project, change)
  const arborist = new Arborist(options)
  const ideal = await arborist.buildIdealTree(options)
  protectLockfiles(ideal)
  if (change.frozen) checkIsAsLocked(ideal, await createArborist(project, change).loadVirtual())
  checkUrlDependencies(ideal, project)
  // A locked package from another mirror than today's would be taken for a URL dependency.
  Object.assign(arborist.options, { allowRemote: project.settings.allowRemote })

  // Arborist would count them as a package that it removed.
  removeEditorTypes(project.dir)
  const requests = change.add ? [...arborist.explicitRequests] : []
  const requested = requests.flatMap(({ name, from }) => from?.resolve(name) ?? [])
  const tree = await arborist.reify(options).catch((error: NpmError) => {
    // A checksum error does not say whose it is.
    const culprit = [...ideal.inventory.values()].find(
      ({ integrity }) => integrity && error.message.includes(integrity),
    )
    if (culprit) error.pkgid ??= label(culprit)
    throw error
  })
  return [...describeChanges(arborist.diff, requested), ...describeSkippedScripts(tree)]
}

function optionsFor(project: PackageProject, change: Change): Arborist.Options & Arborist.ReifyOptions {
  const given = Object.entries(change).filter(([, value]) => value !== undefined)
  const fixed = { path: project.dir, ignoreScripts: true, audit: false, global: false }
  return { ...project.settings, ...urlDependencySettings(project), ...Object.fromEntries(given), ...fixed }
}
