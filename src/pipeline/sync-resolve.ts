import type { MaybePromise } from '../base/maybe-promise.ts'
import type { Resolver } from '../resolve/resolution.ts'
import type { ResolveResult, SyncResolve } from './plugin.ts'

/** `this.withSyncResolve`. Until the hooks have answered, the answer of Volt's own resolver stands in for theirs. */
export async function withSyncResolve<Result>(
  resolver: Resolver,
  ask: (...request: Parameters<SyncResolve>) => MaybePromise<ResolveResult | undefined>,
  work: (resolve: SyncResolve) => MaybePromise<Result>,
): Promise<Result> {
  const answers = new Map<string, string | undefined>()
  for (;;) {
    /** Each tells whether the stand-in was right. */
    const checks: Promise<boolean>[] = []
    const resolve: SyncResolve = (...request) => {
      const key = request.join('\0')
      if (answers.has(key)) return answers.get(key)
      const answer = ask(...request)
      const id = (answer instanceof Promise ? resolver.resolve(...request) : answer)?.id
      answers.set(key, id)
      if (answer instanceof Promise) {
        const check = answer.then((resolved) => answers.set(key, resolved?.id).get(key) === id)
        // It is awaited only once `work` has ended.
        check.catch(() => {})
        checks.push(check)
      }
      return id
    }
    const outcome = (async () => work(resolve))()
    await outcome.catch(() => {})
    if ((await Promise.all(checks)).every(Boolean)) return outcome
  }
}
