// What plugins leave running after a build. A type checker, say, starts in `buildStart` and ends
// the process with its own exit code once it is done.
import { basename } from 'node:path'
import { errorOf, warningOf } from '../base/diagnostics/diagnostic.ts'
import { culpritAt } from '../pipeline/plugin-scope.ts'
import { exitWhenFlushed } from './lifetime.ts'
import { printDiagnostics } from './terminal.ts'

/** A child process or a worker thread. */
interface Job {
  spawnfile?: string
  spawn(...args: unknown[]): unknown
  ref(): unknown
  unref(): unknown
  once(event: string, listener: () => void): unknown
}

const NOTICE_SECONDS = 10
const JOB_SECONDS = 600

/** The jobs that have not ended, with the plugin that started each. */
const jobs = new Map<Job, string | undefined>()
/** Those that do not keep the process alive, such as a compiler's idle service. */
const detached = new WeakSet<Job>()

/** The executable's runtime has no list of the jobs that are running, so this keeps one. */
export function trackJobs(): void {
  const child = process.getBuiltinModule('node:child_process').ChildProcess.prototype as unknown as Job
  const worker = process.getBuiltinModule('node:worker_threads').Worker.prototype as unknown as Job
  const add = (job: Job): void => {
    jobs.set(job, culpritAt('a job')?.name)
    for (const event of ['exit', 'close']) job.once(event, () => jobs.delete(job))
  }
  observe(child, 'spawn', add)
  process.on('worker', (started) => add(started as unknown as Job))
  for (const prototype of [child, worker]) {
    observe(prototype, 'ref', (job) => detached.delete(job))
    observe(prototype, 'unref', (job) => detached.add(job))
  }
}

function observe(prototype: Job, method: 'spawn' | 'ref' | 'unref', listener: (job: Job) => void): void {
  const original: Job['spawn'] = prototype[method]
  prototype[method] = function (this: Job, ...args: unknown[]): unknown {
    const result = original.apply(this, args)
    listener(this)
    return result
  }
}

/**
 * Ends a process that does not end by itself. A job is given time to finish. Anything else, which may
 * be an interval or a server that never will, gets `idleSeconds` once no job is left.
 */
export function limitLeftovers(idleSeconds: number): void {
  const jobSeconds = Number(process.env.VOLT_HOOK_TIMEOUT) || JOB_SECONDS
  let seconds = 0
  let lastBusy = 0
  const ticker = setInterval(() => {
    seconds++
    const [job] = [...jobs.keys()].filter((one) => !detached.has(one))
    if (job) lastBusy = seconds
    if (job && seconds >= jobSeconds) {
      const notes = [
        `Volt waited for ${seconds} s. If it needs longer, set VOLT_HOOK_TIMEOUT to the seconds.`,
      ]
      printDiagnostics([
        errorOf('plugin-stalled', `The build is written, but ${describe(job)} has not ended`, { notes }),
      ])
      end(1)
    } else if (job && seconds === NOTICE_SECONDS) {
      console.warn(`Still waiting for ${describe(job)}`)
    } else if (seconds - lastBusy >= idleSeconds) {
      const notes = [`Volt waited for ${idleSeconds} s and ends without it. The build is written.`]
      printDiagnostics([
        warningOf('left-running', 'A plugin left a timer, a watcher or a socket open', { notes }),
      ])
      end(0)
    }
  }, 1000).unref()

  function end(code: number): void {
    clearInterval(ticker)
    void exitWhenFlushed(code)
  }
}

function describe(job: Job): string {
  const what = job.spawnfile ? `the program "${basename(job.spawnfile)}"` : 'a worker thread'
  const plugin = jobs.get(job)
  return `${what} that ${plugin ? `the plugin "${plugin}"` : 'a plugin'} started`
}
