// Opens the stores of the disk cache. Each is named after all that its entries have in common, so a
// cache from another Volt or for other options is never looked into.
import { hashOf } from '../base/hash.ts'
import type { Config } from '../config/config.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import { configDigest, voltDigest } from './keys.ts'
import { createSourceCache, type SourceCache } from './sources.ts'
import { openStore, type Store } from './store.ts'

const NO_STORE: Store = { get: () => undefined, set() {}, forget() {}, save() {} }

/** What no `load` or `transform` hook has any use for. */
const OUTPUT_KEYS: (keyof Config)[] = [
  'chunks',
  'fileNames',
  'budgets',
  'keep',
  'compress',
  'banner',
  'footer',
  'manifest',
]

export async function openCache(
  { cache, cacheDir }: Config,
  kind: 'modules' | 'sources' | 'chunks',
  common: unknown,
): Promise<Store> {
  return cache
    ? openStore(cacheDir, `${kind}-${hashOf(await voltDigest(), JSON.stringify(common)).slice(0, 16)}`)
    : NO_STORE
}

export async function openSourceCache(pipeline: Pipeline): Promise<SourceCache> {
  const { config } = pipeline
  const digest = config.cache ? configDigest(config, OUTPUT_KEYS) : undefined
  if (digest === undefined) return { load: pipeline.load, save: () => Promise.resolve() }
  // A hook's filter decides whether it runs at all, so a changed filter has to show.
  const filters = config.plugins.map(({ load, transform }) =>
    [load, transform].map((hook) => (typeof hook === 'object' ? hook?.filter : typeof hook)),
  )
  const common = [
    digest,
    JSON.stringify(filters, (_, value: unknown) => (value instanceof RegExp ? String(value) : value)),
  ]
  return createSourceCache(pipeline, await openCache(config, 'sources', common))
}
