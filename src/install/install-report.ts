import { existsSync } from 'node:fs'
import type Arborist from '@npmcli/arborist'

/** What an installation did: the project's own dependencies by name, the rest as counts. */
export function describeChanges(diff: Arborist.Diff | null, requested: Arborist.Node[]): string[] {
  const lines = new Set(requested.map((node) => `+ ${label(node)}`))
  const counts = { ADD: 0, CHANGE: 0, REMOVE: 0 }
  const pending = [...(diff?.children ?? [])]
  for (const { action, actual, ideal, children } of pending) {
    pending.push(...children)
    if (!action || (action !== 'REMOVE' && !ideal.parent)) continue
    counts[action]++
    if (action === 'REMOVE' || !isDirect(ideal)) continue
    if (action === 'ADD') lines.add(`+ ${label(ideal)}`)
    else if (!requested.includes(ideal)) lines.add(`~ ${label(actual)} -> ${ideal.version}`)
  }
  const totals = Object.entries({ added: counts.ADD, changed: counts.CHANGE, removed: counts.REMOVE })
    .filter(([, count]) => count > 0)
    .map(([verb, count]) => `${count} ${verb}`)
  return [
    ...[...lines].sort(),
    totals.length > 0 ? `Packages: ${totals.join(', ')}` : 'Packages are up to date',
  ]
}

export function describeSkippedScripts(tree: Arborist.Node): string[] {
  const names = [...tree.inventory.values()]
    .filter((node) => node.hasInstallScript && !node.isLink && existsSync(node.path))
    .map((node) => (node.isRoot ? 'this project' : label(node)))
  if (names.length === 0) return []
  return [`Volt never runs install scripts. These have one: ${[...new Set(names)].sort().join(', ')}`]
}

export function label(node: Arborist.Node): string {
  return node.version ? `${node.name}@${node.version}` : node.name
}

function isDirect(node: Arborist.Node): boolean {
  return [...node.edgesIn].some(({ from }) => from?.isProjectRoot || from?.isWorkspace)
}
