// Shares compile jobs between this thread and workers. This thread also finds the work, so it
// compiles only when the workers have all that they can take.
import { availableParallelism } from 'node:os'
import { Worker } from 'node:worker_threads'
import type { MaybePromise } from '../pipeline/plugin.ts'
import { createScriptCompiler, type ScriptJob, type ScriptResult } from '../script/compile-script.ts'
import { tooDeep } from '../script/guard.ts'
import type { ScriptOptions } from '../script/options.ts'
import { unpackResult } from '../script/result-packing.ts'
import { type Packer, putRange, takeInt, type Unpacker } from '../summary/packing.ts'
import type { WorkerReply, WorkerSetup } from './compile-worker.ts'

/** A worker takes tens of milliseconds to start, which only this much work pays for. */
const WEIGHT_FOR_WORKERS = 600_000
const BATCH_WEIGHT = 60_000
const BATCHES_IN_FLIGHT = 3
const MOST_WORKERS = 6

/** Node can give a worker any stack. Bun cannot, but its main thread has a large one. */
const MAIN_HAS_LARGE_STACK = 'bun' in process.versions

export interface PooledResult extends ScriptResult {
  /** Copies the result as a worker packed it, which is quicker than packing it again. */
  repack?(packer: Packer): void
}

interface Task {
  job: ScriptJob
  resolve(result: ScriptResult): void
  reject(error: unknown): void
}

interface Thread {
  worker: Worker
  isReady: boolean
  /** Oldest first. */
  batches: Task[][]
}

export interface CompilePool {
  compile(job: ScriptJob): MaybePromise<PooledResult>
  close(): Promise<void>
}

/** Roughly the time that a job takes, in characters of code. */
function weightOf({ code, loader }: ScriptJob): number {
  return (code.length + 500) * (loader === 'js' ? 1 : 2)
}

function takeResult(from: Unpacker, { code }: ScriptJob): PooledResult {
  const start = { ...from }
  const result: PooledResult = unpackResult(from, code)
  const [intCount, textCount] = [from.intAt - start.intAt, from.textAt - start.textAt]
  result.repack = (packer) => putRange(packer, start, intCount, textCount)
  return result
}

function workerCount(): number {
  const asked = Number.parseInt(process.env.VOLT_THREADS ?? '')
  return asked >= 0 ? asked : Math.min(MOST_WORKERS, availableParallelism() - 1)
}

export function createCompilePool(options: ScriptOptions): CompilePool {
  const compileHere = createScriptCompiler(options, MAIN_HAS_LARGE_STACK)
  const threads = new Set<Thread>()
  const queue: Task[] = []
  let next = 0
  let isScheduled = false
  let weightToGo = process.env.VOLT_THREADS ? 0 : WEIGHT_FOR_WORKERS
  let hasStarted = false

  function start(): Thread {
    const workerData: WorkerSetup = { options, hasLargeStack: !MAIN_HAS_LARGE_STACK }
    const resourceLimits = { stackSizeMb: 256, maxYoungGenerationSizeMb: 64 }
    const worker = new Worker(new URL('./compile-worker.js', import.meta.url), {
      workerData,
      resourceLimits,
      execArgv: [],
    })
    const thread: Thread = { worker, isReady: false, batches: [] }
    worker.on('message', (reply: WorkerReply) => receive(thread, reply))
    // Whatever killed it, its jobs are done here instead, where an error has its proper place.
    worker.on('error', () => retire(thread)).on('exit', () => retire(thread))
    worker.unref()
    threads.add(thread)
    return thread
  }

  function retire(thread: Thread): void {
    threads.delete(thread)
    for (const task of thread.batches.splice(0).flat()) runHere(task, false)
  }

  function send(thread: Thread, batch: Task[]): void {
    if (thread.batches.push(batch) === 1) thread.worker.ref()
    thread.worker.postMessage(batch.map(({ job }) => job))
  }

  function receive(thread: Thread, { ints, text }: WorkerReply): void {
    const batch = thread.isReady ? (thread.batches.shift() ?? []) : []
    thread.isReady = true
    if (thread.batches.length === 0) thread.worker.unref()
    feedWorkers()
    const from = { ints, text, intAt: 0, textAt: 0 }
    for (const task of batch) {
      if (takeInt(from)) task.resolve(takeResult(from, task.job))
      else runHere(task, false)
    }
  }

  function takeBatch(weight: number): Task[] {
    const first = next
    for (let taken = 0; taken < weight && next < queue.length; next++) taken += weightOf(queue[next].job)
    const batch = queue.slice(first, next)
    if (next === queue.length) next = queue.length = 0
    return batch
  }

  function feedWorkers(): void {
    for (let depth = 0; depth < BATCHES_IN_FLIGHT; depth++) {
      for (const thread of threads) {
        if (thread.isReady && thread.batches.length === depth && next < queue.length)
          send(thread, takeBatch(BATCH_WEIGHT))
      }
    }
  }

  function sendToLargeStack(task: Task): void {
    send(threads.values().next().value ?? start(), [task])
  }

  function runHere(task: Task, mayHandOver: boolean): void {
    try {
      const result = compileHere(task.job)
      if (!result && mayHandOver) sendToLargeStack(task)
      else task.resolve(result ?? { sourceProblems: [tooDeep(0)], summaryProblems: [] })
    } catch (error) {
      task.reject(error)
    }
  }

  function pump(): void {
    isScheduled = false
    feedWorkers()
    for (const task of takeBatch(BATCH_WEIGHT / 2)) runHere(task, true)
    if (next < queue.length) schedule()
  }

  function schedule(): void {
    if (!isScheduled) setImmediate(pump)
    isScheduled = true
  }

  return {
    compile(job) {
      if (!hasStarted && (weightToGo -= weightOf(job)) < 0) {
        hasStarted = true
        for (let count = workerCount(); count > 0; count--) start()
      }
      if (threads.size === 0) {
        return (
          compileHere(job) ?? new Promise((resolve, reject) => sendToLargeStack({ job, resolve, reject }))
        )
      }
      schedule()
      return new Promise((resolve, reject) => queue.push({ job, resolve, reject }))
    },
    async close() {
      // A late reply would unref the worker, and the process could then end while this still waits.
      await Promise.all([...threads].map(({ worker }) => worker.removeAllListeners('message').terminate()))
    },
  }
}
