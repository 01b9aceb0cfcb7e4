import { availableParallelism } from 'node:os'
import { Worker } from 'node:worker_threads'

/** Each request gets one reply, in order. */
export interface WorkerThread<Request> {
  /** Whether it has answered once, so that a request need not wait for it to start. */
  isReady: boolean
  /** How many requests it has not answered yet. */
  load(): number
  /** Rejects if the worker dies first. */
  ask<Reply>(request: Request): Promise<Reply>
  stop(): Promise<void>
}

const MOST_WORKERS = 6

/** How many workers one kind of work may have. */
export function workerCount(): number {
  const asked = Number.parseInt(process.env.VOLT_THREADS ?? '')
  return asked >= 0 ? asked : Math.min(MOST_WORKERS, availableParallelism() - 1)
}

export function startWorker<Request>(
  script: URL,
  workerData: unknown,
  onDeath: () => void,
): WorkerThread<Request> {
  const resourceLimits = { stackSizeMb: 256, maxYoungGenerationSizeMb: 64 }
  const worker = new Worker(script, {
    workerData,
    resourceLimits,
    execArgv: [],
  })
  const waiting: { resolve(reply: never): void; reject(error: unknown): void }[] = []
  const thread: WorkerThread<Request> = {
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
