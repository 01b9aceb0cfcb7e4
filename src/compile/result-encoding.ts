// A script's result as it crosses threads and rests in the cache.
import {
  type Decoder,
  decoderOf,
  type Encoder,
  putInt,
  putInts,
  putString,
  putStrings,
  takeInt,
  takeList,
  takeString,
  takeText,
} from '../base/encoding.ts'
import type { ScriptResult } from './compile-script.ts'
import type { ImportRecord, Summary } from './summary/summary.ts'

const RECORD_KINDS: ImportRecord['kind'][] = ['import', 'require', 'dynamic']

/** The code is left out where it is the source's own, which the other side has already. */
function encodeSummary(encoder: Encoder, summary: Summary): void {
  putInt(encoder, summary.format === 'esm')
  putString(encoder, summary.mappings)
  if (summary.mappings !== undefined) putString(encoder, summary.code)
  putInt(encoder, summary.records.length)
  for (const record of summary.records) {
    putString(encoder, record.specifier)
    putInt(encoder, RECORD_KINDS.indexOf(record.kind))
    putInt(encoder, record.start)
    putInt(encoder, record.end)
    putInt(encoder, record.optional)
    putInt(encoder, record.bare)
    putString(encoder, record.attributes)
  }
  putStrings(encoder, summary.symbols)
  putInts(encoder, summary.symbolFlags)
  putInt(encoder, summary.imports.length)
  for (const binding of summary.imports) {
    putInt(encoder, binding.symbol)
    putInt(encoder, binding.record)
    putString(encoder, binding.name)
    putInt(encoder, binding.start)
  }
  putInt(encoder, summary.exports.length)
  for (const binding of summary.exports) {
    putString(encoder, binding.name)
    putInt(encoder, binding.symbol)
  }
  putInts(encoder, summary.stars)
  putInt(encoder, summary.statements.length)
  for (const statement of summary.statements) {
    putInt(encoder, statement.kind)
    putInt(encoder, statement.flags)
    putInt(encoder, statement.start)
    putInt(encoder, statement.end)
    putInt(encoder, statement.symbol)
    putInt(encoder, statement.firstSite)
    putInt(encoder, statement.endSite)
  }
  putInts(encoder, summary.sites)
  putStrings(encoder, summary.texts)
  putString(encoder, summary.facts)
  putStrings(encoder, summary.globals)
  putStrings(encoder, summary.innerNames)
  putInt(encoder, summary.hasTopLevelAwait)
  putInt(encoder, summary.hasDirectEval)
  putInt(encoder, summary.hasModuleSyntax)
  putInt(encoder, summary.isDeep)
  putStrings(encoder, summary.legalComments)
  putStrings(encoder, summary.directives)
}

function takeRecord(from: Decoder): ImportRecord {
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

function takeImport(from: Decoder): Summary['imports'][number] {
  return {
    symbol: takeInt(from),
    record: takeInt(from),
    name: takeString(from) ?? null,
    start: takeInt(from),
  }
}

function takeExport(from: Decoder): Summary['exports'][number] {
  return { name: takeText(from), symbol: takeInt(from) }
}

function takeStatement(from: Decoder): Summary['statements'][number] {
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

function takeSites(from: Decoder): Int32Array {
  const length = takeInt(from)
  return from.ints.subarray(from.intAt, (from.intAt += length))
}

function decodeSummary(from: Decoder, sourceCode: string): Summary {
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
    facts: takeText(from),
    globals: takeList(from, takeText),
    innerNames: takeList(from, takeText),
    hasTopLevelAwait: takeInt(from) === 1,
    hasDirectEval: takeInt(from) === 1,
    hasModuleSyntax: takeInt(from) === 1,
    isDeep: takeInt(from) === 1,
    legalComments: takeList(from, takeText),
    directives: takeList(from, takeText),
  }
}

export function encodeResult(
  encoder: Encoder,
  { summary, sourceProblems, summaryProblems }: ScriptResult,
): void {
  const hasProblems = sourceProblems.length + summaryProblems.length > 0
  putString(encoder, hasProblems ? JSON.stringify([sourceProblems, summaryProblems]) : undefined)
  putInt(encoder, summary !== undefined)
  if (summary) encodeSummary(encoder, summary)
}

export function decodeResult(from: Decoder, sourceCode: string): ScriptResult {
  const problems = takeString(from)
  const [sourceProblems, summaryProblems] = problems ? JSON.parse(problems) : [[], []]
  return {
    summary: takeInt(from) ? decodeSummary(from, sourceCode) : undefined,
    sourceProblems,
    summaryProblems,
  }
}

export function copyResult(result: ScriptResult, sourceCode: string): ScriptResult {
  return decodeResult(
    decoderOf((encoder) => encodeResult(encoder, result)),
    sourceCode,
  )
}
