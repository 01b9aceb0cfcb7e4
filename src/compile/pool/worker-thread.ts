import { Worker } from 'node:worker_threads'
import type { WorkerRequest, WorkerSetup } from './compile-worker.ts'

export interface WorkerThread {
  /** Whether it has answered once, so that a request need not wait for it to start. */
  isReady: boolean
  /** How many requests it has not answered yet. */
  load(): number
  /** Rejects if the worker dies first. */
  ask<Reply>(request: WorkerRequest): Promise<Reply>
  stop(): Promise<void>
}

export function startWorker(workerData: WorkerSetup, onDeath: () => void): WorkerThread {
  const resourceLimits = { stackSizeMb: 256, maxYoungGenerationSizeMb: 64 }
  const worker = new Worker(new URL('./compile-worker.js', import.meta.url), {
    workerData,
    resourceLimits,
    execArgv: [],
  })
  const waiting: { resolve(reply: never): void; reject(error: unknown): void }[] = []
  const thread: WorkerThread = {
    isReady: false,
    load: () => waiting.length,
    ask(request) {
      worker.ref()
      worker.postMessage(request)
      return new Promise((resolve, reject) => waiting.push({ resolve, reject }))
    },
    async stop() {
      // A late reply would unref the worker, and the process could then end while this still waits.
      await worker.removeAllListeners('message').terminate()
    },
  }
  const die = (error: unknown): void => {
    onDeath()
    for (const { reject } of waiting.splice(0)) reject(error)
  }
  worker.on('error', die).on('exit', die)
  worker.on('message', (reply: unknown) => {
    thread.isReady = true
    waiting.shift()?.resolve(reply as never)
    if (waiting.length === 0) worker.unref()
  })
  return thread
}
