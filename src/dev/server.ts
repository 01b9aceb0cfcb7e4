// The HTTP server, which outlives restarts: each of those only swaps the session behind it.

import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import type { AddressInfo } from 'node:net'
import { dirname } from 'node:path'
import { warningOf } from '../base/diagnostics/diagnostic.ts'
import { displayPath } from '../base/diagnostics/format.ts'
import { encodePath } from '../base/files/paths.ts'
import { readTextIfPresent } from '../base/files/text.ts'
import { DEV_PORT } from '../config/server-config.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import type { DevServer, DevServerOptions } from './dev-server.ts'
import { createHttpServer, listenOn, originOf, stopperOf } from './http/listening.ts'
import { refuseUpgrade } from './http/proxy.ts'
import { createLog } from './log.ts'
import { type RunningSession, type SessionOptions, startSession } from './start-session.ts'

/** `open` loads the project, at first and again for each restart. */
export async function createServer(
  open: () => Promise<Pipeline>,
  { silent = false, watch = true, after }: DevServerOptions = {},
): Promise<DevServer> {
  const log = createLog(silent)
  const pipeline = await open()
  const httpServer = await createHttpServer(pipeline.config.server, (request, response) =>
    session.handler(request, response),
  )
  httpServer.on('upgrade', (request, socket, head) => {
    // A plugin may listen for sockets of its own.
    if (session.upgrade(request, socket, head) || httpServer.listenerCount('upgrade') > 1) return
    refuseUpgrade(
      socket.on('error', () => socket.destroy()),
      '404 Not Found',
    )
  })
  const stopListening = stopperOf(httpServer)
  let host = ''
  let removeHotFile: (() => void) | undefined
  let onStarted!: () => void
  // A restart that is asked for during the first start waits for its end.
  let restarts = new Promise<void>((resolve) => (onStarted = resolve))
  let isRestartWaiting = false
  let closing: Promise<void> | undefined

  const options: SessionOptions = {
    httpServer,
    log,
    watch,
    after,
    origin: () => originOf(httpServer, host),
    restart(file) {
      if (!isRestartWaiting) restarts = restarts.then(() => restart(file))
      isRestartWaiting = true
      return restarts
    },
  }
  let session: RunningSession = await startSession(pipeline, options)
  onStarted()

  async function restart(file: string | undefined): Promise<void> {
    isRestartWaiting = false
    if (closing) return
    const previous = session
    try {
      session = await startSession(await open(), options)
    } catch (error) {
      log.event('not restarted', 'the last config that loaded stays in force')
      return previous.showConfigError(error)
    }
    session.takeOverFrom(previous)
    // Tabs lose their sockets here, connect again, and reload as they meet another session.
    await previous.close()
    await follow(previous).catch(session.showConfigError)
    const cause = file ? `${displayPath(file, session.config.projectDir)} changed` : 'a plugin asked for it'
    log.event('restarted', server.url ? `${server.url} as ${cause}` : `as ${cause}`)
  }

  /** Moves to the address of the new config, or stays where it was if that cannot be had. */
  async function follow({ config: { server: old } }: RunningSession): Promise<void> {
    if (!httpServer.listening) return
    const { server: wanted } = session.config
    if (Boolean(wanted.https) !== Boolean(pipeline.config.server.https)) {
      log.report(
        warningOf('restart-needed', 'A change of server.https takes effect when Volt is started again'),
      )
    }
    if (wanted.host === old.host && wanted.port === old.port) return announce()
    const { port } = httpServer.address() as AddressInfo
    await stopListening()
    try {
      await server.listen(wanted.port === old.port ? port : undefined)
    } catch (error) {
      await listenOn(httpServer, { host, port, firstPort: port })
      throw error
    }
  }

  function announce(): void {
    const { hotFile, origin = options.origin(), prefix } = session.config.server
    removeHotFile?.()
    removeHotFile = hotFile ? writeHotFile(hotFile, origin + prefix.slice(0, -1)) : undefined
  }

  const server: DevServer = {
    get config() {
      return session.config
    },
    get url() {
      const origin = options.origin()
      return origin && origin + encodePath(session.config.server.prefix)
    },
    async listen(port) {
      if (httpServer.listening) return server
      const { host: wanted, port: configured, portIsHint } = session.config.server
      if (!portIsHint) port ??= configured
      const firstPort = configured ?? DEV_PORT
      const previous = host
      host = wanted
      await listenOn(httpServer, { host, port, firstPort }).catch((error: unknown) => {
        host = previous
        throw error
      })
      announce()
      setImmediate(() => closing ?? session.warmUp())
      return server
    },
    close: () =>
      (closing ??= restarts.then(async () => {
        removeHotFile?.()
        await Promise.all([stopListening(), session.close()])
      })),
    loadModule: (id) => restarts.then(() => session.loadModule(id)),
    handler: (request, response, next) => session.handler(request, response, next),
    upgrade: (request, socket, head) => session.upgrade(request, socket, head),
  }
  return server
}

/** They end a process without an `exit` event. A terminal that closes sends SIGHUP, and nodemon SIGUSR2. */
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2', 'SIGBREAK']

/** Tells a backend where the dev server is. It gives the function that takes the file away again. */
function writeHotFile(file: string, url: string): () => void {
  mkdirSync(dirname(file), { recursive: true })
  writeFileSync(file, url)
  const remove = (): void => {
    process.off('exit', remove)
    for (const signal of SIGNALS) process.off(signal, onSignal)
    // Another server may have taken it over since.
    if (readTextIfPresent(file) === url) rmSync(file, { force: true })
  }
  const onSignal = (signal: NodeJS.Signals): void => {
    remove()
    // To listen for a signal keeps it from ending the process.
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal)
  }
  process.on('exit', remove)
  for (const signal of SIGNALS) process.prependListener(signal as NodeJS.Signals, onSignal)
  return remove
}
