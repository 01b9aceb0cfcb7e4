// The other side of threads.ts.
import { parentPort } from 'node:worker_threads'
import type { Config, Diagnostic, PluginContext } from '../../src/index.ts'
import { createSvelteCompiler, type SvelteCompiler } from '../svelte/compiler.ts'
import { createVueCompiler, type VueCompiler } from '../vue/compiler.ts'
import type { TaskReply, TaskRequest } from './threads.ts'

let current:
  | { configNumber: number; generation: number; vue: VueCompiler; svelte: SvelteCompiler }
  | undefined

function compilersFor({ config, configNumber, generation }: TaskRequest): NonNullable<typeof current> {
  if (current?.configNumber !== configNumber)
    current = {
      configNumber,
      generation,
      vue: createVueCompiler(config as Config),
      svelte: createSvelteCompiler(config as Config),
    }
  if (current.generation !== generation) current.vue.forgetTypes()
  current.generation = generation
  return current
}

/** Nothing if the task has to be done on the main thread. */
async function run(request: TaskRequest): Promise<TaskReply | undefined> {
  const { task, config, tsOptions } = request
  const { vue, svelte } = compilersFor(request)
  const reply: TaskReply = { value: undefined, watchFiles: [], warnings: [], isUncacheable: false }
  // A compiler may catch what this throws, and go on without the answer.
  let needsMain = false
  const refuse = (): never => {
    needsMain = true
    throw new Error('Only the main thread can answer this')
  }
  const offered: Partial<PluginContext> = {
    config: config as Config,
    tsOptions: () => tsOptions,
    addWatchFile: (file) => void reply.watchFiles.push(file),
    uncacheable: () => void (reply.isUncacheable = true),
    warn: (problem) => void reply.warnings.push(problem as Diagnostic),
    withSyncResolve: async (work) => work(refuse),
  }
  const context = new Proxy(offered, {
    get: (known, name) =>
      Reflect.get(known, name) ?? (name === 'then' || typeof name === 'symbol' ? undefined : refuse),
  }) as PluginContext
  try {
    reply.value = await (task.framework === 'vue' ? vue.run(context, task) : svelte.run(context, task))
  } catch {
    needsMain = true
  }
  // Vue remembers a type that it could not find.
  if (needsMain) vue.forgetTypes()
  return needsMain ? undefined : reply
}

let queue = Promise.resolve()
parentPort!.on('message', (request: TaskRequest) => {
  queue = queue.then(async () => parentPort!.postMessage(await run(request)))
})
