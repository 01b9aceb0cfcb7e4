// Installs Volt as a package outside the checkout, with its dependencies from the configured registry.
import assert from 'node:assert/strict'
import { cpSync, existsSync, readdirSync, symlinkSync, utimesSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { openPage, serveFolder } from '../support/browser.js'
import { startDev } from '../support/page-fixtures.js'
import { createProject, execute, repository } from '../support/project.js'

// `npm test` hands down where its own project lies.
const env = {
  npm_config_local_prefix: undefined,
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
}

async function run(command, args, cwd) {
  const { code, stdout, stderr } = await execute(command, args, { cwd, env })
  assert.equal(code, 0, stderr)
  return stdout
}

/** The sources alone, as in a fresh clone. Packing compiles, which must not happen under the other tests. */
async function copySources() {
  const copy = createProject({}, { isolated: true })
  const listing = await run(
    'git',
    ['ls-files', '-z', '--cached', '--others', '--exclude-standard'],
    repository,
  )
  for (const file of listing.split('\0')) {
    if (file && existsSync(join(repository, file))) cpSync(join(repository, file), copy.path(file))
  }
  return copy
}

async function checkInstalled(t, spec) {
  const project = createProject({ 'package.json': '{ "type": "module" }' }, { isolated: true })
  await run('npm', ['install', '--save-dev', spec], project.dir)
  const command = [project.path('node_modules/.bin/volt')]
  await run(command[0], ['init', '--tailwind'], project.dir)
  project.write({
    'volt.config.ts': "import { defineConfig } from 'volt'\nexport default defineConfig({ outdir: 'out' })",
  })
  await run(command[0], ['build'], project.dir)

  for (const url of [
    await serveFolder(t, project.path('out')),
    await startDev(t, project.dir, { command }),
  ]) {
    const page = await openPage(t, url)
    await page.click('button')
    assert.equal(await page.textContent('button'), 'Count: 1')
    assert.equal(await page.$eval('h1', (h1) => getComputedStyle(h1).fontSize), '30px')
    assert.deepEqual(page.errors, [])
  }
  const api = await project.node(['-e', "import('volt').then((volt) => console.log(typeof volt.build))"])
  assert.equal(api.stdout, 'function\n')
}

test('the tarball of npm pack builds and serves', async (t) => {
  const copy = await copySources()
  // With an old lockfile, set-up leaves the linked node_modules alone.
  utimesSync(copy.path('package-lock.json'), 0, 0)
  symlinkSync(join(repository, 'node_modules'), copy.path('node_modules'), 'junction')
  await run('npm', ['pack'], copy.dir)
  await checkInstalled(t, copy.path(readdirSync(copy.dir).find((file) => file.endsWith('.tgz'))))
})

test('an install from a git URL builds and serves', async (t) => {
  const copy = await copySources()
  const identity = ['-c', 'user.name=Volt', '-c', 'user.email=volt@example.test']
  for (const args of [['init'], ['add', '.'], [...identity, 'commit', '-qm', 'Copy']])
    await run('git', args, copy.dir)
  await checkInstalled(t, `git+${pathToFileURL(copy.dir)}`)
})
