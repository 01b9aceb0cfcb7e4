// A table on the disk from keys to encoded entries. It lives in a few large files, its shards, which never change once
// written, so two Volts can use it at once, and a file that is cut short or damaged is simply passed over.
import { readdirSync, readFileSync } from 'node:fs'
import { crc32 } from 'node:zlib'
import {
  createEncoder,
  type Decoder,
  decoderOf,
  type Encoder,
  putInt,
  putRange,
  putString,
  takeInt,
  takeString,
} from '../base/encoding.ts'
import { removeCacheFile, trimCache, writeCacheFile } from './folder.ts'

export interface StorePlace {
  cacheDir: string
  name: string
}

export type Entries = Map<string, (encoder: Encoder) => void>

export interface Store {
  /** Where others can add to it. Unset with no cache. */
  place?: StorePlace
  get(key: string): Decoder | undefined
  /** `encode` is called only if the store is saved, or the entry is asked for. */
  set(key: string, encode: (encoder: Encoder) => void): void
  /** Says that an entry will not be asked for again. */
  forget(key: string): void
  /** With `replacesAll`, the earlier shards go. */
  save(replacesAll?: boolean): void
}

/** Text is decoded a block at a time, so one wide character does not double the size of all of it. */
const BLOCK_CHARS = 1 << 17
const MOST_FILES = 12
const MAGIC = 0x746c6f76
/** Before each block: the magic number, the checksum of the rest, the number of integers and of bytes. */
const HEADER_BYTES = 16

/** A run of entries: for each its key, its two lengths, then its own integers and text. */
interface Block {
  ints: Int32Array
  text: string
}

interface Entry extends Decoder {
  intCount: number
  textCount: number
  isUsed: boolean
}

