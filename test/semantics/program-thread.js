// Answers each job with the lines that its program printed.
import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import { parentPort } from 'node:worker_threads'
import { globals, runAndCollect } from './program-host.js'
import { createSandbox } from './sandbox.js'

/** What a CommonJS entry exports is its default export. */
const asExports = (value) =>
  value.__esModule || JSON.stringify(value) === '{}' ? { ...value } : { default: value }

function loaderFor({ host, packages, globalName }) {
  if (host === 'node') return async (url) => ({ ...(await import(url)) })
  if (host === 'require') return (url) => asExports(createRequire(url)(fileURLToPath(url)))
  const sandbox = createSandbox(globals, packages)
  return host === 'script' ? (url) => sandbox.runScript(url, globalName) : sandbox.importModule
}

parentPort.on('message', async (job) => {
  parentPort.unref()
  const lines = await runAndCollect(job.urls, loaderFor(job))
  parentPort.ref()
  parentPort.postMessage(lines)
})
