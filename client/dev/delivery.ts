import type { Definition, Delivery } from './protocol.ts'
import { define, definitions } from './registry.ts'
import { encodeId, isPage, urlOf } from './settings.ts'
import { noteAge } from './tab.ts'

/** It keeps the URL of a request short. Beyond it, some modules may be sent twice. */
const MOST_PACKS_NAMED = 200

const packs = new Set<string>()
const requestCounts = new Map<string, number>()

export class CompileError extends Error {}

/** Takes in the definitions, or throws the errors that came instead. */
export function receive(delivery: Delivery): void {
  if (isPage) noteAge(delivery)
  if (delivery.errors.length > 0) throw new CompileError(delivery.errors.map(({ text }) => text).join('\n\n'))
  for (const pack of delivery.packs) {
    if (packs.has(pack.hash)) continue
    packs.add(pack.hash)
    for (const definition of pack.definitions) define(definition)
  }
  delivery.externals.forEach((external, index) => {
    const value = delivery.values[index]
    const run = (_exports: unknown, module: { exports: unknown }): unknown => (module.exports = value())
    if (!definitions.has(external.id)) define({ ...external, run } as Definition)
  })
}

/** A `lazy` import gets all of the module's exports, and a `static` one those that are imported by name. */
export async function fetchDelivery(id: string, kind: 'lazy' | 'static' = 'lazy'): Promise<Delivery> {
  // The browser answers a second import of one URL from memory, even with a failure.
  const count = requestCounts.get(id) ?? 0
  requestCounts.set(id, count + 1)
  const have = [...packs].slice(0, MOST_PACKS_NAMED).join('.')
  const url = `${urlOf(`/@volt/${kind === 'lazy' ? 'load' : 'imports'}${encodeId(id)}`)}?have=${have}&try=${count}`
  const loaded: { default: Delivery } = await import(/* @vite-ignore */ url)
  return loaded.default
}
