// A registry's packages are published for good and can be audited. A git branch or a URL is neither, so a
// dependency may not bring one in unless the project says so.
import type Arborist from '@npmcli/arborist'
import npa from 'npm-package-arg'
import { type Diagnostic, errorOf, VoltError } from '../base/diagnostics/diagnostic.ts'
import { isObject } from '../base/files/json.ts'
import type { PackageProject } from './package-project.ts'

/** Where nothing is allowed, Arborist can refuse before it fetches anything. It knows no exceptions by name. */
export function urlDependencySettings({ packageFile, settings }: PackageProject): Record<string, string> {
  const policy = packageFile?.allowUrlDependencies.length || hasUrl(packageFile?.overrides) ? 'all' : 'root'
  const strictest = (own: unknown): string => (own === 'none' || own === 'root' ? own : policy)
  return { allowGit: strictest(settings.allowGit), allowRemote: strictest(settings.allowRemote) }
}

/** Covers what that refusal cannot: the exceptions, and packages that come from the lockfile. */
export function checkUrlDependencies(tree: Arborist.Node, { packageFile }: PackageProject): void {
  const refusals: Diagnostic[] = []
  for (const node of tree.inventory.values()) {
    if (isOwn(node)) continue
    for (const edge of node.edgesOut.values()) {
      // What differs from the package's own spec comes from the project's `overrides`.
      const { name, spec, rawSpec, to } = edge as Arborist.Edge & { rawSpec: string }
      if (!to || !isUrl(spec) || spec !== rawSpec || packageFile?.allowUrlDependencies.includes(name))
        continue
      if (to.inBundle || [...to.edgesIn].some(({ from, spec }) => from && isOwn(from) && isUrl(spec)))
        continue
      refusals.push(urlDependencyRefusal(node.name, `${name}@${spec}`))
    }
  }
  if (refusals.length > 0) throw new VoltError(refusals)
}

export function urlDependencyRefusal(dependent: string, spec: string): Diagnostic {
  const allow = JSON.stringify(npa(spec).name)
  return errorOf('url-dependency', `${dependent} depends on ${spec}, which is not from a registry`, {
    notes: [`If you trust it, add to package.json: "volt": { "allowUrlDependencies": [${allow}] }`],
  })
}

function hasUrl(overrides: unknown): boolean {
  return isObject(overrides)
    ? Object.values(overrides).some(hasUrl)
    : typeof overrides === 'string' && isUrl(overrides)
}

function isOwn(node: Arborist.Node): boolean {
  return node.isProjectRoot || node.isWorkspace
}

function isUrl(spec: string): boolean {
  try {
    return ['git', 'remote'].includes(npa.resolve('package', spec).type)
  } catch {
    return false // Arborist reports a spec that cannot be parsed, unless it is optional.
  }
}
