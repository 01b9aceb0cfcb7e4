// Taking one small module from start to end runs more code than the processor's caches hold, so each module finds
// them cold. Doing one step for a few dozen modules, and then the next, takes half the time.

/** Work that yields between its steps. */
export type Steps<Result> = Generator<void, Result, void>

/** Runs the first step of each, then the second of each, and so on. */
export function runInStep<Result>(works: Steps<Result>[]): Result[] {
  const results = works.map(() => undefined as Result)
  for (let unfinished = works.map((_, at) => at); unfinished.length > 0;) {
    unfinished = unfinished.filter((at) => {
      const step = works[at].next()
      if (step.done) results[at] = step.value
      return !step.done
    })
  }
  return results
}
