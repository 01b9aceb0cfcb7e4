// One workspace under another package manager, with no Node on PATH.
import assert from 'node:assert/strict'
import { existsSync, readdirSync } from 'node:fs'
import { createRequire } from 'node:module'
import { test } from 'node:test'
import { NO_NODE } from '../support/no-node.js'
import { createProject } from '../support/project.js'
import { packageProject } from './package-project.js'

const NOISY = { name: 'noisy', version: '1.0.0', scripts: { postinstall: 'echo ran > ran.txt' } }

/** The manager itself comes from the machine's registry, and then lies in Volt's cache. */
async function fetchManager(files) {
  const project = createProject(files, { isolated: true })
  const { code, stdout, stderr } = await project.volt(['install'], {
    env: { ...NO_NODE, ...storesIn(project) },
  })
  assert.equal(code, 0, stdout + stderr)
}

function storesIn(home) {
  const names = [
    'XDG_DATA_HOME',
    'XDG_STATE_HOME',
    'YARN_CACHE_FOLDER',
    'YARN_GLOBAL_FOLDER',
    'BUN_INSTALL_CACHE_DIR',
    'npm_config_cache_dir',
  ]
  return Object.fromEntries(names.map((name) => [name, home.path(name)]))
}

export function testManager(title, { lockfile, packageManager, files = {}, link = '*', skip }) {
  test(`a workspace under ${title} keeps its lockfile as the only one`, { skip }, async (t) => {
    await fetchManager({ ...files, 'package.json': JSON.stringify({ packageManager }) })
    const project = await packageProject(
      t,
      {
        ...files,
        'package.json': {
          private: true,
          packageManager,
          workspaces: ['apps/*'],
          scripts: { postinstall: 'echo ran > ran.txt' },
        },
        'apps/lib/package.json': { name: 'lib', version: '1.0.0', main: 'index.js' },
        'apps/lib/index.js': "export default 'lib'",
        'apps/web/package.json': {
          name: 'web',
          version: '1.0.0',
          scripts: { build: 'vite build --entry main.js' },
          dependencies: { lib: link, branch: '^1.0.0', noisy: '1.0.0' },
        },
        'apps/web/main.js': "import lib from 'lib'\nimport branch from 'branch'\nconsole.log(lib, branch)",
      },
      [NOISY],
    )
    const home = createProject({}, { isolated: true })
    const env = {
      ...NO_NODE,
      ...storesIn(home),
      ...project.env,
      HOME: home.dir,
      // From version 11, it would not look for a release that is younger than a day.
      pnpm_config_minimum_release_age: '0',
      // Version 12 would look for itself in this registry.
      pnpm_config_pm_on_fail: 'ignore',
      YARN_UNSAFE_HTTP_WHITELIST: '127.0.0.1',
    }
    const inWeb = { env, cwd: project.path('apps/web') }
    const versionOf = (name) =>
      project.json(
        createRequire(project.path('apps/web/x.js'))
          .resolve.paths(name)
          .map((folder) => `${folder}/${name}/package.json`)
          .find(existsSync)
          .slice(project.dir.length),
      ).version
    const manifest = () => project.json('apps/web/package.json')

    assert.match(
      await project.succeeds('install', inWeb),
      /install scripts off[^]*git and URL dependencies does not apply/,
    )
    assert.match(await project.succeeds('run build', inWeb), /"vite" is Volt here/)
    await project.succeeds('add -D tool', inWeb)
    assert.deepEqual(manifest().devDependencies, { tool: '^3.1.0' })
    assert.match(project.read(lockfile), /tool/)
    assert.match(await project.succeeds('why leaf', inWeb), /branch/)
    assert.match(await project.succeeds('list', inWeb), /tool +3\.1\.0/)

    await project.succeeds('remove tool', inWeb)
    assert.doesNotMatch(project.read(lockfile), /tool/)
    project.registry.publish({ name: 'branch', version: '1.1.0' })
    // For a while, pnpm 12 trusts the list of versions that it has.
    await project.succeeds('update', { ...inWeb, env: { ...env, pnpm_config_cache_dir: home.path('later') } })
    assert.equal(versionOf('branch'), '1.1.0')
    // Bun would go by the list of versions that it kept from before the update.
    await project.succeeds('install --frozen', {
      env: { ...env, BUN_INSTALL_CACHE_DIR: home.path('second') },
    })

    const stored = () => [project.read(lockfile), manifest()]
    const fails = async (command) => {
      const before = stored()
      assert.notEqual((await project.volt(command.split(' '), inWeb)).code, 0)
      assert.deepEqual(stored(), before)
    }
    await fails('add missing')
    project.write({ 'apps/web/package.json': { ...manifest(), devDependencies: { tool: '3' } } })
    await fails('install --frozen')

    const written = readdirSync(project.dir, { recursive: true })
    assert.deepEqual(
      written.filter(
        (path) => path.endsWith('ran.txt') || (/lock/.test(path) && !/node_modules|\.yarn\//.test(path)),
      ),
      [lockfile],
    )
  })
}

export const pnpm = (version) => ({
  lockfile: 'pnpm-lock.yaml',
  packageManager: version && `pnpm@${version}`,
  files: { 'pnpm-workspace.yaml': 'packages:\n  - apps/*\n' },
  link: 'workspace:*',
})

export const berry = (version) => ({
  lockfile: 'yarn.lock',
  packageManager: `yarn@${version}`,
  files: { '.yarnrc.yml': 'nodeLinker: node-modules\n' },
  link: 'workspace:*',
})
