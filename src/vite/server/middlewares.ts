import type { Middleware, Next } from '../../dev/dev-server.ts'

type Request = Parameters<Middleware>[0] & { originalUrl?: string }
type Response = Parameters<Middleware>[1]
/** With four parameters it handles errors, which come first. */
type Handler = (...args: unknown[]) => unknown

interface Layer {
  route: string
  handle: Handler
}

export interface Middlewares {
  stack: Layer[]
  use(route: string | Handler, handle?: Handler): Middlewares
}

/** The part of Connect that plugins use. */
export function createMiddlewares(): Middlewares {
  const middlewares: Middlewares = {
    stack: [],
    use(route, handle) {
      const layer =
        typeof route === 'string'
          ? { route: route.replace(/\/$/, ''), handle: handle! }
          : { route: '', handle: route }
      middlewares.stack.push(layer)
      return middlewares
    },
  }
  return middlewares
}

/** Runs the layers in turn. One with a route sees the URL without it. */
export function runLayers(layers: Layer[], request: Request, response: Response, done: Next): void {
  request.originalUrl ??= request.url
  let at = 0
  let removed = ''
  function next(error?: unknown): void {
    if (removed) request.url = removed + request.url!.replace(/^\/(?=\?|$)/, '')
    removed = ''
    // Some plugins answer and then call `next` all the same.
    if (response.writableEnded) return
    const url = request.url!
    while (at < layers.length && !takes(layers[at], url, error)) at++
    if (at === layers.length) return done(error)
    const { route, handle } = layers[at++]
    removed = route
    if (route) request.url = `/${url.slice(route.length).replace(/^\//, '')}`
    const args = error ? [error, request, response, next] : [request, response, next]
    new Promise((resolve) => resolve(handle(...args))).catch(next)
  }
  next()
}

function takes({ route, handle }: Layer, url: string, error: unknown): boolean {
  if (Boolean(error) !== (handle.length === 4)) return false
  return url.startsWith(route) && (route === '' || /^(?:[/.?]|$)/.test(url.slice(route.length)))
}
