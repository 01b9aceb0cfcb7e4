// The helpers that bundles call, and those that OXC's lowered syntax imports.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { repository } from '../run.js'

export default function collect() {
  const files = { 'bundle.js': readFileSync(join(repository, 'lib/client/bundle-helpers.js'), 'utf8') }
  const folder = join(repository, 'node_modules/@oxc-project/runtime/src/helpers/esm')
  for (const name of readdirSync(folder)) {
    if (name.endsWith('.js')) files[`oxc/${name}`] = readFileSync(join(folder, name), 'utf8')
  }
  return files
}
