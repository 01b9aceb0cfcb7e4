// Installs Volt as a package outside the checkout, with its dependencies from the configured registry.
import assert from 'node:assert/strict'
import { cpSync, existsSync } from 'node:fs'
import { join } from 'node:path'
import { openPage, serveFolder } from '../support/browser.js'
import { startDev } from '../support/page-fixtures.js'
import { createProject, execute, repository } from '../support/project.js'

// `npm test` hands down where its own project lies.
const env = {
  npm_config_local_prefix: undefined,
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
}

export async function run(command, args, cwd) {
  const { code, stdout, stderr } = await execute(command, args, { cwd, env })
  assert.equal(code, 0, stderr)
  return stdout
}

/** The sources alone, as in a fresh clone. Packing compiles, which must not happen under the other tests. */
export async function copySources() {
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

export async function checkInstalled(t, spec) {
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
