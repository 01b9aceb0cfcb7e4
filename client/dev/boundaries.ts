// An update bubbles from the modules that changed through their importers, until each path meets a
// module that accepts it.
import { type Acceptance, hotStates } from './hot-context.ts'
import type { ImportedNames } from './protocol.ts'
import { dependenciesOf, instanceOf, instances, roots } from './registry.ts'
import { encodeId, urlOf } from './settings.ts'

export interface Spread {
  /** The modules to run again. */
  stale: Set<string>
  /** Whom to tell afterwards, with the id of the module that accepts. */
  accepting: Map<Acceptance, string>
  /** A path from a changed module to an entry on which nothing accepts. */
  unaccepted?: string[]
}

let importers: Map<string, string[]> | undefined

/** For when modules came or went, or their imports changed. */
export function forgetImporters(): void {
  importers = undefined
}

function importersOf(id: string): string[] {
  if (!importers) {
    importers = new Map()
    for (const [importer, { definition }] of instances) {
      for (const imported of [...dependenciesOf(definition), ...(definition.lazy ?? [])]) {
        if (importers.has(imported)) importers.get(imported)!.push(importer)
        else importers.set(imported, [importer])
      }
    }
  }
  return importers.get(id) ?? []
}

/** Nothing for a module that accepts its updates as a whole. */
function acceptedExportsOf(id: string): string[] | undefined {
  const own = hotStates.get(instanceOf(id))!.accepted.filter(({ ids }) => ids.includes(id))
  return own.every(({ exports }) => exports) ? own.flatMap(({ exports }) => exports!) : undefined
}

let questions = 0

/** `acceptExports` is rare, so the server is asked who imports what, and packs need not say. */
async function importersOfOthers(id: string, accepted: string[]): Promise<string[]> {
  const url = `${urlOf(`/@volt/imported${encodeId(id)}`)}?try=${questions++}`
  const { default: names }: { default: ImportedNames } = await import(/* @vite-ignore */ url)
  return importersOf(id).filter((importer) => !names[importer]?.every((name) => accepted.includes(name)))
}

/** Modules that `invalidated` themselves have run already, and pass the update on though they accept. */
export async function spreadUpdate(changed: string[], invalidated: string[]): Promise<Spread> {
  const spread: Spread = { stale: new Set(), accepting: new Map() }
  /** Each module reached, and the import of it through which that happened. */
  const reached = new Map<string, string | undefined>(
    [...changed, ...invalidated].map((id) => [id, undefined]),
  )

  function accepts(owner: string, id: string): boolean {
    const accepted = hotStates.get(instanceOf(owner))?.accepted.filter(({ ids }) => ids.includes(id)) ?? []
    for (const acceptance of accepted) spread.accepting.set(acceptance, owner)
    return accepted.length > 0
  }

  for (const id of reached.keys()) {
    if (!invalidated.includes(id)) spread.stale.add(id)
    const isBoundary = spread.stale.has(id) && accepts(id, id)
    if (!isBoundary && roots.get(id) === 'entry') {
      const path = [id]
      for (let from = reached.get(id); from !== undefined; from = reached.get(from)) path.unshift(from)
      return { ...spread, unaccepted: path }
    }
    // What has not run yet is held by no importer.
    if (instanceOf(id).status === 'new') continue
    // A boundary that threw took its importers with it, and they are to run after all.
    const exports = isBoundary ? acceptedExportsOf(id) : undefined
    if (isBoundary && !exports && !instanceOf(id).failure) continue
    const uncovered = exports ? await importersOfOthers(id, exports) : []
    for (const importer of importersOf(id)) {
      const isCovered = isBoundary && !instanceOf(importer).failure && !uncovered.includes(importer)
      if (importer === id || isCovered) continue
      if (!accepts(importer, id) && !reached.has(importer)) reached.set(importer, id)
    }
  }
  // A module that runs again takes the new imports by itself.
  for (const [acceptance, owner] of spread.accepting) {
    if (spread.stale.has(owner) && !acceptance.ids.includes(owner)) spread.accepting.delete(acceptance)
  }
  return spread
}

/** The modules on the page that no entry reaches any more. */
export function findOrphans(): string[] {
  const reached = new Set([...roots].filter(([, kind]) => kind === 'entry').map(([id]) => id))
  for (const id of reached) {
    const { definition } = instanceOf(id)
    for (const imported of dependenciesOf(definition)) reached.add(imported)
    for (const imported of definition.lazy ?? []) if (roots.has(imported)) reached.add(imported)
  }
  return [...instances.keys()].filter((id) => !reached.has(id))
}
