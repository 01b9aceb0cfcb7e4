import { openProject } from '../project/open-project.ts'
import type { Call } from './arguments.ts'
import { buildAndReport, reportFailure } from './build-run.ts'
import { runUntilStopped } from './lifetime.ts'
import { announceConfig, projectOptions } from './project-flags.ts'

export async function runBuildCommand(call: Call): Promise<number> {
  const project = projectOptions('build', call)
  const options = { json: call.has('json'), analyze: call.has('analyze') }
  // What a config or a plugin logs must not end up inside the JSON.
  if (options.json) Object.assign(console, { log: console.error, info: console.error, debug: console.error })
  try {
    if (call.has('watch')) {
      const { watchAndBuild } = await import('./build-watch.ts')
      await runUntilStopped(() => watchAndBuild(project, options), { ignoreStdin: call.has('ignore-stdin') })
    } else {
      const pipeline = await openProject(project)
      announceConfig(pipeline.config)
      await buildAndReport(pipeline, { ...options, startedAt: 0 })
    }
    return 0
  } catch (error) {
    reportFailure(error, options)
    return 1
  }
}
