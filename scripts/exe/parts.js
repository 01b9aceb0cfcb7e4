// Bun and each target's native addons are large, so they are fetched when first needed, not by `npm ci`.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { repository, run } from '../run.js'
import { TARGETS } from './targets.js'

const BUN_VERSION = '1.4.5'

/** The file in each native dependency that finds and loads its addon, and how the addon's packages are named. */
const ADDONS = {
  'oxc-parser/src-js/bindings.js': '@oxc-parser/binding',
  'oxc-transform/index.js': '@oxc-transform/binding',
  'oxc-minify/index.js': '@oxc-minify/binding',
  'oxc-resolver/index.js': '@oxc-resolver/binding',
  '@tailwindcss/oxide/index.js': '@tailwindcss/oxide',
  'lightningcss/node/index.js': 'lightningcss',
}

export function fetchBun(target) {
  const folder = fetchPackage(`@oven/bun-${TARGETS[target].bun}`, BUN_VERSION)
  return join(folder, 'bin', target.startsWith('windows') ? 'bun.exe' : 'bun')
}

/** The `.node` file for each loader, in the version that the lockfile names. */
export function fetchAddons(target) {
  const { packages } = JSON.parse(readFileSync(join(repository, 'package-lock.json'), 'utf8'))
  const addons = {}
  for (const [loader, prefix] of Object.entries(ADDONS)) {
    const name = `${prefix}-${TARGETS[target].addon}`
    const installed = join(repository, 'node_modules', name)
    const folder = existsSync(installed)
      ? installed
      : fetchPackage(name, packages[`node_modules/${name}`].version)
    addons[loader] = join(
      folder,
      readdirSync(folder).find((file) => file.endsWith('.node')),
    )
  }
  return addons
}

function fetchPackage(name, version) {
  const cwd = join(repository, '.cache', `${name}@${version}`)
  // npm writes this file last.
  if (!existsSync(join(cwd, 'node_modules/.package-lock.json'))) {
    console.log(`Fetching ${name}@${version}`)
    mkdirSync(cwd, { recursive: true })
    writeFileSync(join(cwd, 'package.json'), JSON.stringify({ dependencies: { [name]: version } }))
    // Only --force installs a package that is meant for another platform.
    run('npm', ['install', '--force', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'], {
      cwd,
    })
  }
  return join(cwd, 'node_modules', name)
}
