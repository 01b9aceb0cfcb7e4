// Keeps the large packs of packages from one run to the next. A warm start then prints none of their modules,
// and a page can name them at once, so that the browser compiles them while the server checks what has changed.
import { readFileSync } from 'node:fs'
import { crc32 } from 'node:zlib'
import { putString, takeText } from '../../base/encoding.ts'
import { isInPackage } from '../../base/files/paths.ts'
import { hashOf } from '../../base/hash.ts'
import { NO_STORE, openCache } from '../../cache/caches.ts'
import { removeCacheFile, writeCacheFile } from '../../cache/folder.ts'
import { commonPartOf, scriptOptionsOf } from '../../compile/options.ts'
import type { Config } from '../../config/config.ts'
import type { DevModule, Factory } from '../dev-module.ts'
import type { Pack } from './packs.ts'

type Printed = Pick<Pack, 'hash' | 'script'>

export interface StoredPacks {
  /** The pack of these factories: from the disk, or else from `print`. */
  recall(factories: Factory[], print: () => Printed): Printed
  scriptOf(hash: string): Buffer | undefined
  /** Says which packs an entry was sent with. */
  note(entry: DevModule, packs: Pack[]): void
  /** The hashes of the packs that an entry is likely to need. Each can be served. */
  expectedFor(entry: DevModule): string[]
  /** The path of the entry that was last sent with such packs. */
  lastEntry(): string | undefined
  save(): void
}

interface Listed {
  /** Of all that it was printed from. */
  key: string
  hash: string
  checksum: number
}

/** In both lists, what was used last comes last. */
interface Index {
  packs: Listed[]
  entries: { path: string; hashes: string[] }[]
}

const INDEX = 'index'
/** A smaller one is printed in about the time that it takes to find and read. */
const SMALLEST_STORED = 100_000
const MOST_STORED = 12

function keyOf(factories: Factory[]): string {
  const described = factories.map(
    ({ header, snapshot: { compiled, targets, isBarrel, style, fileUrls } }) => [
      [header, compiled.key, isBarrel, style, [...fileUrls]],
      targets.flatMap((target, record) => (target ? [record, target.path, target.external] : [])),
    ],
  )
  return hashOf(JSON.stringify(described))
}

/** Only a first factory is the same in the next run. */
function outlastsRun({ module, revision }: Factory): boolean {
  return revision === 0 && isInPackage(module.id)
}

export async function openStoredPacks(config: Config): Promise<StoredPacks> {
  const common = [config.projectDir, commonPartOf(scriptOptionsOf(config))]
  const store = config.platform.isServer ? NO_STORE : await openCache(config, 'packs', common)
  const saved = store.get(INDEX)
  const index: Index = saved ? JSON.parse(takeText(saved)) : { packs: [], entries: [] }
  const scripts = new Map<string, Buffer>()
  const onDisk = new Set(index.packs.map(({ hash }) => hash))
  let savedText = JSON.stringify(index)
  const fileOf = (hash: string): string => `${store.place!.name}-${hash}.pack`

  function scriptOf(hash: string): Buffer | undefined {
    const listed = index.packs.find((each) => each.hash === hash)
    if (!listed || scripts.has(hash)) return scripts.get(hash)
    const script = readIfPresent(`${config.cacheDir}/${fileOf(hash)}`)
    if (script && crc32(script) === listed.checksum) scripts.set(hash, script)
    else onDisk.delete(hash)
    return scripts.get(hash)
  }

  function recall(factories: Factory[], print: () => Printed): Printed {
    if (!store.place || !factories.every(outlastsRun)) return print()
    const key = keyOf(factories)
    const listed = index.packs.find((each) => each.key === key)
    const stored = listed && scriptOf(listed.hash)
    const { hash, script } = stored ? { hash: listed.hash, script: stored } : print()
    if (script.length < SMALLEST_STORED) return { hash, script }
    const others = index.packs.filter((each) => each.key !== key && each.hash !== hash)
    index.packs = [...others, { key, hash, checksum: crc32(script) }].slice(-MOST_STORED)
    scripts.set(hash, script)
    for (const held of scripts.keys()) if (!isListed(held)) scripts.delete(held)
    return { hash, script }
  }

  function isListed(hash: string): boolean {
    return index.packs.some((each) => each.hash === hash)
  }

  function note({ path }: DevModule, packs: Pack[]): void {
    const hashes = packs.map(({ hash }) => hash).filter(isListed)
    index.entries = index.entries.filter((entry) => entry.path !== path && entry.hashes.some(isListed))
    if (hashes.length > 0) index.entries.push({ path, hashes })
  }

  function save(): void {
    const text = JSON.stringify(index)
    if (!store.place) return
    for (const [hash, script] of scripts) {
      if (!onDisk.has(hash)) writeCacheFile(config.cacheDir, fileOf(hash), script)
      onDisk.add(hash)
    }
    for (const hash of onDisk) {
      if (isListed(hash)) continue
      removeCacheFile(config.cacheDir, fileOf(hash))
      onDisk.delete(hash)
    }
    if (text === savedText) return
    savedText = text
    store.set(INDEX, (encoder) => putString(encoder, text))
    store.save(true)
  }

  return {
    recall,
    scriptOf,
    note,
    expectedFor: ({ path }) =>
      index.entries.find((entry) => entry.path === path)?.hashes.filter(scriptOf) ?? [],
    lastEntry: () => index.entries.at(-1)?.path,
    save,
  }
}

function readIfPresent(file: string): Buffer | undefined {
  try {
    return readFileSync(file)
  } catch {
    return undefined
  }
}
