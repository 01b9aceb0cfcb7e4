import { parentPort, workerData } from 'node:worker_threads'
import { createScriptCompiler, type ScriptJob } from '../script/compile-script.ts'
import type { ScriptOptions } from '../script/options.ts'
import { packResult } from '../script/result-packing.ts'
import { createPacker, putInt } from '../summary/packing.ts'

export interface WorkerSetup {
  options: ScriptOptions
  hasLargeStack: boolean
}

/** The results of one batch of jobs, each after a flag that says whether the worker could do it. */
export interface WorkerReply {
  ints: Int32Array
  text: string
}

const { options, hasLargeStack } = workerData as WorkerSetup
const compile = createScriptCompiler(options, hasLargeStack)

function reply(jobs: ScriptJob[]): void {
  const packer = createPacker()
  for (const job of jobs) {
    const result = compile(job)
    putInt(packer, result !== undefined)
    if (result) packResult(packer, result)
  }
  const ints = packer.ints.data.slice(0, packer.ints.length)
  parentPort!.postMessage({ ints, text: packer.strings.join('') } satisfies WorkerReply, [ints.buffer])
}

parentPort!.on('message', reply)
// The answer to no jobs says that the worker is ready.
reply([])
