// Text is rendered again only if its modules or its names changed, or a file that it mentions has moved.
import type { Placement } from '../link/chunk.ts'
import { type Memory, recall } from '../remember.ts'
import type { Locator } from './context.ts'

type Question = [method: keyof Locator, args: unknown[], answer: string | undefined]

interface Rendered<Value> {
  value: Value
  questions: Question[]
}

const memory: Memory = new WeakMap()

function ask(locator: Locator, method: keyof Locator, args: unknown[]): unknown {
  return (locator[method] as (...args: unknown[]) => unknown)(...args)
}

function recording(locator: Locator, questions: Question[]): Locator {
  const methods = Object.keys(locator) as (keyof Locator)[]
  const record = (method: keyof Locator, args: unknown[]): unknown => {
    const answer = ask(locator, method, args)
    questions.push([method, args, JSON.stringify(answer)])
    return answer
  }
  return Object.fromEntries(
    methods.map((method) => [method, (...args: unknown[]) => record(method, args)]),
  ) as unknown as Locator
}

/** `thing` lasts as long as its link does. `names` stands for all that `render` reads beside the link and the modules. */
export function renderOnce<Value>(
  thing: object,
  { placements, names, locator }: { placements: Placement[]; names: string; locator: Locator },
  render: (locator: Locator) => Value,
): Value {
  const inputs = [names, ...placements.map(({ node }) => node.module)]
  const last = recall<Rendered<Value>>(memory, thing, inputs)
  // Asking again also puts the assets that the text mentions into the bundle.
  if (
    last?.questions.every(([method, args, answer]) => JSON.stringify(ask(locator, method, args)) === answer)
  )
    return last.value
  const questions: Question[] = []
  const value = render(recording(locator, questions))
  memory.set(thing, { inputs, value: { value, questions } })
  return value
}
