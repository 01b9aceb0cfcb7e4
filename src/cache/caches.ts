// Opens the stores of the disk cache. Each is named after all that its entries have in common, so a
// cache from another Volt or for other options is never looked into.
import { hashOf } from '../base/hash.ts'
import type { Profile } from '../base/profile.ts'
import type { Config } from '../config/config.ts'
import type { Resolver } from '../resolve/resolution.ts'
import { createAnswerCache } from './answers.ts'
import { createFileCache, type FileCache } from './files.ts'
import { configDigest, describeSettings, voltDigest } from './keys.ts'
import { createResults, type Results } from './results.ts'
import type { TakeStamps } from './stamp-table.ts'
import { openStore, type Store } from './store.ts'

/** What a pipeline keeps on the disk. */
export interface Caches {
  results: Results
  files: FileCache
  /** A digest of all that the user's cacheable plugins may depend on. Nothing where that cannot be seen. */
  pluginDigest(): string | undefined
  save(takeStamps: TakeStamps): Promise<void>
}

export const NO_STORE: Store = { get: () => undefined, set() {}, forget() {}, save() {} }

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
  'integrity',
]

/** Nor do Volt's own hooks read these. What they resolve is checked by resolving it again. */
const OTHER_KEYS: (keyof Config)[] = [
  'define',
  'env',
  'entries',
  'entryGlobs',
  'external',
  'configDependencies',
  'plugins',
  'server',
  'watch',
  'position',
  'format',
  'scriptExtension',
  'globalName',
  'preserveModules',
]

export async function openCache(
  { cache, cacheDir }: Config,
  kind: 'modules' | 'results' | 'files' | 'answers' | 'chunks' | 'packs',
  common: unknown,
): Promise<Store> {
  return cache
    ? openStore(cacheDir, `${kind}-${hashOf(await voltDigest(), JSON.stringify(common)).slice(0, 16)}`)
    : NO_STORE
}

export async function openCaches(
  config: Config,
  resolver: Resolver,
  profile: Profile | undefined,
): Promise<Caches> {
  const { projectDir } = config
  const settings = describeSettings(config, [...OUTPUT_KEYS, ...OTHER_KEYS])
  const [resultStore, fileStore, answerStore] = await Promise.all([
    // The frameworks' compilers choose their own build by NODE_ENV.
    settings ? openCache(config, 'results', [settings, process.env.NODE_ENV]) : NO_STORE,
    openCache(config, 'files', projectDir),
    settings ? openCache(config, 'answers', [projectDir, settings]) : NO_STORE,
  ])
  const files = createFileCache(fileStore, profile)
  const answers = createAnswerCache(config, resolver, answerStore, profile)
  answers.restore()
  let digest: { value: string | undefined } | undefined
  return {
    results: createResults(config, resultStore, files, profile),
    files,
    pluginDigest: () => (digest ??= { value: configDigest(config, OUTPUT_KEYS) }).value,
    async save(takeStamps) {
      // This looks at folders, which writing the cache may change.
      answers.save()
      await files.save(takeStamps)
      resultStore.save()
    },
  }
}
