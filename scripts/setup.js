// Installs the dependencies when they are missing or older than the lockfile.
import { existsSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { repository, run, tool } from './run.js'

const modified = (file) => statSync(join(repository, file), { throwIfNoEntry: false })?.mtimeMs ?? 0
const isStale = modified('node_modules/.package-lock.json') < modified('package-lock.json')

if (isStale || !existsSync(tool('typescript', 'tsc'))) {
  // `prepare` runs this script, so scripts stay off. The npm that runs it, such as `npm pack --dry-run --json`,
  // hands its flags down, and owns the standard output.
  const flags = ['--include=dev', '--ignore-scripts', '--no-dry-run', '--no-global', '--no-json']
  run('npm', ['ci', ...flags], { stdio: ['ignore', process.stderr, 'inherit'] })
}
