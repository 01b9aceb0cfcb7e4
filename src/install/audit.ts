// Asks the project's registry for the known vulnerabilities of its packages.
import fetchFromRegistry from 'npm-registry-fetch'
import { satisfies } from 'semver'
import { fail, messageOf } from '../base/diagnostics/diagnostic.ts'
import { isObject } from '../base/files/json.ts'
import { type Severity, SEVERITIES } from './choices.ts'
import { hideSecrets, installError } from './install-errors.ts'
import { createArborist } from './installation.ts'
import { directDependencies, installedPackages } from './installed.ts'
import { findLockfile } from './lockfile.ts'
import { openExistingProject, type PackageProject } from './package-project.ts'
import { formatTable, type ReportOptions } from './reports.ts'

interface Advisory {
  name: string
  /** Those of the project's that it concerns. */
  versions: string[]
  severity: Severity
  title: string
  url: string
  vulnerableVersions: string
}

/** npm's lockfile says what would be installed. For the others, what is installed has to say it. */
async function packagesToAudit(project: PackageProject): Promise<{ name: string; version: string }[]> {
  if (findLockfile(project.dir)) {
    const tree = await createArborist(project)
      .loadVirtual()
      .catch((error: unknown) => Promise.reject(installError(error, project)))
    const nodes = [...tree.inventory.values()].filter(
      ({ isLink, location, version }) => !isLink && version && location.includes('node_modules/'),
    )
    return nodes.map(({ packageName, name, version }) => ({ name: packageName ?? name, version }))
  }
  const missing = directDependencies({ dir: project.dir }).find(
    ({ version, type }) => !version && type !== 'optionalDependencies',
  )
  if (missing)
    fail('not-installed', `Cannot audit: "${missing.name}" is not installed`, {
      notes: ['Run `volt install`.'],
    })
  return installedPackages(project.dir)
}

async function askRegistry(
  { settings }: PackageProject,
  versions: Map<string, Set<string>>,
): Promise<Record<string, unknown[]>> {
  const body = Object.fromEntries([...versions].map(([name, own]) => [name, [...own]]))
  try {
    const answer: unknown = await fetchFromRegistry.json('/-/npm/v1/security/advisories/bulk', {
      ...settings,
      method: 'POST',
      gzip: true,
      body,
    })
    if (isObject(answer) && Object.values(answer).every(Array.isArray))
      return answer as Record<string, unknown[]>
    throw new Error('What it sent is no list of advisories.')
  } catch (error) {
    return fail('audit-failed', 'The registry gave no answer to the audit, so nothing is known', {
      notes: [
        hideSecrets(messageOf(error), settings),
        'Not every mirror can audit. Check "registry" in .npmrc.',
      ],
    })
  }
}

/** Text from the registry must not be able to steer the terminal. */
function plain(value: unknown): string {
  return String(value ?? '').replace(/\p{Cc}/gu, ' ')
}

function advisoryOf(name: string, given: unknown, own: Set<string> | undefined): Advisory {
  const {
    severity,
    title,
    url,
    vulnerable_versions: range = '*',
  } = isObject(given) ? given : ({} as Record<string, unknown>)
  return {
    name,
    versions: [...(own ?? [])].filter((version) =>
      satisfies(version, String(range), { includePrerelease: true, loose: true }),
    ),
    // One that is not known must not slip under the level.
    severity: SEVERITIES.find((each) => each === severity) ?? 'critical',
    title: plain(title),
    url: plain(url),
    vulnerableVersions: plain(range),
  }
}

/** Gives the exit code: 1 if there is an advisory of `level` or above. */
export async function audit(
  cwd: string,
  { json, level }: ReportOptions & { level?: Severity },
): Promise<number> {
  const project = await openExistingProject(cwd)
  const versions = new Map<string, Set<string>>()
  for (const { name, version } of await packagesToAudit(project))
    versions.set(name, (versions.get(name) ?? new Set()).add(version))
  const answer = versions.size > 0 ? await askRegistry(project, versions) : {}
  const rank = (severity: unknown): number => SEVERITIES.indexOf(severity as Severity)
  const advisories = Object.entries(answer)
    .flatMap(([name, given]) => given.map((each) => advisoryOf(name, each, versions.get(name))))
    .filter((advisory) => advisory.versions.length > 0)
    .sort((a, b) => rank(b.severity) - rank(a.severity) || a.name.localeCompare(b.name, 'en'))
  const least = level ?? SEVERITIES.find((each) => each === project.settings.auditLevel) ?? 'low'
  const ok = advisories.every(({ severity }) => rank(severity) < rank(least))
  const rows = advisories.map(({ severity, name, versions: own, title, url }) => [
    severity,
    `${name}@${own.join(', ')}`,
    title,
    url,
  ])
  if (json) console.log(JSON.stringify({ ok, audited: versions.size, advisories }))
  else
    console.log(
      [
        ...(rows.length > 0 ? [formatTable(rows)] : []),
        `Packages audited: ${versions.size}. Advisories: ${rows.length}.`,
      ].join('\n\n'),
    )
  return Number(!ok)
}
