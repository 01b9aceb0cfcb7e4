// The browser's half of hot updates for Vue, React and Svelte.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { repository } from '../run.js'

export default function collect() {
  const runtime = join(repository, 'node_modules/react-refresh/cjs/react-refresh-runtime.development.js')
  const files = { 'react-refresh-runtime.js': readFileSync(runtime, 'utf8') }
  const folder = join(repository, 'lib/client/frameworks')
  for (const name of readdirSync(folder)) files[name] = readFileSync(join(folder, name), 'utf8')
  return files
}
