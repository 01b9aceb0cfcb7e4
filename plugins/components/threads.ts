// Runs the frameworks' compilers on other threads, while this one goes on with the rest of the graph.
//
// A worker runs the very same code, with a context that can only take notes. A task that needs more, such as
// a resolved import, or that fails, is done again here. So errors and results never depend on the thread.
import { availableParallelism } from 'node:os'
import type { Config, Diagnostic, PluginContext } from '../../src/index.ts'
import { startWorker, withoutQuery, workerCount, type WorkerThread } from '../kit.ts'
import type { SvelteTask } from '../svelte/compiler.ts'
import type { VueTask } from '../vue/compiler.ts'

export type Task = VueTask | SvelteTask

/** The settings that the compilers read. They cross threads, so they hold no function. */
export type TaskConfig = Pick<
  Config,
  'command' | 'platform' | 'production' | 'projectDir' | 'root' | 'resolveDirs' | 'aliases' | 'jsx' | 'vue'
>

export interface TaskRequest {
  task: Task
  config: TaskConfig
  tsOptions: ReturnType<PluginContext['tsOptions']>
  /** Tells one config from another, and changes when what a compiler remembers of files has to go. */
  configNumber: number
  generation: number
}

export interface TaskReply {
  value: unknown
  watchFiles: string[]
  warnings: Diagnostic[]
  isUncacheable: boolean
}

/** Each worker has to load the compiler and warm it up, which only a backlog pays for. */
const BACKLOG_FOR_ANOTHER = 24

/** They serve every project of the process, and do not keep it alive. */
const threads = new Set<WorkerThread<TaskRequest>>()
/** A component's blocks go where it was parsed. */
const threadsByFile = new Map<string, WorkerThread<TaskRequest>>()
const configNumbers = new WeakMap<Config, number>()
let configCount = 0
let generation = 0
let hasDied = false

/** A compiler keeps a second thread busy, which optimises its code. With two cores, a worker made builds a third slower. */
function componentWorkerCount(): number {
  return process.env.VOLT_THREADS
    ? workerCount()
    : Math.min(workerCount(), Math.ceil(availableParallelism() / 2) - 1)
}

export function forgetFilesInWorkers(): void {
  generation++
}

function threadFor(file: string): WorkerThread<TaskRequest> | undefined {
  if (hasDied || componentWorkerCount() === 0) return undefined
  let thread = threadsByFile.get(file)
  if (thread) return thread
  ;[thread] = [...threads].sort((a, b) => a.load() - b.load())
  if (!thread || (thread.load() >= BACKLOG_FOR_ANOTHER && threads.size < componentWorkerCount())) {
    thread = startWorker(new URL('./component-worker.js', import.meta.url), undefined, () => (hasDied = true))
    threads.add(thread)
  }
  threadsByFile.set(file, thread)
  return thread
}

/** Gives what `runHere` would. The task has to be plain data. */
export async function offload<Value>(
  context: PluginContext,
  task: Task,
  runHere: () => Promise<Value>,
): Promise<Value> {
  const file = withoutQuery(task.id)
  const { command, platform, production, projectDir, root, resolveDirs, aliases, jsx } = context.config
  if (!configNumbers.has(context.config)) configNumbers.set(context.config, ++configCount)
  const request: TaskRequest = {
    task,
    config: {
      command,
      platform,
      production,
      projectDir,
      root,
      resolveDirs,
      aliases,
      jsx,
      vue: task.framework === 'vue' ? task.options : {},
    },
    tsOptions: context.tsOptions(file),
    configNumber: configNumbers.get(context.config)!,
    generation,
  }
  const reply = await threadFor(file)
    ?.ask<TaskReply | undefined>(request)
    .catch(() => undefined)
  if (!reply) return runHere()
  reply.watchFiles.forEach(context.addWatchFile)
  for (const warning of reply.warnings) context.warn(warning)
  if (reply.isUncacheable) context.uncacheable()
  return reply.value as Value
}
