// Keeps what `load` and `transform` hooks made of a module, where they all declare what they depend on.
// An entry is checked by contents, never by time, so it holds in another checkout too.
import { readFileSync } from 'node:fs'
import { putString, takeString } from '../base/encoding.ts'
import { isFileId, portableId, relativePath, withoutQuery } from '../base/files/paths.ts'
import { changedSince, stampsOf, statOf } from '../base/files/stamps.ts'
import { hashOf } from '../base/hash.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import type { MaybePromise } from '../pipeline/plugin.ts'
import type { Source } from '../pipeline/source.ts'
import { expandGlob } from './globs.ts'
import type { Store } from './store.ts'

export interface SourceCache {
  /** As `pipeline.load`. */
  load(id: string): MaybePromise<Source>
  save(): Promise<void>
}

/** Stands for the project's folder in an entry. JSON never holds it raw. */
const PROJECT = '\0'

/** Without a hook's work there is nothing to save: reading the file is as quick as reading the cache. */
function isWorthKeeping(source: Source): boolean {
  const { code, original, map, style, watchGlobs } = source
  const wasWorkedOn =
    map !== undefined ||
    style !== undefined ||
    watchGlobs.length > 0 ||
    (code !== original && !code.startsWith(original))
  return (
    wasWorkedOn &&
    source.cacheable &&
    source.emitted.every((file) => file.type !== 'asset' || !(file.source instanceof Uint8Array))
  )
}

/** The files that a source was made from. */
async function inputsOf(
  { config }: Pipeline,
  { id, watchFiles, watchGlobs }: Source,
): Promise<{ read: string[]; listed: string[] }> {
  const read = isFileId(id) ? [withoutQuery(id), ...watchFiles] : [...watchFiles]
  const listed: string[] = []
  for (const glob of watchGlobs)
    for (const file of await expandGlob(config, glob)) (glob.contents ? read : listed).push(file)
  return { read, listed }
}

function contentHashOf(file: string): string {
  try {
    return hashOf(readFileSync(file))
  } catch {
    return 'unreadable'
  }
}

export function createSourceCache(pipeline: Pipeline, store: Store): SourceCache {
  const { projectDir } = pipeline.config
  const escapedDir = JSON.stringify(projectDir).slice(1, -1)
  const fresh = new Map<string, { source: Source; loadedAt: number }>()
  const asked = new Set<string>()
  /** Many sources depend on the same few files, such as their compiler's package.json. */
  const hashes = new Map<string, { ctime: number | undefined; hash: string }>()

  function hashOfFile(file: string): string {
    const ctime = statOf(file)?.ctimeMs
    if (!hashes.has(file) || hashes.get(file)!.ctime !== ctime)
      hashes.set(file, { ctime, hash: contentHashOf(file) })
    return hashes.get(file)!.hash
  }

  function digestOf({ read, listed }: { read: string[]; listed: string[] }): string {
    return hashOf(
      ...[...read, ...listed].map((file) => relativePath(projectDir, file)),
      ...read.map(hashOfFile),
    )
  }

  function loadAfresh(id: string): MaybePromise<Source> {
    const loadedAt = Date.now()
    const keep = (source: Source): Source => {
      if (isWorthKeeping(source)) fresh.set(id, { source, loadedAt })
      return source
    }
    const source = pipeline.load(id)
    return source instanceof Promise ? source.then(keep) : keep(source)
  }

  async function stillHolds(source: Source, digest: string): Promise<boolean> {
    if (digestOf(await inputsOf(pipeline, source)) !== digest) return false
    for (const { specifier, importer, kind, id } of source.lookups ?? []) {
      if ((await pipeline.resolve(specifier, importer, kind))?.id !== id) return false
    }
    return true
  }

  return {
    load(id) {
      const entry = store.get(portableId(projectDir, id))
      // A module is loaded again only because something changed.
      if (!entry || asked.has(id)) return loadAfresh(id)
      asked.add(id)
      const digest = takeString(entry)!
      const source = JSON.parse(takeString(entry)!.replaceAll(PROJECT, escapedDir)) as Source
      if (source.id !== id) return loadAfresh(id)
      return stillHolds(source, digest).then((holds) => (holds ? source : loadAfresh(id)))
    },
    async save() {
      for (const [id, { source, loadedAt }] of fresh) {
        fresh.delete(id)
        const inputs = await inputsOf(pipeline, source)
        const changed = changedSince(stampsOf([...inputs.read, ...inputs.listed]), loadedAt)
        // Where the user's own text names the folder, moving the project must not rewrite that.
        if (changed || source.original.includes(projectDir)) continue
        const [digest, json] = [digestOf(inputs), JSON.stringify(source).replaceAll(escapedDir, PROJECT)]
        store.set(portableId(projectDir, id), (encoder) => {
          putString(encoder, digest)
          putString(encoder, json)
        })
      }
      store.save()
    },
  }
}
