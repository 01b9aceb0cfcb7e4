// The graph's work goes through one queue and not through nested promises. A cached module that no plugin
// wants then costs no promise at all, and a long chain of imports needs no deep stack.
import type { MaybePromise } from '../base/maybe-promise.ts'

export interface WorkQueue {
  add(task: () => void): void
  /** Runs when no other task is left. Resolving many imports and then reading many files is quicker than taking turns. */
  addLoad(task: () => void): void
  /** Goes on with the value, at once if it is there. `owner` counts as waiting until then. */
  after<Value>(owner: { waits: number }, value: MaybePromise<Value>, next: (value: Value) => void): void
  /** Runs what was added. The promise is kept when nothing waits any more, and rejects if a task threw. */
  run(): Promise<void>
  isIdle(): boolean
}

export function createWorkQueue(): WorkQueue {
  const tasks: (() => void)[] = []
  const loads: (() => void)[] = []
  const thrown: unknown[] = []
  const idleListeners: (() => void)[] = []
  let isRunning = false
  let isScheduled = false
  let waits = 0

  function drain(): void {
    isScheduled = false
    if (isRunning) return
    isRunning = true
    for (let task; (task = tasks.pop() ?? loads.pop());) {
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
    addLoad: (task) => void loads.push(task),
    after(owner, value, next) {
      if (!(value instanceof Promise)) return next(value)
      waits++
      owner.waits++
      const resume = (task: () => void): void => {
        tasks.push(() => {
          waits--
          owner.waits--
          task()
        })
        // The results of a batch come together, and go on together.
        if (!isScheduled) queueMicrotask(drain)
        isScheduled = true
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
    isIdle: () => waits + tasks.length + loads.length === 0,
  }
}
