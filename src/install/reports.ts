// `volt list` and `volt outdated`.
import npa from 'npm-package-arg'
import pickManifest from 'npm-pick-manifest'
import pacote from 'pacote'
import picomatch from 'picomatch'
import { gt, valid } from 'semver'
import { installError } from './install-errors.ts'
import { type Dependency, directDependencies } from './installed.ts'
import { openExistingProject, type PackageProject } from './package-project.ts'
import { packagesOf } from './workspaces.ts'

export interface ReportOptions {
  json?: boolean
}

interface Outdated extends Dependency {
  /** The newest that its range allows, and the newest of all. Neither is younger than npm's settings allow. */
  wanted: string | null
  latest: string | null
}

export function formatTable(rows: string[][]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)))
  return rows
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column]))
        .join('  ')
        .trimEnd(),
    )
    .join('\n')
}

function placeOf({ workspace, type }: Dependency): string {
  return workspace === '.' ? type : `${type} of ${workspace}`
}

export async function list(cwd: string, { json }: ReportOptions): Promise<void> {
  const packages = directDependencies(await openExistingProject(cwd))
  const rows = packages.map((each) => [each.name, each.version ?? 'not installed', each.range, placeOf(each)])
  if (json) console.log(JSON.stringify({ packages }))
  else
    console.log(
      rows.length > 0
        ? formatTable([['Package', 'Installed', 'Range', 'In'], ...rows])
        : 'The project has no dependencies',
    )
}

/** Nothing for a folder, a git repository or a workspace. */
function inRegistry({ name, range }: Dependency): { name: string; range: string } | undefined {
  // pnpm keeps such a range elsewhere.
  if (range.startsWith('catalog:')) return { name, range: '' }
  try {
    const spec = npa.resolve(name, range)
    const target = spec.type === 'alias' ? (spec as npa.AliasResult).subSpec : spec
    return target.registry ? { name: target.name!, range: target.rawSpec } : undefined
  } catch {
    return undefined
  }
}

async function checkDependency({ settings }: PackageProject, dependency: Dependency): Promise<Outdated[]> {
  const wanted = inRegistry(dependency)
  if (!wanted) return []
  const isExempt = picomatch.isMatch(
    wanted.name,
    (settings.minReleaseAgeExclude as string[] | undefined) ?? [],
  )
  const options = { ...settings, before: isExempt ? undefined : (settings.before as Date | undefined) }
  const packument = await pacote.packument(wanted.name, {
    ...options,
    preferOnline: true,
    fullMetadata: Boolean(options.before),
  })
  const pick = (range: string): string | null => {
    try {
      return pickManifest(packument, range, options).version
    } catch {
      return null
    }
  }
  const { version, type } = dependency
  const found = { ...dependency, wanted: wanted.range ? pick(wanted.range) : version, latest: pick('latest') }
  const isNewer = (other: string | null): boolean =>
    other !== null && (!valid(version) || gt(other, version!))
  const isLeftOut = version === null && type === 'optionalDependencies'
  return !isLeftOut && (isNewer(found.wanted) || isNewer(found.latest)) ? [found] : []
}

/** Gives the exit code: 1 if any is outdated, as for npm. */
export async function outdated(cwd: string, { json }: ReportOptions): Promise<number> {
  const project = await openExistingProject(cwd)
  const all = directDependencies(project)
  const members = new Set(packagesOf(project.dir).map(({ name }) => name))
  const checking = all.filter(({ name }) => !members.has(name)).map((each) => checkDependency(project, each))
  const packages = (
    await Promise.all(checking).catch((error: unknown) => Promise.reject(installError(error, project)))
  ).flat()
  const rows = packages.map((each) => [
    each.name,
    each.version ?? 'not installed',
    each.wanted ?? 'none',
    each.latest ?? 'none',
    placeOf(each),
  ])
  if (json) console.log(JSON.stringify({ packages }))
  else
    console.log(
      rows.length > 0
        ? formatTable([['Package', 'Installed', 'Wanted', 'Latest', 'In'], ...rows])
        : 'Packages are up to date',
    )
  return Number(packages.length > 0)
}
