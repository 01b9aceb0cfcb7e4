import type { IncomingMessage, Server, ServerResponse } from 'node:http'
import type { Duplex } from 'node:stream'
import type { Diagnostic } from '../base/diagnostics/diagnostic.ts'
import type { MaybePromise } from '../base/maybe-promise.ts'
import type { Config } from '../config/config.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import type { ServerSide } from './server-side/loader.ts'
import type { FileChange, Watcher } from '../watch/watcher.ts'

export interface DevServerOptions {
  /** Prints nothing. */
  silent?: boolean
  /** False serves files as they were first read, and starts no watcher. */
  watch?: boolean
  /** Gets what Volt's routes and the plugins' middlewares leave. */
  after?: Middleware
}

export interface DevServer {
  /** The config in force. It is replaced when the server restarts. */
  readonly config: Config
  /** Such as `http://localhost:5173/`, with `server.prefix`. Unset until the server listens. */
  readonly url: string | undefined
  /** Listens on `port` (0 for any), else on `server.port`, and writes the hot file. */
  listen(port?: number): Promise<DevServer>
  /** Runs a module in this process, compiled for a server, and gives its exports. It runs again only after an edit that reaches it. */
  loadModule<Exports = Record<string, unknown>>(id: string): Promise<Exports>
  /** Leaves no handle open, and removes the hot file. */
  close(): Promise<void>
  /** Answers a request of another Node server. What Volt does not serve goes to `next`, or gets a 404. */
  handler(request: IncomingMessage, response: ServerResponse, next?: Next): void
  /** For that server's `upgrade` event. It leaves alone a socket that is not Volt's, and returns false. */
  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): boolean
}

export type Next = (error?: unknown) => void
export type Middleware = (request: IncomingMessage, response: ServerResponse, next: Next) => unknown

/** A tab that is connected. */
export interface DevClient {
  send(event: string, data?: unknown): void
}

export interface KnownModule {
  readonly id: string
  /** Its URL's path, without `server.prefix` and not encoded. */
  readonly path: string
  readonly importers: readonly KnownModule[]
  readonly lazyImporters: readonly KnownModule[]
  readonly targets: readonly (KnownModule | undefined)[]
}

/** What a plugin may do with a dev server, from one load of the config until the next. */
export interface DevContext {
  config: Config
  pipeline: Pipeline
  /** It outlives restarts, so it may be listening already. It never listens when Volt is mounted. */
  httpServer: Server
  url(): string | undefined
  /** Run after the guards and before Volt's routes. */
  before: Middleware[]
  /** Run for what Volt's routes do not serve, before pages, the history fallback and the backend. */
  after: Middleware[]
  watcher: Watcher
  /** Hears of every change in a watched folder, before modules are compiled again. */
  onFileChange(listener: (change: FileChange) => void): void
  /** Chooses the modules to compile again for a change. Nothing keeps the list as it is. */
  onHotUpdate(hook: (change: FileChange, ids: string[]) => MaybePromise<string[] | void>): void
  onClose(listener: () => MaybePromise<void>): void
  /** To `import.meta.hot.on` in every tab. */
  send(event: string, data?: unknown): void
  /** From `import.meta.hot.send`. `volt:connect` and `volt:disconnect` tell of tabs. Returns the undo. */
  on(event: string, listener: (data: unknown, client: DevClient) => void): () => void
  reload(reason: string): void
  /** Prints a problem in the terminal. */
  report(problem: Diagnostic): void
  /** Shows an error in every tab's overlay until the next change. */
  showError(error: unknown): void
  modules(): ReadonlyMap<string, KnownModule>
  /** Compiles modules again and sends those that changed, or with `force` all of them. */
  invalidate(ids: string[], force?: boolean): Promise<void>
  /** Serves a file as if the config named it among the entries. */
  addEntry(file: string): void
  restart(): Promise<void>
  /** Waits until every change to a file so far has been applied. */
  settled(): Promise<void>
  loadModule: DevServer['loadModule']
  /** The modules that run in this process. The second gives nothing until they have been opened. */
  openServerSide(): Promise<ServerSide>
  serverSide(): ServerSide | undefined
  /** A program's own HTML as the page `file`, ready to be sent for the URL `path`. */
  transformPage(file: string, html: string, path: string): Promise<string>
}

export type PreviewContext = Pick<DevContext, 'config' | 'httpServer' | 'before' | 'after' | 'url' | 'report'>

/** A plugin in `config.plugins` with one of these hooks is called before that server takes requests. */
export interface DevExtension {
  configureDev?(context: DevContext): MaybePromise<void>
  configurePreview?(context: PreviewContext): MaybePromise<void>
}
