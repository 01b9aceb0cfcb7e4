// Installs the dependencies when they are missing or older than the lockfile.
import { statSync } from 'node:fs'
import { join } from 'node:path'
import { repository, run } from './run.js'

const modified = (file) => statSync(join(repository, file), { throwIfNoEntry: false })?.mtimeMs ?? 0

if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) {
  run('npm', ['ci', '--include=dev', '--ignore-scripts'])
}
