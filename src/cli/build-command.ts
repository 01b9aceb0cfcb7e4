import { VoltError } from '../base/diagnostics/diagnostic.ts'
import { runBuild } from '../build/build.ts'
import { beforeFirstPlugin, culpritAt, explainFault, hasRunPlugins } from '../pipeline/plugin-scope.ts'
import { openProjects } from '../project/open-project.ts'
import type { Call } from './arguments.ts'
import { buildAndReport, reportFailure } from './build-run.ts'
import { limitLeftovers, trackJobs } from './leftovers.ts'
import { type Ending, exitWhenFlushed, runUntilStopped, surviveStrayErrors } from './lifetime.ts'
import { announceConfig, prepareProject } from './project-flags.ts'

/** Vite waits for whatever is left, so its plugins count on that. With a Volt config, only on their jobs. */
const IDLE_SECONDS = { vite: 10, volt: 2 }

export async function runBuildCommand(call: Call): Promise<Ending> {
  const project = prepareProject('build', call)
  const options = { json: call.has('json'), analyze: call.has('analyze') }
  // What a config or a plugin logs must not end up inside the JSON.
  if (options.json) Object.assign(console, { log: console.error, info: console.error, debug: console.error })
  try {
    if (call.has('watch')) {
      const { watchAndBuild } = await import('./build-watch.ts')
      surviveStrayErrors()
      await runUntilStopped(() => watchAndBuild(project, options), { ignoreStdin: call.has('ignore-stdin') })
      return 0
    }
    let hasResult = false
    beforeFirstPlugin(trackJobs)
    const onStrayError = (error: unknown): void => {
      const culprit = culpritAt('a timer, a callback or a promise that it left running')
      reportFailure(new VoltError(explainFault(error, culprit)), {
        ...options,
        json: options.json && !hasResult,
      })
      hasResult = true
      // The process may be ending by itself already.
      process.exitCode = 1
      void exitWhenFlushed(1)
    }
    process.on('uncaughtException', onStrayError).on('unhandledRejection', onStrayError)
    const pipelines = await openProjects(project)
    const [{ config }] = pipelines
    announceConfig(config)
    for (const pipeline of pipelines) {
      const startedAt = pipeline.config === config ? 0 : performance.now()
      await buildAndReport(pipeline.config, (how) => runBuild(pipeline, how), { ...options, startedAt })
    }
    hasResult = true
    if (!hasRunPlugins()) return 0
    limitLeftovers(IDLE_SECONDS[config.isViteProject ? 'vite' : 'volt'])
    return 'when-idle'
  } catch (error) {
    reportFailure(error, options)
    return 1
  }
}
