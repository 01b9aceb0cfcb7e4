// Runs test files side by side, each in a process of its own, and adds up their results.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { availableParallelism } from 'node:os'
import { repository } from '../run.js'

/** Tests spend much of their time waiting for a browser or a watcher. */
const AT_ONCE = Math.max(4, availableParallelism())
const SUMMARY_LINE = /^ℹ (tests|suites|pass|fail|cancelled|skipped|todo|duration_ms) ([\d.]+)\n/gm

/** Gives the file's report and counts. A file that crashes, hangs or has no test counts as a failure. */
export async function runJob({ file, runtime }, { env, nodeFlags = [], minutes }) {
  const start = performance.now()
  const child = spawn(process.execPath, [...nodeFlags, '--test-reporter=spec', file], {
    cwd: repository,
    env: {
      ...process.env,
      ...env,
      VOLT_RUNTIME: runtime,
      FORCE_COLOR: undefined,
      NODE_TEST_CONTEXT: undefined,
    },
    stdio: ['ignore', 'pipe', 'pipe'],
  })
  let output = ''
  const streams = [child.stdout, child.stderr]
  for (const stream of streams) stream.setEncoding('utf8').on('data', (text) => (output += text))
  const deadline = setTimeout(() => {
    output += `\nStopped after ${minutes} minutes.\n`
    child.kill('SIGKILL')
    // A process that the test left behind may hold the pipes open.
    for (const stream of streams) stream.destroy()
  }, minutes * 60_000)
  const [code] = await once(child, 'close')
  clearTimeout(deadline)

  const summary = Object.fromEntries(
    [...output.matchAll(SUMMARY_LINE)].map(([, name, count]) => [name, +count]),
  )
  const { tests = 0, pass = 0, fail = 0, cancelled = 0, skipped = 0, todo = 0 } = summary
  const isBroken = code !== 0 || tests === 0
  const ending =
    isBroken && fail + cancelled === 0 ? `✖ The file ended with code ${code} after ${tests} tests\n` : ''
  return {
    name: `${file} on ${runtime}`,
    seconds: (performance.now() - start) / 1000,
    report: output.replace(SUMMARY_LINE, '') + ending,
    passed: pass,
    failed: Math.max(fail + cancelled, Number(isBroken)),
    skipped: skipped + todo,
  }
}

/** Prints each file's report as it ends, and gives all the results. */
export async function runJobs(jobs, options) {
  const queue = [...jobs]
  const results = []
  async function work() {
    while (queue.length > 0) {
      const result = await runJob(queue.shift(), options)
      results.push(result)
      console.log(`\n# ${result.name} (${result.seconds.toFixed(1)} s)\n${result.report.trimEnd()}`)
    }
  }
  await Promise.all(Array.from({ length: AT_ONCE }, work))
  return results
}
