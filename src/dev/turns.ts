// Loading thousands of modules from the cache waits for nothing, so it would keep every request waiting
// until it is over. This lets the event loop have a turn now and then.
import type { MaybePromise } from '../base/maybe-promise.ts'

const SLICE_MS = 8

/** Gives a function that does the same as `work`: at once, or in a later turn if this one has lasted long enough. */
export function inTurns<Input, Output>(
  work: (input: Input) => MaybePromise<Output>,
): (input: Input) => MaybePromise<Output> {
  const waiting: (() => void)[] = []
  let sliceEnd: number | undefined

  function hasTimeLeft(): boolean {
    if (sliceEnd === undefined) {
      sliceEnd = performance.now() + SLICE_MS
      setImmediate(nextTurn)
    }
    return performance.now() < sliceEnd
  }

  function nextTurn(): void {
    sliceEnd = undefined
    while (waiting.length > 0 && hasTimeLeft()) waiting.pop()!()
  }

  return (input) =>
    hasTimeLeft()
      ? work(input)
      : new Promise((resolve, reject) =>
          waiting.push(() => {
            try {
              resolve(work(input))
            } catch (error) {
              reject(error)
            }
          }),
        )
}
