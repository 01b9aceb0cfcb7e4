// Tells the user where a server is, and takes them there.
import { spawn } from 'node:child_process'
import type { ServerConfig } from '../config/config.ts'
import { networkUrls } from '../dev/listening.ts'
import { warningOf } from '../diagnostics/diagnostic.ts'
import { paint, printDiagnostics, printStatus } from './terminal.ts'

export function announceAddress(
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
