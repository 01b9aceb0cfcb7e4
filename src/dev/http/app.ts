// Runs a server's list of middlewares on h3. They write to Node's response themselves, as those of plugins do.
import type { IncomingMessage, ServerResponse } from 'node:http'
import type { MaybePromise } from '../../base/maybe-promise.ts'
import type { Middleware, Next } from '../dev-server.ts'
import { sendText } from './exchange.ts'

/** One request on its way through the list. */
export interface Passage {
  request: IncomingMessage
  response: ServerResponse
  /** Set where Volt is mounted in another server, which gets all that Volt does not answer. */
  leave?: () => void
  /** Whether it names a file that exists, but that nothing allows. */
  isRefused?: boolean
}

/** Says whether it answered. If not, the next one is asked. */
export type Handler = (passage: Passage) => MaybePromise<boolean>

/** Gives the function that takes a request through the middlewares. It answers with a 500 what one of them throws. */
export function createApp(
  middlewares: Record<string, Handler>,
  explain: (error: unknown) => string,
): (passage: Passage) => void {
  // The server listens without waiting for h3 to load.
  const loading = import('h3/generic').then(({ H3, H3Event }) => {
    const app = new H3()
    for (const handler of Object.values(middlewares))
      app.use(async ({ context }) => (await handler(context.passage as Passage)) || undefined)
    // Plugins and proxy rules may rewrite the URL, so each middleware reads it from Node's request.
    const request = new Request('http://volt/')
    return (passage: Passage) => app.handler(new H3Event(request, { passage }))
  })
  return (passage) =>
    void loading
      .then((run) => run(passage))
      .catch((error: unknown) => {
        const text = explain(error)
        if (!passage.response.writableEnded) sendText(passage.response, 500, text)
      })
}

/** The middlewares that plugins have added, which are in the style of Connect: one that does not answer calls `next`. */
export function pluginMiddlewares(list: Middleware[], onLateError: (error: unknown) => void): Handler {
  return async ({ request, response }) => {
    for (const middleware of list) {
      await new Promise<void>((resolve, reject) => {
        let hasPassed = false
        const next: Next = (error) => {
          if (!error) resolve()
          else if (hasPassed) onLateError(error)
          else reject(error)
          hasPassed = true
        }
        Promise.resolve(middleware(request, response, next)).catch(next)
      })
    }
    return false
  }
}
