import { displayPath } from '../base/diagnostics/format.ts'
import { diagnosticsOf } from '../base/diagnostics/thrown.ts'
import { settledChannel } from '../base/settled.ts'
import { createWatchedBuild, type WatchedBuild } from '../build/watched-build.ts'
import { editedSinceRead } from '../config/config-texts.ts'
import type { ProjectOptions } from '../project/load-project.ts'
import { openProjects } from '../project/open-project.ts'
import { createWatcher, type FileChange } from '../watch/watcher.ts'
import { buildAndReport, reportFailure, type ReportOptions } from './build-run.ts'
import { announceConfig } from './project-flags.ts'
import { paint, printDiagnostics, printStatus } from './terminal.ts'

/** Builds now and after every change that can matter. Only a config that is broken from the start is fatal. */
export async function watchAndBuild(
  project: ProjectOptions,
  options: ReportOptions,
): Promise<{ close(): unknown }> {
  const pipelines = await openProjects(project)
  announceConfig(pipelines[0].config)
  const pending: FileChange[] = []
  let isConfigBroken = false
  let isClosed = false
  const { projectDir, server } = pipelines[0].config
  const watcher = createWatcher({
    projectDir,
    ignore: pipelines.flatMap(({ config }) => [config.outdir, config.cacheDir]),
    poll: server.poll,
    onWarning: (warning) => printDiagnostics([warning]),
    onChange,
  })
  let current = pipelines.map((pipeline) => createWatchedBuild(pipeline, watcher))
  const report = (error: unknown): void => reportFailure(error, options)
  const closeAll = (): Promise<unknown> => Promise.all(current.map((each) => each.close()))

  function onChange(changes: FileChange[]): void {
    const isIdle = pending.length === 0
    pending.push(...changes)
    if (isIdle) queue = queue.then(() => rebuild(pending.splice(0))).catch(report)
  }

  function catchUpWithConfig(): void {
    const edited = current.flatMap(({ pipeline }) => editedSinceRead(pipeline.config.configDependencies))
    if (edited.length > 0) onChange(edited.map((file) => ({ file, event: 'update' })))
  }

  /** One that fails does not hold up the others. */
  async function build(due: WatchedBuild[], startedAt: number): Promise<void> {
    for (const each of due) {
      const how = {
        ...options,
        startedAt: each === due[0] ? startedAt : performance.now(),
        brief: startedAt > 0,
      }
      await buildAndReport(each.pipeline.config, each.build, how).catch(report)
    }
  }

  async function reopen(): Promise<void> {
    try {
      const next = (await openProjects(project)).map((pipeline) => createWatchedBuild(pipeline, watcher))
      await closeAll()
      current = next
      isConfigBroken = false
      catchUpWithConfig()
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
      (change) =>
        current.some((each) => each.isOutdatedBy(change)) || (isConfigBroken && watcher.concerns(change)),
    )
    const accepted = toConfig.length > 0 ? [] : await Promise.all(current.map((each) => each.accept(changes)))
    const causes = [...new Set([...toConfig, ...accepted.flat()])]
    if (causes.length === 0) return
    const more = causes.length > 1 ? ` and ${causes.length - 1} more` : ''
    printStatus(paint.dim(`Changed: ${displayPath(causes[0].file, project.cwd)}${more}`))
    if (toConfig.length > 0) await reopen()
    await build(
      current.filter((_, at) => accepted[at]?.length !== 0),
      startedAt,
    )
    settledChannel.publish(undefined)
  }

  let queue = build(current, 0).then(() => printStatus(paint.dim('Watching for changes')))
  catchUpWithConfig()
  await queue
  return {
    close() {
      isClosed = true
      watcher.close()
      return queue.then(closeAll)
    },
  }
}
