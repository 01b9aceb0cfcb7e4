// Puts together all that lasts from one load of the config until the next.
import type { Server } from 'node:http'
import { warningOf } from '../base/diagnostics/diagnostic.ts'
import { diagnosticsOf } from '../base/diagnostics/thrown.ts'
import type { MaybePromise } from '../base/maybe-promise.ts'
import type { Config } from '../config/config.ts'
import { editedSinceRead } from '../config/config-texts.ts'
import { moduleFor } from '../graph/graph.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import { runAs } from '../pipeline/plugin-scope.ts'
import { affectsGlob, entryGlobOf } from '../watch/glob-matcher.ts'
import { createWatcher, type FileChange, type Watcher } from '../watch/watcher.ts'
import { compile, resolveEntries, settled } from './compiling.ts'
import type { DevContext, DevExtension, DevServer, Middleware } from './dev-server.ts'
import { reloadAll, reloadGlobOf } from './hot/changes.ts'
import { createSockets } from './hot/sockets.ts'
import { createUpdater } from './hot/updater.ts'
import { createHandler, createUpgrader } from './http/requests.ts'
import type { Log } from './log.ts'
import { createPipelineHost } from './pipeline-host.ts'
import type { ServerSide } from './server-side/loader.ts'
import { createSession, packScriptOf } from './session.ts'

export interface SessionOptions {
  httpServer: Server
  log: Log
  watch: boolean
  after?: Middleware
  /** The origin that the server listens on. */
  origin(): string | undefined
  /** `file` is what changed, unless a plugin asked. */
  restart(file?: string): Promise<void>
}

export interface RunningSession extends Pick<
  DevServer,
  'config' | 'handler' | 'upgrade' | 'loadModule' | 'close'
> {
  /** Starts on the entry that the last run served last, before a browser asks for it. */
  warmUp(): void
  packScript(hash: string): Buffer | undefined
  /**
   * A page that was loading during a restart still asks for the packs that the session before has named. It has to
   * get them, since only a page that runs can learn of the restart.
   */
  takeOverFrom(previous: RunningSession): void
  /** Shows why the config did not load, and from then on restarts for the files that this names too. */
  showConfigError(error: unknown): void
}

const LONGEST_PAGE_LOAD_MS = 30_000

const NO_WATCHER: Watcher = {
  addFile() {},
  addFolder() {},
  addTree() {},
  addGlob() {},
  concerns: () => false,
  flush: () => Promise.resolve(),
  close() {},
}

function watchProject(config: Config, onChange: (changes: FileChange[]) => void, log: Log): Watcher {
  const { projectDir, root, outdir, cacheDir, server } = config
  const watcher = createWatcher({
    projectDir,
    ignore: [outdir, cacheDir],
    isIgnored: server.isUnwatched,
    poll: server.poll,
    onChange,
    onWarning: log.report,
  })
  for (const file of [...config.configDependencies, `${projectDir}/package.json`, `${root}/package.json`]) {
    watcher.addFile(file)
  }
  for (const folder of server.watchDirs) watcher.addTree(folder)
  watcher.addGlob(reloadGlobOf(config))
  watcher.addGlob(entryGlobOf(config))
  return watcher
}

