import { createServer } from '../dev/server.ts'
import { surviveStrayErrors } from '../dev/stray-errors.ts'
import { openProject } from '../project/open-project.ts'
import { VERSION } from '../version.ts'
import { announceAddress } from './address.ts'
import type { Call } from './arguments.ts'
import { runUntilStopped } from './lifetime.ts'
import { announceConfig, prepareProject } from './project-flags.ts'
import { formatDuration, paint } from './terminal.ts'

export async function runDev(call: Call): Promise<void> {
  const options = prepareProject('dev', call)
  surviveStrayErrors()
  const start = async (): Promise<{ close(): unknown }> => {
    const server = await createServer(() => openProject(options), {
      silent: call.value('logLevel') === 'silent',
    })
    await server.listen().catch(async (error: unknown) => {
      await server.close()
      throw error
    })
    announceConfig(server.config)
    const title = `${paint.bold(`volt ${VERSION}`)} ready in ${formatDuration(performance.now())}`
    announceAddress(title, server.url!, server.config.server, call.setting('open'))
    return server
  }
  await runUntilStopped(start, { ignoreStdin: call.has('ignore-stdin') })
}