/** Nothing if any of it is damaged. */
function readBlocks(file: string): Block[] {
  const read = readFileSync(file)
  const bytes = read.byteOffset % 4 === 0 ? read : Buffer.from(new Uint8Array(read).buffer)
  const blocks: Block[] = []
  for (let at = 0; at < bytes.length;) {
    if (at + HEADER_BYTES > bytes.length || bytes.readInt32LE(at) !== MAGIC) return []
    const [intCount, byteCount] = [bytes.readUInt32LE(at + 8), bytes.readUInt32LE(at + 12)]
    const textAt = at + HEADER_BYTES + intCount * 4
    if (
      textAt + byteCount > bytes.length ||
      bytes.readUInt32LE(at + 4) !== crc32(bytes.subarray(at + 8, textAt + byteCount))
    )
      return []
    const ints = new Int32Array(bytes.buffer, bytes.byteOffset + at + HEADER_BYTES, intCount)
    blocks.push({ ints, text: bytes.toString('utf8', textAt, textAt + byteCount) })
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

/** Empties the encoder into `room`, or into a new buffer if that is too small. */
function encodeBlock(encoder: Encoder, room: Buffer): Buffer {
  const { ints, strings, chars } = encoder
  const textAt = HEADER_BYTES + ints.length * 4
  const bytes = room.length >= textAt + chars * 3 + 3 ? room : Buffer.allocUnsafe(textAt + chars * 3 + 3)
  bytes.set(new Uint8Array(ints.data.buffer, 0, ints.length * 4), HEADER_BYTES)
  const byteCount = bytes.write(strings.join(''), textAt)
  bytes.writeInt32LE(MAGIC, 0)
  bytes.writeUInt32LE(ints.length, 8)
  bytes.writeUInt32LE(byteCount, 12)
  bytes.writeUInt32LE(crc32(bytes.subarray(8, textAt + byteCount)), 4)
  ints.length = strings.length = encoder.chars = 0
  return bytes
    .fill(0, textAt + byteCount, textAt + byteCount + 3)
    .subarray(0, textAt + ((byteCount + 3) & ~3))
}

/** Each part has to be written before the next is asked for, as they share their memory. */
function* encodeFile(entries: Iterable<[string, (encoder: Encoder) => void]>): Iterable<Uint8Array> {
  const encoder = createEncoder()
  const room = Buffer.allocUnsafe(BLOCK_CHARS * 16)
  for (const [key, encode] of entries) {
    putString(encoder, key)
    const lengthsAt = encoder.ints.length
    putInt(encoder, 0)
    putInt(encoder, 0)
    const { chars } = encoder
    encode(encoder)
    encoder.ints.data[lengthsAt] = encoder.ints.length - lengthsAt - 2
    encoder.ints.data[lengthsAt + 1] = encoder.chars - chars
    if (encoder.chars + encoder.ints.length >= BLOCK_CHARS) yield encodeBlock(encoder, room)
  }
  yield encodeBlock(encoder, room)
}

/** Adds a shard to a store, and gives its name. */
export function writeShard(
  { cacheDir, name }: StorePlace,
  entries: Iterable<[string, (encoder: Encoder) => void]>,
): string {
  const file = `${name}-${Date.now().toString(36)}${Math.random().toString(36).slice(2, 6)}.shard`
  writeCacheFile(cacheDir, file, encodeFile(entries))
  return file
}

function filesOf(cacheDir: string, name: string): string[] {
  try {
    return readdirSync(cacheDir)
      .filter((file) => file.startsWith(`${name}-`) && file.endsWith('.shard'))
      .sort()
  } catch {
    return []
  }
}

export function openStore(cacheDir: string, name: string): Store {
  const stored = new Map<string, Entry>()
  const added: Entries = new Map()
  const unsaved: Entries = new Map()
  let files: string[] = []
  let isRead = false
  let hasDamage = false
  let writtenCount = 0

  function read(): void {
    isRead = true
    for (const file of (files = filesOf(cacheDir, name))) {
      try {
        const blocks = readBlocks(`${cacheDir}/${file}`)
        hasDamage ||= blocks.length === 0
        for (const block of blocks) addEntries(block, stored)
      } catch {
        // Another Volt has just replaced it.
      }
    }
  }

  function save(replacesAll = false): void {
    if (unsaved.size === 0) return
    if (!isRead) read()
    const used = [...stored].filter(([key, { isUsed }]) => isUsed && !added.has(key) && !unsaved.has(key))
    // What is new goes into a small file of its own, until the files are many or mostly of no use.
    const startsOver =
      replacesAll ||
      hasDamage ||
      files.length >= MOST_FILES ||
      stored.size + writtenCount > 2 * (used.length + added.size + unsaved.size) + 100
    const kept = used.map(([key, entry]): [string, (encoder: Encoder) => void] => [
      key,
      (encoder) => putRange(encoder, entry, entry.intCount, entry.textCount),
    ])
    const entries = startsOver ? [...kept, ...added, ...unsaved] : unsaved
    const file = writeShard({ cacheDir, name }, entries)
    if (startsOver) {
      for (const old of files) removeCacheFile(cacheDir, old)
      for (const [key, { isUsed }] of stored) if (!isUsed) stored.delete(key)
      ;[files, hasDamage, writtenCount] = [[], false, 0]
    } else writtenCount += unsaved.size
    files.push(file)
    for (const [key, encode] of unsaved) added.set(key, encode)
    unsaved.clear()
    trimCache(cacheDir)
  }

  return {
    place: { cacheDir, name },
    get(key) {
      if (!isRead) read()
      const entry = stored.get(key)
      if (!entry) {
        const encode = unsaved.get(key) ?? added.get(key)
        return encode && decoderOf(encode)
      }
      entry.isUsed = true
      return { ints: entry.ints, text: entry.text, intAt: entry.intAt, textAt: entry.textAt }
    },
    set(key, encode) {
      unsaved.set(key, encode)
    },
    forget(key) {
      added.delete(key)
      unsaved.delete(key)
      stored.delete(key)
    },
    save,
  }
}
