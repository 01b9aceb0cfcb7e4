import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { createInterface } from 'node:readline'
import { fileURLToPath } from 'node:url'
import { Worker } from 'node:worker_threads'
import { voltCommand } from '../support/runtime.js'

const TIMEOUT = 60_000
/** Node never frees a module, so the thread is replaced now and then. */
const JOBS_PER_THREAD = 500

let thread
let jobs = 0

/**
 * Loads `job.urls` one after another, and gives the lines that they printed. `job.host` is `node`
 * or `require` for Node's own loaders, or `module` or `script` for a fresh sandbox. Call it for one job at a time.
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

let server

async function startServerHost() {
  const listener = createServer().listen(0, '127.0.0.1')
  await once(listener, 'listening')
  const script = fileURLToPath(new URL('./server-host.js', import.meta.url))
  spawn(...voltCommand(['exec', script, String(listener.address().port)]), {
    stdio: ['ignore', 2, 2],
  }).unref()
  const [socket] = await once(listener, 'connection', { signal: AbortSignal.timeout(TIMEOUT) })
  listener.close()
  return { socket, answers: createInterface({ input: socket }) }
}

/** The same through `loadModule`, inside the Volt under test. */
export async function runInServer(job) {
  const { socket, answers } = await (server ??= startServerHost())
  socket.ref().write(`${JSON.stringify(job)}\n`)
  const [line] = await once(answers, 'line', { signal: AbortSignal.timeout(TIMEOUT) }).finally(() =>
    socket.unref(),
  )
  return JSON.parse(line)
}
