// Turns what is wrong with a config's values into errors that point into the config file.
import type { Expression, ObjectExpression, Span } from 'oxc-parser'
import { errorOf, VoltError } from '../base/diagnostics/diagnostic.ts'
import { locateOffset } from '../base/diagnostics/location.ts'
import { readTextIfPresent } from '../base/files/text.ts'
import type { ConfigProblem } from './checks.ts'

export async function configError(problems: ConfigProblem[], file: string | undefined): Promise<VoltError> {
  const text = file && readTextIfPresent(file)
  const objects = text ? await objectLiterals(file, text) : []
  return new VoltError(
    problems.map((problem) => {
      const matches = objects.map((object) => follow(object, problem, 0))
      const { span } = matches.reduce((best, match) => (match.depth > best.depth ? match : best), {
        depth: 0,
      })
      const place = text && span ? { location: locateOffset(file, text, span.start, span.end) } : { file }
      return errorOf('bad-config', problem.message, { ...place, notes: problem.notes })
    }),
  )
}

/** Outermost first. A config may be built anywhere in its file, so each is a candidate. */
async function objectLiterals(file: string, text: string): Promise<ObjectExpression[]> {
  const { parseSync } = await import('oxc-parser')
  const objects: ObjectExpression[] = []
  const queue: unknown[] = [parseSync(file, text).program.body.toReversed()]
  for (const node of queue) {
    if (typeof node !== 'object' || node === null) continue
    if ('type' in node && node.type === 'ObjectExpression') objects.push(node as ObjectExpression)
    queue.push(...Object.values(node))
  }
  return objects
}

/** Follows the problem's path through literals for as long as it can. */
function follow(node: Expression, problem: ConfigProblem, depth: number): { depth: number; span?: Span } {
  if (depth === problem.path.length) return { depth, span: node }
  const key = problem.path[depth]
  if (node.type === 'ArrayExpression' && typeof key === 'number') {
    const isPlain = node.elements.every((element) => element?.type !== 'SpreadElement')
    if (isPlain && node.elements[key]) return follow(node.elements[key] as Expression, problem, depth + 1)
  }
  for (const property of node.type === 'ObjectExpression' ? node.properties : []) {
    if (property.type !== 'Property') continue
    const name =
      property.key.type === 'Literal' ? property.key.value : 'name' in property.key && property.key.name
    if (name !== key) continue
    if (problem.isKey && depth === problem.path.length - 1) return { depth: depth + 1, span: property.key }
    return follow(property.value, problem, depth + 1)
  }
  return { depth, span: depth > 0 ? node : undefined }
}
