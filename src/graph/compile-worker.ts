// A thread that compiles scripts, and afterwards does chores while the main thread links.
import { parentPort, workerData } from 'node:worker_threads'
import { stampsOf } from '../cache/stamps.ts'
import { type Entries, type StorePlace, writePack } from '../cache/store.ts'
import { createScriptCompiler, type ScriptJob } from '../script/compile-script.ts'
import type { ScriptOptions } from '../script/options.ts'
import { packResult } from '../script/result-packing.ts'
import { createPacker, putInt, putRange } from '../summary/packing.ts'

export interface WorkerSetup {
  options: ScriptOptions
  hasLargeStack: boolean
}

export interface KeyedJob extends ScriptJob {
  key: string
}

export type WorkerRequest = { jobs: KeyedJob[] } | { stamp: string } | { save: StorePlace | undefined }

/** The results of one batch of jobs, each after a flag that says whether the worker could do it. */
export interface Compiled {
  ints: Int32Array
  text: string
}

const { options, hasLargeStack } = workerData as WorkerSetup
const compile = createScriptCompiler(options, hasLargeStack)
const packer = createPacker()
const unsaved: Entries = new Map()

function compileAll(jobs: KeyedJob[]): Compiled {
  const compiled: Compiled = { ints: packer.ints.data, text: '' }
  for (const job of jobs) {
    const result = compile(job)
    putInt(packer, result !== undefined)
    if (!result) continue
    const [intAt, textAt] = [packer.ints.length, packer.chars]
    packResult(packer, result)
    const [intCount, textCount] = [packer.ints.length - intAt, packer.chars - textAt]
    if (result.summary)
      unsaved.set(job.key, (into) => putRange(into, { ...compiled, intAt, textAt }, intCount, textCount))
  }
  compiled.ints = packer.ints.data.slice(0, packer.ints.length)
  compiled.text = packer.strings.join('')
  packer.ints.length = packer.strings.length = packer.chars = 0
  return compiled
}

function answer(request: WorkerRequest): unknown {
  if ('jobs' in request) return compileAll(request.jobs)
  if ('stamp' in request) return stampsOf(request.stamp.split('\0'))
  if (request.save && unsaved.size > 0) writePack(request.save, unsaved)
  return unsaved.clear()
}

// Each request gets one reply, in order.
parentPort!.on('message', (request: WorkerRequest) => parentPort!.postMessage(answer(request)))
