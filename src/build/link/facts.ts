// Reads modules' facts, and notes which. A watched build keeps its link while those stay the same.
import type { Facts } from '../../compile/summary/facts.ts'
import type { Summary } from '../../compile/summary/summary.ts'
import type { Node } from './nodes.ts'

type Table = Exclude<keyof Facts, 'commonJs'>

const parsed = new WeakMap<Summary, Facts>()

function factsOf(summary: Summary): Facts {
  let facts = parsed.get(summary)
  if (!facts) parsed.set(summary, (facts = JSON.parse(summary.facts) as Facts))
  return facts
}

export function factOf<Name extends Table>(
  node: Node,
  table: Name,
  index: number,
): NonNullable<Facts[Name]>[number] | undefined {
  ;(node.consulted ??= []).push(table, index)
  return factsOf(node.summary)[table]?.[index] as NonNullable<Facts[Name]>[number] | undefined
}

export function commonJsFactsOf({ summary }: Pick<Node, 'summary'>): Facts['commonJs'] {
  return summary.format === 'cjs' ? factsOf(summary).commonJs : undefined
}

/** Whether another version of a node's module would have given the linker the same answers. */
export function hasSameFacts({ summary, consulted = [] }: Node, other: Summary): boolean {
  if (summary.facts === other.facts) return true
  const answersIn = (facts: Facts): string => {
    const answers: unknown[] = [facts.commonJs]
    for (let at = 0; at < consulted.length; at += 2)
      answers.push(facts[consulted[at] as Table]?.[consulted[at + 1] as number])
    return JSON.stringify(answers)
  }
  return answersIn(factsOf(summary)) === answersIn(factsOf(other))
}
