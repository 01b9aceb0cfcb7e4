// A pack is a list of factories under a URL that names its contents, so the browser keeps it for good.
// A page is made of the packs that exist wherever those serve, and of a small new one for the rest:
// after an edit, a reload fetches the edited modules and nothing else.
import { isInPackage } from '../../base/files/paths.ts'
import { hashOf } from '../../base/hash.ts'
import type { Factory } from '../dev-module.ts'
import type { StoredPacks } from './stored-packs.ts'

export interface Pack {
  hash: string
  factories: Factory[]
  /** An ES module, whose default export is the `Pack` of client/dev/protocol.ts. */
  script: Buffer
}

export interface PackStore {
  get(hash: string): Pack | undefined
  create(factories: Factory[]): Pack
  /** Packs that hold all the factories, apart from any in the packs that the page says it has. */
  cover(factories: Factory[], loaded: string[]): Pack[]
}

const EXPORT = 'export default '
const HASH_LENGTH = 12
/** With two new packs, the client, the entry, its styles and the page, this keeps within ten requests. */
const MOST_REUSED = 4
/** Smaller packs are merged rather than reused, or each edit would add a request. */
const SMALLEST_REUSED = 32_000
/** The browser parses each pack on a thread of its own, so a large app gets several. */
const SPLIT_SIZE = 3_000_000
const MOST_APP_PACKS = 3
/** Packs that no page has asked for lately go once they outweigh the largest page by this much. */
const SPARE_SIZE = 4_000_000
const MOST_KEPT = 500

/** All of a definition up to its function, which starts on the line after it. */
export function leadOf({ header, snapshot, revision, scriptRevision }: Factory): string {
  const style = snapshot.style
  const revisions =
    revision === 0 ? '' : `,revision:${revision}${scriptRevision ? `,scriptRevision:${scriptRevision}` : ''}`
  return `\n{${header}${revisions}${style === undefined ? '' : `,style:${JSON.stringify(style)}`},run:\n`
}

/** An estimate, which needs nothing printed. */
function sizeOf({ header, snapshot: { compiled, style } }: Factory): number {
  return header.length + compiled.summary.code.length + (style?.length ?? 0)
}

function totalSize(factories: Factory[]): number {
  return factories.reduce((total, factory) => total + sizeOf(factory), 0)
}

function printPack(factories: Factory[]): Pick<Pack, 'hash' | 'script'> {
  const blank = '-'.repeat(HASH_LENGTH)
  const parts = [`${EXPORT}({hash:"${blank}",definitions:[`]
  for (const factory of factories) parts.push(leadOf(factory), factory.body(), '},')
  parts.push(`\n]})\n//# sourceMappingURL=${blank}.js.map\n`)
  // A pack may be many megabytes, so the hash is written into it rather than joined to it.
  const script = Buffer.from(parts.join(''))
  const hash = hashOf(script).slice(0, HASH_LENGTH)
  for (const at of [script.indexOf(blank), script.lastIndexOf(blank)]) script.write(hash, at)
  return { hash, script }
}

/** The pack as an expression with the same lines, for the socket. */
export function expressionOf({ script }: Pack): string {
  return script.toString('utf8', EXPORT.length, script.lastIndexOf('\n//#'))
}

export function packPath({ hash }: Pick<Pack, 'hash'>): string {
  return `/@volt/pack/${hash}.js`
}

/** Packages go apart from the app, so that their pack's URL outlasts edits and restarts. */
function group(factories: Factory[]): Factory[][] {
  const sorted = factories.toSorted((a, b) => (a.module.path < b.module.path ? -1 : 1))
  const app = sorted.filter(({ module }) => !isInPackage(module.id))
  const count = Math.min(Math.ceil(totalSize(app) / SPLIT_SIZE), MOST_APP_PACKS)
  const length = Math.ceil(app.length / count)
  const parts = Array.from({ length: count }, (_, index) => app.slice(index * length, (index + 1) * length))
  return [sorted.filter(({ module }) => isInPackage(module.id)), ...parts].filter((part) => part.length > 0)
}

export function createPackStore(stored: StoredPacks): PackStore {
  /** The one used longest ago comes first. */
  const packs = new Map<string, Pack>()
  let size = 0
  let largestPage = 0

  function get(hash: string): Pack | undefined {
    const pack = packs.get(hash)
    if (pack && packs.delete(hash)) packs.set(hash, pack)
    return pack
  }

  function create(factories: Factory[]): Pack {
    const pack = { factories, ...stored.recall(factories, () => printPack(factories)) }
    if (get(pack.hash)) return packs.get(pack.hash)!
    for (const old of packs.values()) {
      if (size <= 4 * largestPage + SPARE_SIZE && packs.size < MOST_KEPT) break
      packs.delete(old.hash)
      size -= old.script.length
    }
    packs.set(pack.hash, pack)
    size += pack.script.length
    return pack
  }

  function cover(factories: Factory[], loaded: string[]): Pack[] {
    const missing = new Set(factories)
    const take = (pack: Pack | undefined): void =>
      pack?.factories.forEach((factory) => missing.delete(factory))
    for (const hash of loaded) take(get(hash))

    const reused: Pack[] = []
    const candidates = [...packs.values()].filter(({ script }) => script.length >= SMALLEST_REUSED)
    for (const pack of candidates.sort((a, b) => b.script.length - a.script.length)) {
      if (reused.length === MOST_REUSED || missing.size === 0) break
      const useful = totalSize(pack.factories.filter((factory) => missing.has(factory)))
      if (useful * 2 < totalSize(pack.factories)) continue
      reused.push(get(pack.hash)!)
      take(pack)
    }
    const covering = [...reused, ...group([...missing]).map(create)]
    largestPage = Math.max(
      largestPage,
      covering.reduce((total, { script }) => total + script.length, 0),
    )
    return covering
  }

  return { get, create, cover }
}
