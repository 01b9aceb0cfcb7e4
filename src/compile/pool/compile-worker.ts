// A thread that compiles scripts, and afterwards does chores while the main thread links.
import { parentPort, workerData } from 'node:worker_threads'
import { createEncoder, putInt, putRange } from '../../base/encoding.ts'
import { stampsOf } from '../../base/files/stamps.ts'
import { type Entries, type StorePlace, writeShard } from '../../cache/store.ts'
import { createScriptCompiler, type ScriptJob } from '../compile-script.ts'
import type { ScriptOptions } from '../options.ts'
import { encodeResult } from '../result-encoding.ts'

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
const encoder = createEncoder()
const unsaved: Entries = new Map()

function compileAll(jobs: KeyedJob[]): Compiled {
  const compiled: Compiled = { ints: encoder.ints.data, text: '' }
  for (const [at, result] of compile(jobs).entries()) {
    putInt(encoder, result !== undefined)
    if (!result) continue
    const [intAt, textAt] = [encoder.ints.length, encoder.chars]
    encodeResult(encoder, result)
    const [intCount, textCount] = [encoder.ints.length - intAt, encoder.chars - textAt]
    if (result.summary)
      unsaved.set(jobs[at].key, (into) => putRange(into, { ...compiled, intAt, textAt }, intCount, textCount))
  }
  compiled.ints = encoder.ints.data.slice(0, encoder.ints.length)
  compiled.text = encoder.strings.join('')
  encoder.ints.length = encoder.strings.length = encoder.chars = 0
  return compiled
}

function answer(request: WorkerRequest): unknown {
  if ('jobs' in request) return compileAll(request.jobs)
  if ('stamp' in request) return stampsOf(request.stamp.split('\0'))
  if (request.save && unsaved.size > 0) writeShard(request.save, unsaved)
  return unsaved.clear()
}

// Each request gets one reply, in order.
parentPort!.on('message', (request: WorkerRequest) => parentPort!.postMessage(answer(request)))
