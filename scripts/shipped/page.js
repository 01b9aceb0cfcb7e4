// The browser code behind workers and `?init`.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { repository } from '../run.js'

export default function collect() {
  return { 'runtime.js': readFileSync(join(repository, 'lib/client/page-runtime.js'), 'utf8') }
}
