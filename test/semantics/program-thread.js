// Runs programs one at a time, and answers each with the lines that it printed.
import { format } from 'node:util'
import { parentPort } from 'node:worker_threads'
import { createSandbox } from './sandbox.js'

let lines = []
let tasks = []
const print = (...values) => void lines.push(format(...values))
const printUncaught = (error) => print('uncaught:', error?.message ?? error)
const quiet = () => {}
const globals = {
  console: { log: print, info: print, warn: print, error: print, debug: quiet },
  later: (task) => void tasks.push(task),
}
process.on('uncaughtException', printUncaught).on('unhandledRejection', printUncaught)
Object.assign(globalThis, globals)
const startingGlobals = new Set(Object.keys(globalThis))

const idle = () => new Promise((resolve) => process.once('beforeExit', () => setImmediate(resolve)))

/** Runs `step` until nothing is left to wait for, so that a deadlock shows at once. */
async function finish(step) {
  let isSettled = false
  Promise.resolve()
    .then(step)
    .catch(printUncaught)
    .finally(() => (isSettled = true))
  await idle()
  if (!isSettled) printUncaught('it waits for ever')
}

function loaderFor({ host, packages, globalName }) {
  if (host === 'node') return async (url) => ({ ...(await import(url)) })
  const sandbox = createSandbox(globals, packages)
  return host === 'script' ? (url) => sandbox.runScript(url, globalName) : sandbox.importModule
}

const describe = (value) => (Object(value) === value ? typeof value : value)

async function run(job) {
  const load = loaderFor(job)
  for (const url of job.urls) {
    await finish(async () => {
      const exports = await load(url)
      for (const name of Object.keys(exports).sort()) print('export', name, describe(exports[name]))
    })
    while (tasks.length > 0) await finish(tasks.shift())
  }
}

parentPort.on('message', async (job) => {
  lines = []
  tasks = []
  parentPort.unref()
  await run(job).catch(printUncaught)
  for (const name of Object.keys(globalThis)) if (!startingGlobals.has(name)) delete globalThis[name]
  parentPort.ref()
  parentPort.postMessage(lines)
})
