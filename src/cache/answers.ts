// Keeps the resolver's answers from one process to the next, for as long as all that it looked at is unchanged.
import { putNumbers, putString, takeNumbers, takeString } from '../base/encoding.ts'
import { relativePath } from '../base/files/paths.ts'
import { changedSince, STAMP_SIZE } from '../base/files/stamps.ts'
import type { Profile } from '../base/profile.ts'
import type { Config } from '../config/config.ts'
import type { Resolver } from '../resolve/resolution.ts'
import { type DiskState, findChangedPath, takeDiskState } from './disk-state.ts'
import type { Store } from './store.ts'

export interface AnswerCache {
  /** Hands the resolver what it answered last time, if that still holds. */
  restore(): void
  save(): void
}

const KEY = 'answers'

export function createAnswerCache(
  config: Config,
  resolver: Resolver,
  store: Store,
  profile: Profile | undefined,
): AnswerCache {
  function restore(): string | undefined {
    const entry = store.get(KEY)
    if (!entry) return 'new'
    const { paths, listings } = JSON.parse(takeString(entry)!) as DiskState
    const changed = findChangedPath(config, {
      paths,
      listings,
      stamps: takeNumbers(entry, new Float64Array(paths.length * STAMP_SIZE)),
    })
    if (changed) return `${relativePath(config.projectDir, changed) || '.'} changed`
    resolver.restore({ ...JSON.parse(takeString(entry)!), lookups: paths })
    return undefined
  }

  return {
    restore() {
      const obstacle = store.place ? restore() : 'the cache is off'
      profile?.count('resolved imports', obstacle)
    },
    save() {
      const taken = store.place && resolver.takeAnswers()
      if (!taken) return
      const { lookups, ...answers } = taken.answers
      const { stamps, ...state } = takeDiskState(config, lookups)
      if (changedSince(stamps, taken.since)) return
      store.set(KEY, (encoder) => {
        putString(encoder, JSON.stringify(state))
        putNumbers(encoder, stamps)
        putString(encoder, JSON.stringify(answers))
      })
      store.save(true)
    },
  }
}
