// Shares compile jobs between this thread and workers, in batches. This thread also finds the work, so it
// compiles only when the workers have all that they can take. A dead worker's jobs are done here.
import { availableParallelism } from 'node:os'
import { takeInt } from '../../base/encoding.ts'
import { stampsOf } from '../../base/files/stamps.ts'
import { startWorker, workerCount, type WorkerThread } from '../../base/worker-thread.ts'
import type { StorePlace } from '../../cache/store.ts'
import { tooDeep } from '../../syntax/guard.ts'
import { createScriptCompiler, type ScriptJob, type ScriptResult } from '../compile-script.ts'
import type { ScriptOptions } from '../options.ts'
import { decodeResult } from '../result-encoding.ts'
import type { Compiled, KeyedJob, WorkerRequest, WorkerSetup } from './compile-worker.ts'

/** A worker has to start and to warm up its own JIT, which only this much work pays for; more where it shares a core with ours. */
const WEIGHT_FOR_WORKERS = availableParallelism() > 2 ? 800_000 : 3_200_000
/** A large batch makes better use of a core's caches. With little work queued, it would leave other threads idle. */
const LIGHTEST_BATCH = 60_000
const HEAVIEST_BATCH = 200_000
const BATCHES_IN_FLIGHT = 4

/** Node can give a worker any stack. Bun cannot, but its main thread has a large one. */
const MAIN_HAS_LARGE_STACK = 'bun' in process.versions

export interface PooledResult extends ScriptResult {
  /** A worker made it, and writes it to the cache itself. */
  isFromWorker?: boolean
}

type Thread = WorkerThread<WorkerRequest>

interface Task {
  job: KeyedJob
  resolve(result: PooledResult): void
  reject(error: unknown): void
}

export interface CompilePool {
  compile(job: KeyedJob): Promise<PooledResult>
  /** As `stampsOf`, on a worker if one is running. */
  stampsOf(paths: string[]): Promise<Float64Array>
  save(place: StorePlace | undefined): Promise<void>
  close(): Promise<void>
}

/** Roughly the time that a job takes, in characters of code. */
function weightOf({ code, loader }: ScriptJob): number {
  return (code.length + 500) * (loader === 'js' ? 1 : 2)
}

export function createCompilePool(options: ScriptOptions): CompilePool {
  const compileHere = createScriptCompiler(options, MAIN_HAS_LARGE_STACK)
  const threads = new Set<Thread>()
  const queue: Task[] = []
  let next = 0
  let queuedWeight = 0
  let isScheduled = false
  let weightToGo = process.env.VOLT_THREADS ? 0 : WEIGHT_FOR_WORKERS
  let hasStarted = false

  function start(): Thread {
    const thread = startWorker<WorkerRequest>(
      new URL('./compile-worker.js', import.meta.url),
      { options, hasLargeStack: !MAIN_HAS_LARGE_STACK } satisfies WorkerSetup,
      () => threads.delete(thread),
    )
    threads.add(thread)
    send(thread, [])
    return thread
  }

  function send(thread: Thread, batch: Task[]): void {
    thread.ask<Compiled>({ jobs: batch.map(({ job }) => job) }).then(
      (compiled) => receive(batch, compiled),
      () => runHere(batch, false),
    )
  }

  function receive(batch: Task[], { ints, text }: Compiled): void {
    feedWorkers()
    const from = { ints, text, intAt: 0, textAt: 0 }
    for (const task of batch) {
      if (takeInt(from))
        task.resolve(Object.assign(decodeResult(from, task.job.code), { isFromWorker: true }))
      else runHere([task], false)
    }
  }

  function takeBatch(): Task[] {
    const share = queuedWeight / (threads.size + 1) / 2
    const weight = Math.min(Math.max(share, LIGHTEST_BATCH), HEAVIEST_BATCH)
    const first = next
    let taken = 0
    while (taken < weight && next < queue.length) taken += weightOf(queue[next++].job)
    queuedWeight -= taken
    const batch = queue.slice(first, next)
    if (next === queue.length) next = queue.length = 0
    return batch
  }

  function feedWorkers(): void {
    for (let depth = 0; depth < BATCHES_IN_FLIGHT; depth++) {
      for (const thread of threads) {
        if (thread.isReady && thread.load() === depth && next < queue.length) send(thread, takeBatch())
      }
    }
  }

  function sendToLargeStack(task: Task): void {
    send(threads.values().next().value ?? start(), [task])
  }

  function runHere(batch: Task[], mayHandOver: boolean): void {
    let results: ReturnType<typeof compileHere>
    try {
      results = compileHere(batch.map(({ job }) => job))
    } catch (error) {
      // The fault is one job's, and must not cost the others their results.
      if (batch.length > 1) for (const task of batch) runHere([task], mayHandOver)
      else batch[0].reject(error)
      return
    }
    batch.forEach((task, at) => {
      if (!results[at] && mayHandOver) sendToLargeStack(task)
      else task.resolve(results[at] ?? { sourceProblems: [tooDeep(0)], summaryProblems: [] })
    })
  }

  function pump(): void {
    isScheduled = false
    feedWorkers()
    runHere(takeBatch(), true)
    if (next < queue.length) schedule()
  }

  function schedule(): void {
    if (!isScheduled) setImmediate(pump)
    isScheduled = true
  }

  return {
    compile(job) {
      if (!hasStarted && (weightToGo -= Math.min(weightOf(job), LIGHTEST_BATCH)) < 0) {
        hasStarted = true
        for (let count = workerCount(); count > 0; count--) start()
      }
      queuedWeight += weightOf(job)
      schedule()
      return new Promise((resolve, reject) => queue.push({ job, resolve, reject }))
    },
    async stampsOf(paths) {
      const thread = [...threads].find(({ isReady }) => isReady)
      const asked = paths.length > 0 ? thread?.ask<Float64Array>({ stamp: paths.join('\0') }) : undefined
      return (await asked?.catch(() => undefined)) ?? stampsOf(paths)
    },
    async save(place) {
      await Promise.allSettled(
        [...threads].filter(({ isReady }) => isReady).map((thread) => thread.ask({ save: place })),
      )
    },
    async close() {
      await Promise.all([...threads].map((thread) => thread.stop()))
    },
  }
}
