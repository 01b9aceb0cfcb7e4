// The graph's work goes through one queue and not through nested promises. A module that no plugin wants
// and no worker takes then costs no promise at all, and a long chain of imports needs no deep stack.
import type { MaybePromise } from '../base/maybe-promise.ts'

export interface WorkQueue {
  add(task: () => void): void
  /** Goes on with the value, at once if it is there. `owner` counts as waiting until then. */
  after<Value>(owner: { waits: number }, value: MaybePromise<Value>, next: (value: Value) => void): void
  /** Runs what was added. The promise is kept when nothing waits any more, and rejects if a task threw. */
  run(): Promise<void>
  isIdle(): boolean
}

export function createWorkQueue(): WorkQueue {
  const tasks: (() => void)[] = []
  const thrown: unknown[] = []
  const idleListeners: (() => void)[] = []
  let isRunning = false
  let waits = 0

  function drain(): void {
    if (isRunning) return
    isRunning = true
    for (let task; (task = tasks.pop());) {
      try {
        task()
      } catch (error) {
        thrown.push(error)
      }
    }
    isRunning = false
    if (waits === 0) for (const listener of idleListeners.splice(0)) listener()
  }

  return {
    add: (task) => void tasks.push(task),
    after(owner, value, next) {
      if (!(value instanceof Promise)) return next(value)
      waits++
      owner.waits++
      const resume = (task: () => void): void => {
        waits--
        owner.waits--
        tasks.push(task)
        drain()
      }
      value.then(
        (result) => resume(() => next(result)),
        (error: unknown) => resume(() => void thrown.push(error)),
      )
    },
    async run() {
      await new Promise<void>((resolve) => {
        idleListeners.push(resolve)
        drain()
      })
      if (thrown.length > 0) throw thrown.splice(0)[0]
    },
    isIdle: () => waits + tasks.length === 0,
  }
}
