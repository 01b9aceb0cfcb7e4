// Tailwind's own stylesheets, for projects that have not installed it.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { repository } from '../run.js'

export default function collect() {
  const names = ['index.css', 'preflight.css', 'theme.css', 'utilities.css']
  const read = (name) => readFileSync(join(repository, 'node_modules/tailwindcss', name), 'utf8')
  return Object.fromEntries(names.map((name) => [name, read(name)]))
}
