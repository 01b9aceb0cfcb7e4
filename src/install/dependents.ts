import type Arborist from '@npmcli/arborist'
import { label } from './install-report.ts'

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
