// Takes over its thread or process, to run programs one at a time and collect the lines that they print.
import { format } from 'node:util'

let lines = []
let tasks = []
const print = (...values) => void lines.push(format(...values))
const printUncaught = (error) => print('uncaught:', error?.message ?? error)
const quiet = () => {}
export const globals = {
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

const describe = (value) => (Object(value) === value ? typeof value : value)

/** `load` gives the exports of each of the `urls`. */
export async function runAndCollect(urls, load) {
  lines = []
  tasks = []
  for (const url of urls) {
    await finish(async () => {
      const exports = await load(url)
      for (const name of Object.keys(exports).sort()) print('export', name, describe(exports[name]))
    })
    while (tasks.length > 0) await finish(tasks.shift())
  }
  for (const name of Object.keys(globalThis)) if (!startingGlobals.has(name)) delete globalThis[name]
  return lines
}
