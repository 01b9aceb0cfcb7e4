// Finds a Chromium for tests and benchmarks, and obtains one where there is none.
import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'
import { repository, succeeds } from './run.js'

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable']

export function findBrowser() {
  const folders = (process.env.PATH ?? '').split(delimiter)
  const onPath = folders.flatMap((folder) => NAMES.map((name) => join(folder, name)))
  return [process.env.CHROME_BIN, ...onPath, chromium.executablePath()].find(
    (file) => file && existsSync(file),
  )
}

export function ensureBrowser() {
  if (findBrowser()) return
  if (process.getuid?.() === 0 && succeeds('apt-get', ['update', '-qq'])) {
    const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' }
    succeeds('apt-get', ['install', '-y', '-qq', '--no-install-recommends', 'chromium'], { env })
  }
  if (findBrowser()) return
  succeeds(process.execPath, [join(repository, 'node_modules/playwright-core/cli.js'), 'install', 'chromium'])
  if (!findBrowser()) throw new Error('No browser could be installed. Install Chromium, or set CHROME_BIN.')
}

export function launchBrowser() {
  ensureBrowser()
  return chromium.launch({ executablePath: findBrowser(), args: ['--disable-gpu', '--disable-quic'] })
}
