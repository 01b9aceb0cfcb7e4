// sass-embedded starts a process for each call, unless it is given a compiler. So all calls share one.
import type * as Sass from 'sass'

/** A dev server that is left alone holds no process. */
const IDLE_MILLISECONDS = 10_000

interface Shared {
  compiler: Promise<Sass.AsyncCompiler>
  calls: number
  timer?: NodeJS.Timeout
}

const running = new Map<typeof Sass.initAsyncCompiler, Shared>()
let queue: Promise<unknown> = Promise.resolve()

export async function compileEmbedded(
  sass: typeof Sass,
  code: string,
  options: Sass.StringOptions<'async'>,
): Promise<Sass.CompileResult> {
  const start = sass.initAsyncCompiler
  if (!start) return inTurn(() => sass.compileStringAsync(code, options))
  const shared = running.get(start) ?? { compiler: start(), calls: 0 }
  running.set(start, shared)
  clearTimeout(shared.timer)
  shared.calls++
  try {
    return await (await shared.compiler).compileStringAsync(code, options)
  } finally {
    if (--shared.calls === 0) shared.timer = setTimeout(endSassProcesses, IDLE_MILLISECONDS).unref()
  }
}

/** Versions before 1.70, and the legacy API, cannot share a process. Taking turns keeps it to one at a time. */
export function inTurn<Result>(compile: () => Promise<Result>): Promise<Result> {
  const result = queue.then(compile)
  queue = result.catch(() => undefined)
  return result
}

/** Ends those that have no work. The next stylesheet starts another. */
export async function endSassProcesses(): Promise<void> {
  const idle = [...running].filter(([, { calls }]) => calls === 0)
  for (const [start, { timer }] of idle) {
    running.delete(start)
    clearTimeout(timer)
  }
  // One that failed to start has been reported by the call that needed it.
  await Promise.allSettled(idle.map(async ([, { compiler }]) => (await compiler).dispose()))
}
