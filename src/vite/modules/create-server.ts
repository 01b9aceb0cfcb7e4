// Vite's `createServer`: a dev server that a program listens on itself, or mounts in its own.
import type { IncomingMessage, Server, ServerResponse } from 'node:http'
import type { Duplex } from 'node:stream'
import { pipelineOf } from '../../builtin-plugins.ts'
import type { DevServer, Middleware, Next } from '../../dev/dev-server.ts'
import { createServer as createDevServer } from '../../dev/server.ts'
import { runAs } from '../../pipeline/plugin-scope.ts'
import { createMiddlewares, runLayers } from '../server/middlewares.ts'
import type { Options, ViteConfig } from '../vite-config.ts'
import { openViteProject, type ViteProject } from '../vite-project.ts'
import { configFileOf, requestFor } from './inline-config.ts'

/** Hot updates need a WebSocket. It goes through the program's own server, which a request leads to. */
function createUpgradeJoiner(server: DevServer): { join(host: Server | undefined): void; leaveAll(): void } {
  const listeners = new Map<Server, (request: IncomingMessage, socket: Duplex, head: Buffer) => void>()
  return {
    join(host) {
      if (!host || listeners.has(host)) return
      listeners.set(host, (request, socket, head) => {
        if (!server.upgrade(request, socket, head) && host.listenerCount('upgrade') === 1) socket.destroy()
      })
      host.on('upgrade', listeners.get(host)!)
    },
    leaveAll: () => listeners.forEach((listener, host) => host.off('upgrade', listener)),
  }
}

export async function createServer(inline: ViteConfig = {}): Promise<Options> {
  const file = configFileOf(inline)
  const projects: ViteProject[] = []
  const open = async (): Promise<ReturnType<typeof pipelineOf>> => {
    projects.unshift(await openViteProject(file, { ...requestFor('dev', inline, file), isNested: true }))
    projects.length = Math.min(projects.length, 2)
    return pipelineOf(projects[0])
  }
  const added = createMiddlewares()
  const after: Middleware = (request, response, next) => runLayers(added.stack, request, response, next)
  const options = { silent: inline.logLevel === 'silent', watch: inline.server?.watch !== null, after }
  const server = await runAs(undefined, () => createDevServer(open, options))
  // A restart that fails leaves the one before in force.
  const current = (): ViteProject => projects.find(({ config }) => config === server.config) ?? projects[0]
  const isMounted = Boolean(current().resolved.server.middlewareMode)
  const upgrades = createUpgradeJoiner(server)

  function handle(request: IncomingMessage, response: ServerResponse, next?: Next): void {
    upgrades.join(Reflect.get(request.socket ?? {}, 'server'))
    // What is left goes to the program, unless Volt is to answer with pages.
    server.handler(request, response, server.config.server.appType === 'custom' ? next : undefined)
  }
  const own: Options = {
    middlewares: Object.assign(handle, added, { handle }),
    async listen(port?: number) {
      await server.listen(port)
      return facade
    },
    printUrls: () => console.log(`  Local:    ${server.url}`),
    close() {
      upgrades.leaveAll()
      return server.close()
    },
    ...(isMounted && { httpServer: null }),
  }
  const facade = new Proxy(own, {
    get: (_, key) => Reflect.get(key in own ? own : current().bridge.server!, key),
  })
  return facade
}
