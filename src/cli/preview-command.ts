import { startPreview } from '../dev/preview.ts'
import { surviveStrayErrors } from '../dev/stray-errors.ts'
import { displayPath } from '../diagnostics/format.ts'
import { loadProject } from '../project/load-project.ts'
import { announceAddress } from './address.ts'
import type { Call } from './arguments.ts'
import { runUntilStopped } from './lifetime.ts'
import { announceConfig, prepareProject } from './project-flags.ts'
import { paint } from './terminal.ts'

export async function runPreview(call: Call): Promise<void> {
  const options = prepareProject('preview', call)
  surviveStrayErrors()
  const start = async (): Promise<{ close(): unknown }> => {
    const { config } = await loadProject(options)
    // In a Volt config, `server.port` is the dev server's. A Vite config has one for previews.
    const hasOwnPort = config.configFile !== undefined && config.isViteProject
    const server = await startPreview(
      config,
      hasOwnPort ? config.server : { host: call.value('host'), port: options.overrides?.server?.port },
    )
    announceConfig(config)
    const title = `Serving ${paint.bold(displayPath(config.outdir, options.cwd))}`
    announceAddress(title, server.url, config.server, call.setting('open'))
    return server
  }
  await runUntilStopped(start, { ignoreStdin: call.has('ignore-stdin') })
}
