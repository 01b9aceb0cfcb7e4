// The frameworks and compilers of fixtures/styles/package.json, which are installed when first needed.
import assert from 'node:assert/strict'
import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { succeeds } from '../../scripts/run.js'
import { createProject, repository, waitFor } from '../support/project.js'

const folder = join(repository, 'fixtures/styles')
export const packagePath = (path) => join(folder, 'node_modules', path)

const lock = createHash('sha1')
  .update(readFileSync(join(folder, 'package-lock.json')))
  .digest('hex')
const stamp = packagePath(`.installed-${lock}`)
const turn = join(repository, '.tmp/installing-style-packages')
await waitFor(() => existsSync(stamp) || installInTurn(), `${turn} to be removed`, 600_000)

/** Test files run side by side, and only one of them may install. */
function installInTurn() {
  if (!mkdirSync(turn, { recursive: true })) return false
  try {
    const options = { cwd: folder, stdio: ['ignore', 2, 2] }
    assert.ok(succeeds('npm', ['ci', '--ignore-scripts', '--loglevel=error'], options), 'npm ci failed')
    writeFileSync(stamp, '')
    return true
  } finally {
    rmSync(turn, { recursive: true })
  }
}

/** A project that sees only `packages`, given as `{ name: its name in the fixture }`. */
export function createProjectWith(packages, files) {
  const project = createProject(files, { isolated: true })
  for (const [name, installed] of Object.entries(packages)) {
    const link = project.path(`node_modules/${name}`)
    mkdirSync(dirname(link), { recursive: true })
    symlinkSync(packagePath(installed), link, 'junction')
  }
  return project
}
