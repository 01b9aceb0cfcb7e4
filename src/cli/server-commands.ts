// `volt dev` and `volt preview`.
import { spawn } from 'node:child_process'
import { warningOf } from '../base/diagnostics/diagnostic.ts'
import { displayPath } from '../base/diagnostics/format.ts'
import { writeEditorTypes } from '../base/editor-types.ts'
import type { ServerConfig } from '../config/config.ts'
import { networkUrls } from '../dev/http/listening.ts'
import { startPreview } from '../dev/preview.ts'
import { createServer } from '../dev/server.ts'
import { loadProject } from '../project/load-project.ts'
import { openProject } from '../project/open-project.ts'
import { VERSION } from '../version.ts'
import type { Call } from './arguments.ts'
import { runUntilStopped, surviveStrayErrors } from './lifetime.ts'
import { announceConfig, prepareProject } from './project-flags.ts'
import { formatDuration, paint, printDiagnostics, printStatus } from './terminal.ts'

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
    void writeEditorTypes(options.cwd)
    const title = `${paint.bold(`volt ${VERSION}`)} ready in ${formatDuration(performance.now())}`
    announceAddress(title, server.url!, server.config.server, call.setting('open'))
    return server
  }
  await runUntilStopped(start, { ignoreStdin: call.has('ignore-stdin') })
}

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

/** Tells the user where a server is, and takes them there. */
function announceAddress(
  title: string,
  url: string,
  { host, open }: ServerConfig,
  openFlag: string | boolean | undefined,
): void {
  const others = host === '0.0.0.0' || host === '::' ? networkUrls(url) : []
  const lines = [
    `  Local:    ${paint.cyan(url)}`,
    ...others.map((other) => `  Network:  ${paint.cyan(other)}`),
  ]
  printStatus(`${title}\n${lines.join('\n')}`)
  // The flag alone keeps the path that the config names.
  const page = openFlag === true ? open || true : (openFlag ?? open)
  if (page) openBrowser(typeof page === 'string' ? new URL(page, url).href : url)
}

/** No shell is involved, so the URL stays one argument whatever it holds. */
function browserCommand(): string[] {
  const { BROWSER } = process.env
  if (process.platform === 'darwin')
    return BROWSER && !BROWSER.includes('/') ? ['open', '-a', BROWSER] : [BROWSER || 'open']
  if (BROWSER) return [BROWSER]
  return process.platform === 'win32' ? ['rundll32', 'url.dll,FileProtocolHandler'] : ['xdg-open']
}

function openBrowser(url: string): void {
  if (process.env.BROWSER === 'none') return
  const [command, ...args] = browserCommand()
  spawn(command, [...args, url], { stdio: 'ignore', detached: true })
    .on('error', () => {
      const notes = ['Set BROWSER to the command that starts one.']
      printDiagnostics([warningOf('no-browser', `Could not open a browser with "${command}"`, { notes })])
    })
    .unref()
}
