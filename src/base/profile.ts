// What `VOLT_PROFILE` shows: who spends a build's time, and what was reused.
//
// Many hooks wait at once, so timing each from its start to its end would count the same time many times over.
// Here one clock runs, and is charged to one owner at a time: the hook whose code runs, or else Volt itself.
// A wait goes to whoever ends it. To tell whose code follows an `await`, async hooks start one a turn.
import { setImmediate as nextTurn } from 'node:timers/promises'

export interface Timing {
  plugin: string
  hook: string
  calls: number
  milliseconds: number
}

export interface Profile {
  timings: Map<object, Timing>
  /** How often each thing was reused, and how often it was not, by reason. */
  reuse: Map<string, Map<string, number>>
  /** `reason` says why it was not reused. What follows a `\0` in `what` is left out. */
  count(what: string, reason?: string): void
  /** Runs one call of a hook. */
  time<Result>(hook: { plugin: { name: string }; name: string }, run: () => Result): Result | Promise<unknown>
  /** Says that what has just run was Volt's own work. */
  markOwnWork(): void
}

export const REUSED = 'reused'

export function createProfile(): Profile {
  const timings: Profile['timings'] = new Map()
  const reuse: Profile['reuse'] = new Map()
  const waiters = new Set<Timing>()
  /** Null for Volt itself. Unset between turns of the event loop, when nobody is known to run. */
  let owner: Timing | null | undefined
  let since = performance.now()
  let turn: Promise<unknown> = Promise.resolve()

  function switchTo(next: typeof owner, ifUnknown: Timing | null = null): void {
    const now = performance.now()
    const payer = owner === undefined ? ifUnknown : owner
    if (payer) payer.milliseconds += now - since
    if (owner === undefined && next !== undefined) setImmediate(() => switchTo(undefined))
    owner = next
    since = now
  }

  function runTimed<Result>(timing: Timing, run: () => Result): Result | Promise<unknown> {
    const outer = owner ?? null
    let result: Result | undefined
    switchTo(timing)
    try {
      result = run()
    } finally {
      if (!(result instanceof Promise)) switchTo(outer)
    }
    if (!(result instanceof Promise)) return result
    // The caller goes on until its own code ends, and only then can the hook's.
    if (!waiters.has(timing)) switchTo(outer)
    waiters.add(timing)
    return result.finally(() => switchTo(null, timing))
  }

  return {
    timings,
    reuse,
    count(name, reason = REUSED) {
      const [what] = name.split('\0')
      if (!reuse.has(what)) reuse.set(what, new Map())
      reuse.get(what)!.set(reason, (reuse.get(what)!.get(reason) ?? 0) + 1)
    },
    time(hook, run) {
      if (!timings.has(hook))
        timings.set(hook, { plugin: hook.plugin.name, hook: hook.name, calls: 0, milliseconds: 0 })
      const timing = timings.get(hook)!
      timing.calls++
      if (!waiters.has(timing)) return runTimed(timing, run)
      turn = turn.then(() => nextTurn())
      return turn.then(() => runTimed(timing, run))
    },
    markOwnWork: () => switchTo(owner ?? null),
  }
}
