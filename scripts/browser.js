// Finds a Chromium for tests and benchmarks, and obtains one where there is none.
import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { repository, succeeds } from './run.js'
import { aptInstall, findOnPath } from './system-packages.js'

/** The headless shell comes first. With no window to draw, it opens a page at a quarter of the cost. */
const NAMES = [
  'chromium-headless-shell',
  'chrome-headless-shell',
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
]

const DISABLED_FEATURES = [
  // A whole Chromium starts three more renderers for each window, two of them for its address bar.
  'SpareRendererForSitePerProcess',
  'WebUIOmniboxAimPopup',
  'WebUIOmniboxPopup',
  // Our flag replaces Playwright's, so these repeat what it needs, and what keeps the browser off the network.
  'AimEnabled',
  'AvoidCorsURLLoaderRestartOnRedirect',
  'AvoidUnnecessaryBeforeUnloadCheckSync',
  'DestroyProfileOnBrowserClose',
  'HttpsFirstBalancedModeAutoEnable',
  'HttpsUpgrades',
  'MediaRouter',
  'NetworkTimeServiceQuerying',
  'OptimizationHints',
  'PaintHolding',
  'PreconnectToSearch',
  'ThirdPartyStoragePartitioning',
]

/** Playwright takes most of a second to load, which a test that opens no page should not pay. */
const chromium = () => createRequire(import.meta.url)('playwright-core').chromium

export function findBrowser() {
  const existing = (file) => (file && existsSync(file) ? file : undefined)
  return (
    existing(process.env.CHROME_BIN) ??
    NAMES.map(findOnPath).find(Boolean) ??
    existing(chromium().executablePath())
  )
}

export function ensureBrowser() {
  if (findBrowser()) return
  if (!aptInstall(['chromium-headless-shell'])) aptInstall(['chromium'])
  if (findBrowser()) return
  succeeds(process.execPath, [join(repository, 'node_modules/playwright-core/cli.js'), 'install', 'chromium'])
  if (!findBrowser()) throw new Error('No browser could be installed. Install Chromium, or set CHROME_BIN.')
}

export function launchBrowser() {
  if (process.env.TEST_SUITE === 'fast')
    throw new Error('A test of `npm run test:fast` may not open a browser')
  ensureBrowser()
  const args = ['--disable-gpu', '--disable-quic', `--disable-features=${DISABLED_FEATURES}`]
  return chromium().launch({ executablePath: findBrowser(), args })
}
