import { displayPath } from '../base/diagnostics/format.ts'
import { diagnosticsOf } from '../base/diagnostics/thrown.ts'
import { settledChannel } from '../base/settled.ts'
import { createWatchedBuild, type WatchedBuild } from '../build/watched-build.ts'
import type { ProjectOptions } from '../project/load-project.ts'
import { openProject } from '../project/open-project.ts'
import { createWatcher, type FileChange } from '../watch/watcher.ts'
import { buildAndReport, reportFailure, type ReportOptions } from './build-run.ts'
import { announceConfig } from './project-flags.ts'
import { paint, printDiagnostics, printStatus } from './terminal.ts'

/** Builds now and after every change that can matter. Only a config that is broken from the start is fatal. */
export async function watchAndBuild(
  project: ProjectOptions,
  options: ReportOptions,
): Promise<{ close(): unknown }> {
  const pipeline = await openProject(project)
  announceConfig(pipeline.config)
  const pending: FileChange[] = []
  let isConfigBroken = false
  let isClosed = false
  const { projectDir, outdir, cacheDir, server } = pipeline.config
  const watcher = createWatcher({
    projectDir,
    ignore: [outdir, cacheDir],
    poll: server.poll,
    onWarning: (warning) => printDiagnostics([warning]),
    onChange(changes) {
      const isIdle = pending.length === 0
      pending.push(...changes)
      if (isIdle) queue = queue.then(() => rebuild(pending.splice(0))).catch(report)
    },
  })
  let current: WatchedBuild = createWatchedBuild(pipeline, watcher)
  const report = (error: unknown): void => reportFailure(error, options)
  const build = (startedAt: number): Promise<unknown> =>
    buildAndReport(current.pipeline.config, current.build, { ...options, startedAt, brief: startedAt > 0 })

  async function reopen(): Promise<void> {
    try {
      const next = createWatchedBuild(await openProject(project), watcher)
      await current.close()
      current = next
      isConfigBroken = false
    } catch (error) {
      isConfigBroken = true
      for (const { location, file = location?.file } of diagnosticsOf(error)) if (file) watcher.addFile(file)
      throw error
    }
  }

  async function rebuild(changes: FileChange[]): Promise<void> {
    if (isClosed) return
    const startedAt = performance.now()
    const toConfig = changes.filter(
      (change) => current.isOutdatedBy(change) || (isConfigBroken && watcher.concerns(change)),
    )
    const causes = toConfig.length > 0 ? toConfig : await current.accept(changes)
    if (causes.length === 0) return
    const more = causes.length > 1 ? ` and ${causes.length - 1} more` : ''
    printStatus(paint.dim(`Changed: ${displayPath(causes[0].file, project.cwd)}${more}`))
    if (toConfig.length > 0) await reopen()
    await build(startedAt).finally(() => settledChannel.publish(undefined))
  }

  let queue = build(0)
    .catch(report)
    .then(() => printStatus(paint.dim('Watching for changes')))
  await queue
  return {
    close() {
      isClosed = true
      watcher.close()
      return queue.then(() => current.close())
    },
  }
}
