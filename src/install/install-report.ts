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

/** Who needs a package, and who needs those, up to the project: a line each, indented by depth. */
export function describeDependents(node: Arborist.Node): string[] {
  const lines = [`${label(node)}  ${node.location}`]
  const shown = new Set([node])

  function climb(needed: Arborist.Node, indent: string): void {
    for (const { from, name, spec, type } of edgesInto(needed)) {
      if (!from) continue
      const wants = `needs ${name}@${spec}${type === 'prod' ? '' : ` (${type})`}`
      if (from.isProjectRoot) lines.push(`${indent}package.json ${wants}`)
      else if (from.isWorkspace) lines.push(`${indent}${from.location}/package.json ${wants}`)
      else if (shown.has(from)) lines.push(`${indent}${label(from)} ${wants}, see above`)
      else {
        shown.add(from)
        lines.push(`${indent}${label(from)} ${wants}`)
        climb(from, `${indent}  `)
      }
    }
  }
  climb(node, '  ')
  return lines.length > 1 ? lines : [...lines, '  Nothing needs it; `volt install` removes it']
}

/** A linked folder is needed through its links. */
function edgesInto(node: Arborist.Node): Arborist.Edge[] {
  const edges = [node, ...node.linksIn].flatMap(({ edgesIn }) => [...edgesIn])
  return edges.sort((a, b) => (a.from?.location ?? '').localeCompare(b.from?.location ?? '', 'en'))
}
