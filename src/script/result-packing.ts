import {
  type Packer,
  packSummary,
  putInt,
  putString,
  takeInt,
  takeString,
  type Unpacker,
  unpackSummary,
} from '../summary/packing.ts'
import type { ScriptResult } from './compile-script.ts'

export function packResult(packer: Packer, { summary, sourceProblems, summaryProblems }: ScriptResult): void {
  const hasProblems = sourceProblems.length + summaryProblems.length > 0
  putString(packer, hasProblems ? JSON.stringify([sourceProblems, summaryProblems]) : undefined)
  putInt(packer, summary !== undefined)
  if (summary) packSummary(packer, summary)
}

export function unpackResult(from: Unpacker, sourceCode: string): ScriptResult {
  const problems = takeString(from)
  const [sourceProblems, summaryProblems] = problems ? JSON.parse(problems) : [[], []]
  return {
    summary: takeInt(from) ? unpackSummary(from, sourceCode) : undefined,
    sourceProblems,
    summaryProblems,
  }
}
