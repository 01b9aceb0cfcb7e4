// Runs apps on the packages of fixtures/vite/package.json, which are installed when first needed.
import assert from 'node:assert/strict'
import { mkdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { succeeds } from '../../scripts/run.js'
import { hashOf } from '../../lib/src/base/hash.js'
import { edit } from './app.js'
import { openPage, serveFolder } from './browser.js'
import { createProject, repository, waitFor } from './project.js'

const folder = join(repository, 'fixtures/vite')
const INSTALL_TIMEOUT = 600_000

/**
 * `slow` adds the packages of the apps that `npm test` leaves out. In the slow suite every file asks for
 * those, since a second install would empty the folder under a test that is running.
 */
export async function installPackages({ slow = process.env.TEST_SUITE === 'slow' } = {}) {
  const lock = hashOf(readFileSync(join(folder, 'package-lock.json')))
  const stampOf = (isSlow) => join(folder, 'node_modules', `.installed-${isSlow ? 'all' : 'some'}-${lock}`)
  const isInstalled = () =>
    [true, slow].some((isSlow) => statSync(stampOf(isSlow), { throwIfNoEntry: false }))
  // Test files run side by side, and only one of them may install.
  const turn = join(repository, '.tmp/installing-vite-packages')
  const hasTurn = await waitFor(
    () => (isInstalled() ? 'no' : mkdirSync(turn, { recursive: true }) && 'yes'),
    `another test to finish installing, or ${turn} to be removed`,
    INSTALL_TIMEOUT,
  )
  if (hasTurn === 'no') return
  try {
    const args = ['ci', '--ignore-scripts', '--loglevel=error', slow ? '--include=dev' : '--omit=dev']
    assert.ok(
      succeeds('npm', args, { cwd: folder, stdio: ['ignore', 2, 2] }),
      'npm ci failed in fixtures/vite',
    )
    writeFileSync(stampOf(slow), '')
  } finally {
    rmSync(turn, { recursive: true })
  }
}

/** A copy of `fixtures/vite/<name>`, or an empty project, that sees those packages and the repository's. */
export function createApp(name) {
  const project = createProject({}, { fixture: name && `vite/${name}` })
  symlinkSync(join(folder, 'node_modules'), project.path('node_modules'), 'junction')
  // Inside a folder that Git ignores, Tailwind would follow that link and scan every package.
  mkdirSync(project.path('.git'))
  return project
}

/** Builds, which must give no warning. */
export async function buildApp(project, args = []) {
  const result = await project.volt(['build', ...args])
  assert.equal(result.code, 0, result.stderr)
  assert.doesNotMatch(result.stderr, /warning\[/)
  return result
}

export async function openBuiltApp(t, project, { prefix = '/' } = {}) {
  await buildApp(project)
  return openPage(t, (await serveFolder(t, project.path('dist'), { prefix })) + prefix)
}

export async function countToOne(page) {
  await page.getByText('Count is 0').click()
  await page.getByText('Count is 1').waitFor()
}

/** Changes the heading in `file`, and sees it on the page with the counter still at one. */
export async function editHeading(page, project, file, { keepsState = true } = {}) {
  edit(project, file, 'Get started', 'Edited')
  await page.getByRole('heading', { name: 'Edited' }).waitFor()
  if (keepsState) assert.equal(await page.getByText('Count is 1').count(), 1)
}

export function waitForImages(page) {
  return page.waitForFunction(
    () => document.images.length > 0 && [...document.images].every((image) => image.naturalWidth > 0),
  )
}