export async function startSession(pipeline: Pipeline, options: SessionOptions): Promise<RunningSession> {
  const { config } = pipeline
  const { log, origin } = options
  const configFiles = new Set(config.configDependencies)
  const closeListeners: (() => MaybePromise<void>)[] = []

  function onChange(changes: FileChange[]): void {
    session.serverSide?.noteChanges(changes)
    updater.applyChanges(changes)
    const cause = changes.find(
      (change) => configFiles.has(change.file) || affectsGlob(entryGlobOf(config), change),
    )
    if (cause) void options.restart(cause.file)
  }

  const watcher = options.watch ? watchProject(config, onChange, log) : NO_WATCHER
  const [edited] = options.watch ? editedSinceRead(config.configDependencies) : []
  if (edited) void options.restart(edited)
  const session = await createSession(pipeline, watcher, log)
  const sockets = createSockets(session)
  const updater = createUpdater(session, sockets)
  session.onCompiled = updater.publish
  pipeline.useHost(createPipelineHost(session))

  let opening: Promise<ServerSide> | undefined
  function openServerSide(): Promise<ServerSide> {
    opening ??= runAs(
      undefined,
      async () =>
        (session.serverSide = await (
          await import('./server-side/loader.ts')
        ).openServerSide(session, origin)),
    )
    return opening
  }
  const loadModule = async <Exports>(id: string): Promise<Exports> =>
    (await openServerSide()).loadModule(id) as Promise<Exports>

  const context: DevContext = {
    config,
    pipeline,
    watcher,
    httpServer: options.httpServer,
    url: () => origin() && origin() + config.server.prefix,
    before: [],
    after: [],
    onFileChange: (listener) => void updater.changeListeners.push(listener),
    onHotUpdate: (hook) => void updater.hotUpdateHooks.push(hook),
    onClose: (listener) => void closeListeners.push(listener),
    send: (event, data) => sockets.broadcast({ type: 'custom', event, data }),
    on: sockets.on,
    reload(reason) {
      reloadAll(session, reason)
      updater.publish()
    },
    report: log.report,
    showError: session.showError,
    modules: () => session.graph.modules,
    invalidate: updater.invalidate,
    addEntry: (file) => void session.entries.add(moduleFor(session.graph, file)),
    restart: () => options.restart(),
    settled: () => settled(session),
    loadModule,
    openServerSide,
    serverSide: () => session.serverSide,
    transformPage: (file, html, path) =>
      import('./http/given-pages.ts').then(({ transformPage }) => transformPage(session, file, html, path)),
  }

  async function close(): Promise<void> {
    watcher.close()
    sockets.close()
    const endBuild = (): Promise<void> => pipeline.run('buildEnd').then(() => pipeline.run('closeBundle'))
    for (const step of [
      updater.close,
      ...closeListeners,
      () => session.serverSide?.close(),
      endBuild,
      session.graph.compiler.close,
    ]) {
      try {
        await step()
      } catch (error) {
        diagnosticsOf(error).forEach(log.report)
      }
    }
  }

  try {
    for (const plugin of config.plugins as DevExtension[]) await plugin.configureDev?.(context)
    await pipeline.run('buildStart', { input: config.entries.map(({ path }) => path) })
    await resolveEntries(session)
  } catch (error) {
    await close()
    throw error
  }
  if (config.entries.length === 0 && config.server.appType !== 'custom') {
    const notes = [
      'Add an index.html, or name a script or a stylesheet with --entry or with `entry` in the config.',
    ]
    log.report(warningOf('no-entry', 'The project has no entry', { notes }))
  }
  updater.publish()
  session.startedAt = Date.now()

  const handler = createHandler(session, {
    before: context.before,
    after: [...context.after, ...(options.after ? [options.after] : [])],
    directUrl: origin,
  })
  return {
    config,
    handler(request, response, next) {
      updater.saveWhenIdle()
      handler(request, response, next)
    },
    upgrade: createUpgrader(session, sockets),
    loadModule,
    close,
    packScript: (hash) => packScriptOf(session, hash),
    takeOverFrom(previous) {
      session.earlierPack = previous.packScript
      setTimeout(() => (session.earlierPack = undefined), LONGEST_PAGE_LOAD_MS).unref()
    },
    warmUp() {
      const last = session.storedPacks.lastEntry()
      const entries = [...session.entries].filter(({ path }) => path === last)
      if (entries.length > 0) compile(session, entries).catch(session.showError)
    },
    showConfigError(error) {
      for (const { location, file = location?.file } of diagnosticsOf(error)) {
        if (!file) continue
        configFiles.add(file)
        watcher.addFile(file)
      }
      void Promise.resolve(session.updating).then(() => context.showError(error))
    },
  }
}
