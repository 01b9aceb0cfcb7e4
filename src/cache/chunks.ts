// What is made of finished text: minified chunks, and the sizes of files when gzipped.
import type { Decoder, Encoder } from '../base/encoding.ts'
import type { Config } from '../config/config.ts'
import { openCache } from './caches.ts'

export interface ChunkCache {
  /** `place` says what the entry is for. What was last asked for there is let go, so a long life does not hoard. */
  get(key: string, place?: string): Decoder | undefined
  set(key: string, encode: (encoder: Encoder) => void): void
  save(): void
}

const opened = new WeakMap<Config, Promise<ChunkCache>>()

async function open(config: Config): Promise<ChunkCache> {
  const store = await openCache(config, 'chunks', [config.target, config.keepNames])
  const keys = new Map<string, string>()
  return {
    get(key, place) {
      if (place === undefined || !config.watch) return store.get(key)
      const last = keys.get(place)
      if (last !== undefined && last !== key) store.forget(last)
      keys.set(place, key)
      return store.get(key)
    },
    set: store.set,
    save: () => store.save(),
  }
}

export function chunkCacheOf(config: Config): Promise<ChunkCache> {
  if (!opened.has(config)) opened.set(config, open(config))
  return opened.get(config)!
}
