// Under Vite the browser requests each module, so a plugin may serve a virtual one from a middleware
// instead of a `load` hook, as vite-plugin-svg-icons does. Volt packs modules, and so makes that request itself.
import { IncomingMessage, ServerResponse } from 'node:http'
import { Socket } from 'node:net'
import { encodePath } from '../../base/files/paths.ts'
import type { DevContext } from '../../dev/dev-server.ts'
import { type Layer, runLayers } from './middlewares.ts'

/** Gives the code of a virtual module, if one of the layers serves it. */
export function createServedModules(
  context: DevContext,
  layers: () => Layer[],
): (id: string) => Promise<string | undefined> {
  const { root, server } = context.pipeline.config
  const served = new Set<string>()
  // Nothing tells which files a middleware read. A module that comes out the same is not sent again.
  context.onHotUpdate((_change, ids) => [...ids, ...served])
  return async (id) => {
    const path = id[0] === '/' ? id.slice(1) : `@id/${id.replace('\0', '__x00__')}`
    const code = await requestScript(layers(), encodePath(server.prefix) + encodeURI(path), context.url())
    if (code === undefined) return undefined
    if (served.size === 0) context.watcher.addTree(root)
    served.add(id)
    return code
  }
}

function requestScript(layers: Layer[], url: string, base = 'http://localhost'): Promise<string | undefined> {
  const headers = { host: new URL(base).host, accept: '*/*', 'sec-fetch-dest': 'script' }
  const request = Object.assign(new IncomingMessage(new Socket()), {
    method: 'GET',
    url,
    headers,
    complete: true,
  })
  request.push(null)
  const response = new ServerResponse(request)
  // Node keeps the headers of `writeHead` only if one has been set before.
  response.setHeader('vary', 'Origin')
  const chunks: Uint8Array[] = []
  const write = (chunk: unknown): boolean => {
    if (typeof chunk === 'string' || chunk instanceof Uint8Array) chunks.push(Buffer.from(chunk))
    return true
  }
  return new Promise((resolve, reject) => {
    function end(chunk: unknown): ServerResponse {
      write(chunk)
      const isScript =
        response.statusCode === 200 && /javascript/.test(String(response.getHeader('content-type')))
      resolve(isScript ? Buffer.concat(chunks).toString() : undefined)
      Object.defineProperty(response, 'writableEnded', { value: true })
      return response
    }
    runLayers(layers, request, Object.assign(response, { write, end }), (error) =>
      error ? reject(error) : resolve(undefined),
    )
  })
}
