// Data as one array of integers and one string, which cross threads and reach the disk far
// faster than a tree of objects does.
import { createIntList, extend, type IntList } from './int-list.ts'

export interface Encoder {
  ints: IntList
  strings: string[]
  /** The length of all strings together. */
  chars: number
}

export interface Decoder {
  ints: Int32Array
  text: string
  intAt: number
  textAt: number
}

/** Most lists are empty, and what is decoded never changes. */
const NOTHING: never[] = []

export function createEncoder(): Encoder {
  return { ints: createIntList(256), strings: [], chars: 0 }
}

/** Reads back what `encode` writes. */
export function decoderOf(encode: (encoder: Encoder) => void): Decoder {
  const encoder = createEncoder()
  encode(encoder)
  return { ints: encoder.ints.data, text: encoder.strings.join(''), intAt: 0, textAt: 0 }
}

export function putInt({ ints }: Encoder, value: number | boolean): void {
  const at = extend(ints, 1)
  ints.data[at] = Number(value)
}

export function putString(encoder: Encoder, text: string | null | undefined): void {
  putInt(encoder, text?.length ?? -1)
  if (text) putChars(encoder, text)
}

function putChars(encoder: Encoder, text: string): void {
  encoder.strings.push(text)
  encoder.chars += text.length
}

/** Copies what is encoded already, from where `from` stands. */
export function putRange(encoder: Encoder, from: Decoder, intCount: number, textCount: number): void {
  const at = extend(encoder.ints, intCount)
  encoder.ints.data.set(from.ints.subarray(from.intAt, from.intAt + intCount), at)
  putChars(encoder, from.text.slice(from.textAt, from.textAt + textCount))
}

export function putStrings(encoder: Encoder, texts: string[]): void {
  putInt(encoder, texts.length)
  for (const text of texts) putString(encoder, text)
}

export function putInts(encoder: Encoder, values: ArrayLike<number>): void {
  putInt(encoder, values.length)
  const at = extend(encoder.ints, values.length)
  encoder.ints.data.set(values, at)
}

export function takeInt(from: Decoder): number {
  return from.ints[from.intAt++]
}

export function takeString(from: Decoder): string | undefined {
  const length = takeInt(from)
  return length < 0 ? undefined : from.text.slice(from.textAt, (from.textAt += length))
}

export function takeText(from: Decoder): string {
  return takeString(from)!
}

export function takeList<Item>(from: Decoder, take: (from: Decoder) => Item): Item[] {
  let count = takeInt(from)
  if (count === 0) return NOTHING
  const items = [take(from)]
  while (--count > 0) items.push(take(from))
  return items
}

/** A number that is no integer takes two places. */
const NUMBER = new Float64Array(1)
const HALVES = new Int32Array(NUMBER.buffer)

export function putNumbers(
  { ints }: Encoder,
  numbers: Float64Array,
  start = 0,
  count: number = numbers.length,
): void {
  let at = extend(ints, count * 2)
  for (let index = start; index < start + count; index++) {
    NUMBER[0] = numbers[index]
    ints.data[at++] = HALVES[0]
    ints.data[at++] = HALVES[1]
  }
}

/** Fills `into`, and gives it. */
export function takeNumbers(from: Decoder, into: Float64Array): Float64Array {
  for (let index = 0; index < into.length; index++) {
    HALVES[0] = takeInt(from)
    HALVES[1] = takeInt(from)
    into[index] = NUMBER[0]
  }
  return into
}
