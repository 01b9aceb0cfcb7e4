import { once } from 'node:events'
import { Worker } from 'node:worker_threads'

const TIMEOUT = 60_000
/** Node never frees a module, so the thread is replaced now and then. */
const JOBS_PER_THREAD = 500

let thread
let jobs = 0

/**
 * Loads `job.urls` one after another, and gives the lines that they printed. `job.host` is `node`
 * for Node's own loader, or `module` or `script` for a fresh sandbox. Call it for one job at a time.
 */
export async function runProgram(job) {
  thread ??= new Worker(new URL('./program-thread.js', import.meta.url), {
    execArgv: ['--experimental-vm-modules', '--no-warnings'],
  })
  let isReusable = false
  try {
    thread.ref()
    thread.postMessage(job)
    const [lines] = await once(thread, 'message', { signal: AbortSignal.timeout(TIMEOUT) })
    isReusable = ++jobs % JOBS_PER_THREAD !== 0
    return lines
  } finally {
    thread.unref()
    if (!isReusable) {
      await thread.terminate()
      thread = undefined
    }
  }
}
