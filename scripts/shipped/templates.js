// What `volt init` writes: templates/, and the types of `volt/client` for projects with no Volt in node_modules.
import { readdirSync, readFileSync, statSync } from 'node:fs'
import { join, sep } from 'node:path'
import { repository } from '../run.js'

const read = (...path) => readFileSync(join(repository, ...path), 'utf8')

export default function collect() {
  // Its first line says how to reach it in node_modules.
  const files = {
    'client.d.ts': read('client.d.ts').replace(/^.*/, "// Types for what Volt adds to an app's modules."),
  }
  for (const path of readdirSync(join(repository, 'templates'), { recursive: true }).sort()) {
    if (statSync(join(repository, 'templates', path)).isFile())
      files[path.replaceAll(sep, '/')] = read('templates', path)
  }
  return files
}
