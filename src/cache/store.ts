// A table on the disk from keys to packed entries. It lives in a few large files that never change once
// written, so two Volts can use it at once, and a file that is cut short or damaged is simply passed over.
import { readdirSync, readFileSync } from 'node:fs'
import { crc32 } from 'node:zlib'
import {
  createPacker,
  type Packer,
  putInt,
  putRange,
  putString,
  takeInt,
  takeString,
  type Unpacker,
} from '../summary/packing.ts'
import { removeCacheFile, trimCache, writeCacheFile } from './folder.ts'

export interface Store {
  get(key: string): Unpacker | undefined
  /** `pack` is called only if the store is saved. */
  set(key: string, pack: (packer: Packer) => void): void
  /** Says that an entry will not be asked for again. */
  forget(key: string): void
  save(): void
}

/** Text is decoded a block at a time, so one wide character does not double the size of all of it. */
const BLOCK_CHARS = 1 << 17
const MOST_FILES = 6
const MAGIC = 0x746c6f76
/** The magic number, the checksum of the rest, and the number of blocks. */
const HEADER_INTS = 3

/** A run of entries: for each its key, its two lengths, then its own integers and text. */
interface Block {
  ints: Int32Array
  text: string
}

interface Entry extends Unpacker {
  intCount: number
  textCount: number
  isUsed: boolean
}

function readBlocks(file: string): Block[] {
  const read = readFileSync(file)
  const bytes = read.byteOffset % 4 === 0 ? read : Buffer.from(Uint8Array.from(read).buffer)
  if (
    bytes.length < HEADER_INTS * 4 ||
    bytes.readInt32LE(0) !== MAGIC ||
    bytes.readUInt32LE(4) !== crc32(bytes.subarray(8))
  )
    return []
  const blocks: Block[] = []
  for (let count = bytes.readInt32LE(8), at = HEADER_INTS * 4; count > 0; count--) {
    const [intCount, byteCount] = [bytes.readInt32LE(at), bytes.readInt32LE(at + 4)]
    const textAt = at + 8 + intCount * 4
    blocks.push({
      ints: new Int32Array(bytes.buffer, bytes.byteOffset + at + 8, intCount),
      text: bytes.toString('utf8', textAt, textAt + byteCount),
    })
    at = textAt + ((byteCount + 3) & ~3)
  }
  return blocks
}

function addEntries({ ints, text }: Block, entries: Map<string, Entry>): void {
  const from = { ints, text, intAt: 0, textAt: 0 }
  while (from.intAt < ints.length) {
    const key = takeString(from)!
    const [intCount, textCount] = [takeInt(from), takeInt(from)]
    entries.set(key, {
      ints,
      text,
      intAt: from.intAt,
      textAt: from.textAt,
      intCount,
      textCount,
      isUsed: false,
    })
    from.intAt += intCount
    from.textAt += textCount
  }
}

function encodeBlock({ ints, strings }: Packer): Uint8Array[] {
  const text = Buffer.from(strings.join(''))
  const lengths = Buffer.from(Int32Array.of(ints.length, text.length).buffer)
  return [lengths, Buffer.from(ints.data.buffer, 0, ints.length * 4), text, Buffer.alloc(-text.length & 3)]
}

function encodeFile(entries: Iterable<[string, (packer: Packer) => void]>): Uint8Array[] {
  const parts: Uint8Array[][] = []
  let packer = createPacker()
  for (const [key, pack] of entries) {
    putString(packer, key)
    const lengthsAt = packer.ints.length
    putInt(packer, 0)
    putInt(packer, 0)
    const { chars } = packer
    pack(packer)
    packer.ints.data[lengthsAt] = packer.ints.length - lengthsAt - 2
    packer.ints.data[lengthsAt + 1] = packer.chars - chars
    if (packer.chars < BLOCK_CHARS) continue
    parts.push(encodeBlock(packer))
    packer = createPacker()
  }
  parts.push(encodeBlock(packer))
  const body = [Buffer.from(Int32Array.of(parts.length).buffer), ...parts.flat()]
  const checksum = body.reduce((sum, part) => (part.length > 0 ? crc32(part, sum) : sum), 0)
  return [Buffer.from(Uint32Array.of(MAGIC, checksum).buffer), ...body]
}

function filesOf(cacheDir: string, name: string): string[] {
  try {
    return readdirSync(cacheDir)
      .filter((file) => file.startsWith(`${name}-`) && file.endsWith('.pack'))
      .sort()
  } catch {
    return []
  }
}

export function openStore(cacheDir: string, name: string): Store {
  const stored = new Map<string, Entry>()
  const added = new Map<string, (packer: Packer) => void>()
  const unsaved = new Set<string>()
  let files = filesOf(cacheDir, name)
  let hasDamage = false
  let writtenCount = 0
  for (const file of files) {
    try {
      const blocks = readBlocks(`${cacheDir}/${file}`)
      hasDamage ||= blocks.length === 0
      for (const block of blocks) addEntries(block, stored)
    } catch {
      // Another Volt has just replaced it.
    }
  }

  function save(): void {
    if (unsaved.size === 0) return
    const used = [...stored].filter(([key, { isUsed }]) => isUsed && !added.has(key))
    // What is new goes into a small file of its own, until the files are many or mostly of no use.
    const startsOver =
      hasDamage ||
      files.length >= MOST_FILES ||
      stored.size + writtenCount > 2 * (used.length + added.size) + 100
    const kept = used.map(([key, entry]): [string, (packer: Packer) => void] => [
      key,
      (packer) => putRange(packer, entry, entry.intCount, entry.textCount),
    ])
    const entries = startsOver ? [...kept, ...added] : [...added].filter(([key]) => unsaved.has(key))
    const file = `${name}-${Date.now().toString(36)}${Math.random().toString(36).slice(2, 6)}.pack`
    writeCacheFile(cacheDir, file, encodeFile(entries))
    if (startsOver) {
      for (const old of files) removeCacheFile(cacheDir, old)
      for (const [key, { isUsed }] of stored) if (!isUsed) stored.delete(key)
      ;[files, hasDamage, writtenCount] = [[], false, 0]
    } else writtenCount += entries.length
    files.push(file)
    unsaved.clear()
    trimCache(cacheDir)
  }

  return {
    get(key) {
      const entry = stored.get(key)
      if (!entry) return undefined
      entry.isUsed = true
      return { ints: entry.ints, text: entry.text, intAt: entry.intAt, textAt: entry.textAt }
    },
    set(key, pack) {
      added.set(key, pack)
      unsaved.add(key)
    },
    forget(key) {
      added.delete(key)
      unsaved.delete(key)
      stored.delete(key)
    },
    save,
  }
}
