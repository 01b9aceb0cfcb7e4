// Installs the programs that tests start, where the machine lacks them.
import { ensureBrowser } from '../browser.js'
import { aptInstall, findOnPath } from '../system-packages.js'

const missing = ['git', 'openssl', 'python3'].filter((name) => !findOnPath(name))
if (missing.length > 0 && !aptInstall(missing))
  console.error(`Some tests will fail without ${missing.join(', ')}.`)
ensureBrowser()
