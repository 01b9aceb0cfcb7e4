// Keeps the last result of each step that a module goes through, such as Vue's compiler or Sass.
// An entry is checked by contents, never by time, so it holds in another checkout too.
import { readFileSync } from 'node:fs'
import { posix } from 'node:path'
import { putString, takeString } from '../base/encoding.ts'
import { portableId, relativePath } from '../base/files/paths.ts'
import { isAfter, statOf } from '../base/files/stamps.ts'
import { hashOf, quickHashOf } from '../base/hash.ts'
import { andThen } from '../base/maybe-promise.ts'
import type { Profile } from '../base/profile.ts'
import { type Config, isLongLived } from '../config/config.ts'
import type { WatchedGlob } from '../pipeline/source.ts'
import type { FileCache } from './files.ts'
import { expandGlob } from './globs.ts'
import type { Store } from './store.ts'

export interface StoredResult<Value = unknown, Call = unknown> {
  /** Of the step's input. */
  digest: string
  /** What it asked of its context. */
  calls: Call[]
  value: Value
}

export interface Fingerprint {
  digest: string
  changedAt: number
}

export interface Results {
  get(id: string, name: string): StoredResult | undefined
  set(id: string, name: string, result: StoredResult): void
  /** Drops what is held in memory for a module that is gone. */
  forget(id: string): void
  /** With `isPortable`, the texts may name the project's folder, and the digest is the same wherever that lies. */
  digestOf(texts: string[], isPortable?: boolean): string
  ofFile(file: string): Fingerprint
  ofGlob(glob: WatchedGlob): Promise<Fingerprint>
  /** For the profile. `reason` says why a step ran. */
  count(name: string, reason?: string): void
}

/** Stands for the project's folder in an entry. JSON never holds it raw. */
const PROJECT = '\0'

const MISSING: Fingerprint = { digest: '', changedAt: 0 }

export function createResults(
  config: Config,
  store: Store,
  fileCache: FileCache,
  profile: Profile | undefined,
): Results {
  const { projectDir } = config
  const escapedDir = JSON.stringify(projectDir).slice(1, -1)
  const latest = new Map<string, Map<string, StoredResult>>()
  /** Many results depend on the same few files, such as their compiler's package.json. */
  const files = new Map<string, Fingerprint>()
  const keyOf = (id: string, name: string): string =>
    `${portableId(projectDir, id)} ${name}`.replaceAll(projectDir, PROJECT)

  function hold(id: string, name: string, result: StoredResult): StoredResult {
    if (!latest.get(id)?.set(name, result)) latest.set(id, new Map([[name, result]]))
    return result
  }

  /** Where the user's own text names the folder, a result must not move with the project, which would rewrite that. */
  function tiedToPlace(contents: string | Buffer): string {
    return contents.includes(projectDir) ? projectDir : ''
  }

  function contentDigestOf(file: string): string {
    try {
      const bytes = readFileSync(file)
      return hashOf(bytes, tiedToPlace(bytes))
    } catch {
      return 'unreadable'
    }
  }

  function ofFile(file: string): Fingerprint {
    const known = files.get(file)
    // One build takes the disk as it first finds it.
    if (known && !isLongLived(config)) return known
    const changedAt = statOf(file)?.ctimeMs
    const isKnown = known !== undefined && known.changedAt === changedAt && !isAfter(changedAt, Date.now())
    files.set(
      file,
      changedAt === undefined
        ? MISSING
        : isKnown
          ? known
          : { changedAt, digest: fileCache.derive('files that steps read', file, contentDigestOf) },
    )
    return files.get(file)!
  }

  return {
    get(id, name) {
      const held = latest.get(id)?.get(name)
      const entry = held ? undefined : store.get(keyOf(id, name))
      return entry ? hold(id, name, JSON.parse(takeString(entry)!.replaceAll(PROJECT, escapedDir))) : held
    },
    set(id, name, result) {
      hold(id, name, result)
      store.set(keyOf(id, name), (encoder) =>
        putString(encoder, JSON.stringify(result).replaceAll(escapedDir, PROJECT)),
      )
    },
    forget(id) {
      for (const name of latest.get(id)?.keys() ?? []) store.forget(keyOf(id, name))
      latest.delete(id)
    },
    digestOf(texts, isPortable) {
      const text = texts.join('\0')
      return quickHashOf(isPortable ? text.replaceAll(escapedDir, PROJECT) : text + tiedToPlace(text))
    },
    ofFile,
    async ofGlob(glob) {
      const matches = await expandGlob(config, glob)
      const read = glob.contents ? matches.map(ofFile) : []
      // A file that comes or goes changes its folder.
      const folders = [...new Set([glob.base, ...matches.map((file) => posix.dirname(file))])]
      const times = [
        ...read.map(({ changedAt }) => changedAt),
        ...folders.map((folder) => statOf(folder)?.ctimeMs ?? 0),
      ]
      return {
        digest: hashOf(
          matches.map((file) => relativePath(projectDir, file)).join('\0'),
          read.map(({ digest }) => digest).join(),
        ),
        changedAt: times.reduce((last, time) => Math.max(last, time), 0),
      }
    },
    count: (name, reason) => profile?.count(name, reason),
  }
}

/** For a step that depends on its key alone. It gives a promise only if `work` does. */
export function pureResult<Result>(
  results: Results,
  { id, name, key }: { id: string; name: string; key: string[] },
  work: () => Result,
): Result | Awaited<Result> {
  const digest = results.digestOf(key)
  const last = results.get(id, name)
  results.count(name, last?.digest === digest ? undefined : last ? 'its input changed' : 'new')
  if (last?.digest === digest) return last.value as Awaited<Result>
  return andThen(work(), (value) => {
    results.set(id, name, { digest, calls: [], value })
    return value
  }) as Result
}
