// Keeps what was read from files, for as long as their stamps stay the same. Asking for a stamp takes a
// third of the time that opening and reading a small file does.
import { readFileSync } from 'node:fs'
import { type Decoder, putNumbers, putString, takeNumbers, takeString } from '../base/encoding.ts'
import { changedSince, isSameStamp, STAMP_SIZE, stampsOf } from '../base/files/stamps.ts'
import { readText } from '../base/files/text.ts'
import type { Profile } from '../base/profile.ts'
import { copyStamp, createStampTable, noteStamp, stampsIn, type TakeStamps } from './stamp-table.ts'
import type { Store } from './store.ts'

export interface FileCache {
  /** As `readText`. */
  read(file: string): string
  /** What `make` gives for the file. `name` tells apart the things that are made from one. */
  derive(name: string, file: string, make: (file: string) => string): string
  /** Whether two files have the same bytes. They are read only if one has changed since they were last compared. */
  isCopy(original: string, copy: string): boolean
  /** Hands over stamps that have just been taken, and says that no file will change during this build. */
  useStamps(paths: string[], stamps: Float64Array): void
  /** The stamps that files had at some time in this build. `take` is asked only for those not yet looked at. */
  stampsOf(files: string[], take: TakeStamps): Promise<Float64Array>
  save(take: TakeStamps): Promise<void>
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
  // A stamp from just before a read does as well as one from after it: a change in between makes it match nothing.
  let table = createStampTable()
  let staysTrue = false
  let stamping: Promise<unknown> | undefined
  const stamp = new Float64Array(STAMP_SIZE)

  function isAsStored(file: string, entry: Decoder): boolean {
    const known = staysTrue ? table.indexes.get(file) : undefined
    const index = known ?? noteStamp(table, file, stampsOf([file]), 0)
    return isSameStamp(table.stamps, index, takeNumbers(entry, stamp), 0)
  }

  function derive(name: string, file: string, make: (file: string) => string, longest = Infinity): string {
    if (!store.place) return make(file)
    const key = name + file
    const entry = store.get(key)
    if (entry && isAsStored(file, entry)) {
      profile?.count(name || 'files')
      return takeString(entry)!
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
      const originalStamp = stampsOf([original])
      const compare = (): string => String(readFileSync(original).equals(readFileSync(copy)))
      const isSettled = !changedSince(originalStamp, Date.now())
      return (isSettled ? derive(`copies\0${originalStamp}`, copy, compare) : compare()) === 'true'
    },
    useStamps(paths, taken) {
      paths.forEach((path, index) => noteStamp(table, path, taken, index))
      staysTrue = true
    },
    stampsOf: (files, take) => (stamping = stampsIn(table, files, take)),
    async save(take) {
      const read = fresh
      fresh = []
      await stamping
      const stamps = await stampsIn(
        table,
        read.map(({ file }) => file),
        take,
      )
      // In a long life, a stamp must not outlast the build that took it.
      if (!staysTrue) table = createStampTable()
      read.forEach(({ key, text, readAt }, index) => {
        copyStamp(stamps, index, stamp, 0)
        if (changedSince(stamp, readAt)) return
        store.set(key, (encoder) => {
          putNumbers(encoder, stamps, index * STAMP_SIZE, STAMP_SIZE)
          putString(encoder, text)
        })
      })
      store.save()
    },
  }
}
