// Keeps what was read from files, for as long as their stamps stay the same. Asking for a stamp takes a
// third of the time that opening and reading a small file does.
import { readFileSync } from 'node:fs'
import { putNumbers, putString, takeNumbers, takeString } from '../base/encoding.ts'
import { changedSince, isSameStamp, STAMP_SIZE, stampsOf } from '../base/files/stamps.ts'
import { readText } from '../base/files/text.ts'
import type { Profile } from '../base/profile.ts'
import type { Store } from './store.ts'

export interface FileCache {
  /** As `readText`. */
  read(file: string): string
  /** What `make` gives for the file. `name` tells apart the things that are made from one. */
  derive(name: string, file: string, make: (file: string) => string): string
  /** Whether two files have the same bytes. They are read only if one has changed since they were last compared. */
  isCopy(original: string, copy: string): boolean
  /** Hands over stamps that have just been taken, so that this build need not take them again. */
  useStamps(paths: string[], stamps: Float64Array): void
  /** The stamp that a file had when its text came from the cache. */
  stampOf(file: string): Float64Array | undefined
  /** `takeStamps` may do its work on another thread. */
  save(takeStamps: (paths: string[]) => Promise<Float64Array>): Promise<void>
}

/** A larger text is read as quickly from its own file as from the cache. */
const LONGEST_TEXT = 16_384

interface Fresh {
  key: string
  file: string
  text: string
  readAt: number
}

export function createFileCache(store: Store, profile: Profile | undefined): FileCache {
  let fresh: Fresh[] = []
  const stamps = new Map<string, Float64Array>()
  const given = { indexes: new Map<string, number>(), stamps: new Float64Array() as Float64Array }
  const stored = new Float64Array(STAMP_SIZE)

  function stampNow(file: string): Float64Array {
    const index = given.indexes.get(file)
    return index === undefined
      ? stampsOf([file])
      : given.stamps.subarray(index * STAMP_SIZE, (index + 1) * STAMP_SIZE)
  }

  function derive(name: string, file: string, make: (file: string) => string, longest = Infinity): string {
    if (!store.place) return make(file)
    const key = name + file
    const entry = store.get(key)
    const stamp = entry && stampNow(file)
    if (stamp && isSameStamp(stamp, 0, takeNumbers(entry, stored), 0)) {
      stamps.set(file, stamp)
      profile?.count(name || 'files')
      return takeString(entry!)!
    }
    const readAt = Date.now()
    const text = make(file)
    profile?.count(name || 'files', text.length > longest ? 'large' : entry ? 'changed' : 'new')
    if (text.length <= longest) fresh.push({ key, file, text, readAt })
    return text
  }

  return {
    read: (file) => derive('', file, readText, LONGEST_TEXT),
    derive,
    isCopy(original, copy) {
      const stamp = stampsOf([original])
      const compare = (): string => String(readFileSync(original).equals(readFileSync(copy)))
      const isSettled = !changedSince(stamp, Date.now())
      return (isSettled ? derive(`copies\0${stamp}`, copy, compare) : compare()) === 'true'
    },
    useStamps(paths, taken) {
      paths.forEach((path, index) => given.indexes.set(path, index))
      given.stamps = taken
    },
    stampOf: (file) => stamps.get(file),
    async save(takeStamps) {
      const read = fresh
      fresh = []
      const taken = await takeStamps(read.map(({ file }) => file))
      read.forEach(({ key, text, readAt }, index) => {
        const stamp = taken.subarray(index * STAMP_SIZE, (index + 1) * STAMP_SIZE)
        if (changedSince(stamp, readAt)) return
        store.set(key, (encoder) => {
          putNumbers(encoder, stamp)
          putString(encoder, text)
        })
      })
      store.save()
    },
  }
}
