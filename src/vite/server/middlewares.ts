import { VoltError } from '../../base/diagnostics/diagnostic.ts'
import type { Middleware, Next } from '../../dev/dev-server.ts'
import { type Culprit, culpritAt, explainFault, runAs } from '../../pipeline/plugin-scope.ts'

type Request = Parameters<Middleware>[0] & { originalUrl?: string }
type Response = Parameters<Middleware>[1]
/** With four parameters it handles errors, which come first. */
type ConnectHandler = (...args: unknown[]) => unknown
/** Another app, such as one of Polka's, may be mounted too. */
type Mountable = ConnectHandler | { handle: ConnectHandler }

export interface Layer {
  route: string
  handle: ConnectHandler
  culprit?: Culprit
}

export interface Middlewares {
  stack: Layer[]
  use(route: string | Mountable, handle?: Mountable): Middlewares
}

/** The part of Connect that plugins use. */
export function createMiddlewares(): Middlewares {
  const middlewares: Middlewares = {
    stack: [],
    use(first, second) {
      const [route, given] = typeof first === 'string' ? [first, second!] : ['', first]
      const handle: ConnectHandler =
        typeof given === 'function'
          ? given
          : (request, response, next) => given.handle(request, response, next)
      middlewares.stack.push({
        route: route.replace(/\/$/, ''),
        handle,
        culprit: culpritAt('its middleware'),
      })
      return middlewares
    },
  }
  return middlewares
}

/** Runs the layers in turn. One with a route sees the URL without it. An error names the plugin that raised it. */
export function runLayers(layers: Layer[], request: Request, response: Response, done: Next): void {
  request.originalUrl ??= request.url
  let at = 0
  let removed = ''
  let fault: { error: unknown; culprit?: Culprit } | undefined
  function next(error?: unknown): void {
    if (removed) request.url = removed + request.url!.replace(/^\/(?=\?|$)/, '')
    removed = ''
    if (error && error !== fault?.error) fault = { error, culprit: layers[at - 1].culprit }
    // Some plugins answer and then call `next` all the same.
    if (response.writableEnded) {
      if (!error) return
      at = layers.length
    }
    const url = request.url!
    while (at < layers.length && !takes(layers[at], url, error)) at++
    if (at === layers.length) {
      return runAs(undefined, () => done(error && new VoltError(explainFault(error, fault!.culprit))))
    }
    const { route, handle, culprit } = layers[at++]
    removed = url.slice(0, route.length)
    if (route) request.url = `/${url.slice(route.length).replace(/^\//, '')}`
    const args = error ? [error, request, response, next] : [request, response, next]
    new Promise((resolve) => resolve(runAs(culprit, () => handle(...args)))).catch((thrown: unknown) => {
      fault = { error: thrown, culprit }
      next(thrown)
    })
  }
  next()
}

function takes({ route, handle }: Layer, url: string, error: unknown): boolean {
  if (Boolean(error) !== (handle.length === 4)) return false
  if (!url.toLowerCase().startsWith(route.toLowerCase())) return false
  return route === '' || /^(?:[/.?]|$)/.test(url.slice(route.length))
}
