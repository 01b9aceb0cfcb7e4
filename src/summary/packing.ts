// Summaries as one array of integers and one string, which cross threads and reach the disk far
// faster than a tree of objects does.
import { createIntList, extend, type IntList } from '../files/int-list.ts'
import type { ImportRecord, Summary } from './summary.ts'

export interface Packer {
  ints: IntList
  strings: string[]
  /** The length of all strings together. */
  chars: number
}

export interface Unpacker {
  ints: Int32Array
  text: string
  intAt: number
  textAt: number
}

/** Most lists of most modules are empty, and summaries never change. */
const NOTHING: never[] = []

const RECORD_KINDS: ImportRecord['kind'][] = ['import', 'require', 'dynamic']

export function createPacker(): Packer {
  return { ints: createIntList(4096), strings: [], chars: 0 }
}

export function putInt({ ints }: Packer, value: number | boolean): void {
  const at = extend(ints, 1)
  ints.data[at] = Number(value)
}

export function putString(packer: Packer, text: string | null | undefined): void {
  putInt(packer, text?.length ?? -1)
  if (text) putChars(packer, text)
}

function putChars(packer: Packer, text: string): void {
  packer.strings.push(text)
  packer.chars += text.length
}

/** Copies what is packed already, from where `from` stands. */
export function putRange(packer: Packer, from: Unpacker, intCount: number, textCount: number): void {
  const at = extend(packer.ints, intCount)
  packer.ints.data.set(from.ints.subarray(from.intAt, from.intAt + intCount), at)
  putChars(packer, from.text.slice(from.textAt, from.textAt + textCount))
}

function putStrings(packer: Packer, texts: string[]): void {
  putInt(packer, texts.length)
  for (const text of texts) putString(packer, text)
}

function putInts(packer: Packer, values: ArrayLike<number>): void {
  putInt(packer, values.length)
  const at = extend(packer.ints, values.length)
  packer.ints.data.set(values, at)
}

export function takeInt(from: Unpacker): number {
  return from.ints[from.intAt++]
}

export function takeString(from: Unpacker): string | undefined {
  const length = takeInt(from)
  return length < 0 ? undefined : from.text.slice(from.textAt, (from.textAt += length))
}

function takeText(from: Unpacker): string {
  return takeString(from)!
}

function takeList<Item>(from: Unpacker, take: (from: Unpacker) => Item): Item[] {
  let count = takeInt(from)
  if (count === 0) return NOTHING
  const items = [take(from)]
  while (--count > 0) items.push(take(from))
  return items
}

/** The code is left out where it is the source's own, which the other side has already. */
export function packSummary(packer: Packer, summary: Summary): void {
  putInt(packer, summary.format === 'esm')
  putString(packer, summary.mappings)
  if (summary.mappings !== undefined) putString(packer, summary.code)
  putInt(packer, summary.records.length)
  for (const record of summary.records) {
    putString(packer, record.specifier)
    putInt(packer, RECORD_KINDS.indexOf(record.kind))
    putInt(packer, record.start)
    putInt(packer, record.end)
    putInt(packer, record.optional)
    putInt(packer, record.bare)
    putString(packer, record.attributes)
  }
  putStrings(packer, summary.symbols)
  putInts(packer, summary.symbolFlags)
  putInt(packer, summary.imports.length)
  for (const binding of summary.imports) {
    putInt(packer, binding.symbol)
    putInt(packer, binding.record)
    putString(packer, binding.name)
    putInt(packer, binding.start)
  }
  putInt(packer, summary.exports.length)
  for (const binding of summary.exports) {
    putString(packer, binding.name)
    putInt(packer, binding.symbol)
  }
  putInts(packer, summary.stars)
  putInt(packer, summary.statements.length)
  for (const statement of summary.statements) {
    putInt(packer, statement.kind)
    putInt(packer, statement.flags)
    putInt(packer, statement.start)
    putInt(packer, statement.end)
    putInt(packer, statement.symbol)
    putInt(packer, statement.firstSite)
    putInt(packer, statement.endSite)
  }
  putInts(packer, summary.sites)
  putStrings(packer, summary.texts)
  putStrings(packer, summary.globals)
  putStrings(packer, summary.innerNames)
  putInt(packer, summary.hasTopLevelAwait)
  putInt(packer, summary.hasDirectEval)
  putInt(packer, summary.hasModuleSyntax)
  putInt(packer, summary.isDeep)
  putStrings(packer, summary.legalComments)
}

function takeRecord(from: Unpacker): ImportRecord {
  return {
    specifier: takeText(from),
    kind: RECORD_KINDS[takeInt(from)],
    start: takeInt(from),
    end: takeInt(from),
    optional: takeInt(from) === 1,
    bare: takeInt(from) === 1,
    attributes: takeText(from),
  }
}

function takeImport(from: Unpacker): Summary['imports'][number] {
  return {
    symbol: takeInt(from),
    record: takeInt(from),
    name: takeString(from) ?? null,
    start: takeInt(from),
  }
}

function takeExport(from: Unpacker): Summary['exports'][number] {
  return { name: takeText(from), symbol: takeInt(from) }
}

function takeStatement(from: Unpacker): Summary['statements'][number] {
  return {
    kind: takeInt(from),
    flags: takeInt(from),
    start: takeInt(from),
    end: takeInt(from),
    symbol: takeInt(from),
    firstSite: takeInt(from),
    endSite: takeInt(from),
  }
}

function takeSites(from: Unpacker): Int32Array {
  const length = takeInt(from)
  return from.ints.subarray(from.intAt, (from.intAt += length))
}

export function unpackSummary(from: Unpacker, sourceCode: string): Summary {
  const format = takeInt(from) ? 'esm' : 'cjs'
  const mappings = takeString(from)
  return {
    format,
    code: mappings === undefined ? sourceCode : takeText(from),
    mappings,
    records: takeList(from, takeRecord),
    symbols: takeList(from, takeText),
    symbolFlags: takeList(from, takeInt),
    imports: takeList(from, takeImport),
    exports: takeList(from, takeExport),
    stars: takeList(from, takeInt),
    statements: takeList(from, takeStatement),
    sites: takeSites(from),
    texts: takeList(from, takeText),
    globals: takeList(from, takeText),
    innerNames: takeList(from, takeText),
    hasTopLevelAwait: takeInt(from) === 1,
    hasDirectEval: takeInt(from) === 1,
    hasModuleSyntax: takeInt(from) === 1,
    isDeep: takeInt(from) === 1,
    legalComments: takeList(from, takeText),
  }
}
