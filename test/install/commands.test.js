import assert from 'node:assert/strict'
import { existsSync, realpathSync } from 'node:fs'
import { test } from 'node:test'
import { execute } from '../support/project.js'
import { packageProject } from './package-project.js'

test('add, why and remove keep package.json and a lockfile that npm ci accepts', async (t) => {
  const project = await packageProject(t)
  assert.match(
    await project.succeeds('add branch leaf'),
    /\+ branch@1\.0\.0\n\+ leaf@2\.0\.0\nPackages: 3 added/,
  )
  await project.succeeds('add -D -E tool')
  assert.deepEqual(project.json('package.json'), {
    dependencies: { branch: '^1.0.0', leaf: '^2.0.0' },
    devDependencies: { tool: '3.1.0' },
  })
  assert.equal(
    await project.succeeds('why leaf'),
    [
      'leaf@1.0.0  node_modules/branch/node_modules/leaf',
      '  branch@1.0.0 needs leaf@^1.0.0',
      '    package.json needs branch@^1.0.0',
      '',
      'leaf@2.0.0  node_modules/leaf',
      '  package.json needs leaf@^2.0.0\n',
    ].join('\n'),
  )

  project.remove('node_modules')
  const npm = await execute('npm', ['ci'], { cwd: project.dir, env: project.env })
  assert.equal(npm.code, 0, npm.stderr)
  assert.equal(project.versionOf('branch/node_modules/leaf'), '1.0.0')

  assert.match(
    await project.fails('remove brnch'),
    /"brnch" is not in package\.json[^]*Did you mean "branch"/,
  )
  assert.match(await project.succeeds('remove branch'), /2 removed/)
  assert.deepEqual(Object.keys(project.json('package-lock.json').packages), [
    '',
    'node_modules/leaf',
    'node_modules/tool',
  ])
  assert.equal(existsSync(project.path('node_modules/branch')), false)
})

test('install keeps to the lockfile, and update moves within the ranges', async (t) => {
  const project = await packageProject(t, {
    'package.json': { dependencies: { leaf: '^1.0.0', tool: '^3.0.0' } },
  })
  const packageJson = project.read('package.json')
  await project.succeeds('install')
  project.registry.publish({ name: 'leaf', version: '1.5.0' })
  project.registry.publish({ name: 'tool', version: '3.2.0' })
  assert.match(await project.succeeds('install'), /up to date/)

  assert.match(await project.succeeds('update leaf'), /~ leaf@1\.0\.0 -> 1\.5\.0/)
  assert.equal(project.versionOf('tool'), '3.1.0')
  await project.succeeds('update')
  assert.equal(project.json('package-lock.json').packages['node_modules/tool'].version, '3.2.0')
  assert.equal(project.read('package.json'), packageJson)
})

test('a cached install works with the registry gone, in another project too', async (t) => {
  const packageJson = { dependencies: { branch: '1.0.0' }, devDependencies: { tool: '3.1.0' } }
  const project = await packageProject(t, {
    'one/package.json': packageJson,
    'two/package.json': packageJson,
  })
  await project.succeeds('install', { cwd: project.path('one') })
  project.registry.stop()

  project.remove('one/node_modules')
  await project.succeeds('install --frozen --production', { cwd: project.path('one') })
  assert.equal(existsSync(project.path('one/node_modules/leaf')), true)
  assert.equal(existsSync(project.path('one/node_modules/tool')), false)
  await project.succeeds('install', { cwd: project.path('two') })
  assert.equal(project.read('two/node_modules/tool/index.js'), "export default 'tool@3.1.0'\n")
  assert.match(await project.fails('add --offline other', { cwd: project.path('two') }), /not in the cache/)
})

test('workspaces and file: dependencies are linked, and add goes to the workspace it is run in', async (t) => {
  const project = await packageProject(t, {
    'package.json': { workspaces: ['apps/*'], dependencies: { phoenix: 'file:deps/phoenix' } },
    'deps/phoenix/package.json': { name: 'phoenix', version: '1.8.0' },
    'apps/ui/package.json': { name: 'ui', version: '1.0.0', dependencies: { leaf: '^1.0.0' } },
    'apps/web/package.json': { name: 'web', dependencies: { ui: '*' } },
    'apps/web/src/main.js': '',
  })
  await project.succeeds('install')
  assert.equal(realpathSync(project.path('node_modules/ui')), project.path('apps/ui'))
  assert.equal(realpathSync(project.path('node_modules/phoenix')), project.path('deps/phoenix'))

  await project.succeeds('add tool', { cwd: project.path('apps/web/src') })
  assert.deepEqual(project.json('apps/web/package.json').dependencies, { tool: '^3.1.0', ui: '*' })
  assert.equal(existsSync(project.path('apps/web/package-lock.json')), false)
  await project.succeeds('remove -w ui leaf')
  assert.equal(project.json('apps/ui/package.json').dependencies, undefined)
  await project.succeeds('install --frozen --ignore-scripts')

  project.write({ 'apps/new/package.json': { name: 'new' } })
  assert.match(await project.fails('install --frozen'), /stale-lockfile/)
})

test('a project with no package.json does not install into one above it', async (t) => {
  const project = await packageProject(t, {
    'package.json': {},
    'site/volt.config.ts': '',
    'site/js/app.js': '',
  })
  assert.match(await project.fails('install', { cwd: project.path('site') }), /There is no package\.json/)
  await project.succeeds('add leaf', { cwd: project.path('site/js') })
  assert.deepEqual(project.json('site/package.json').dependencies, { leaf: '^2.0.0' })
  assert.deepEqual(project.json('package.json'), {})
})

test('building with a listed package that is not installed says to install', async (t) => {
  const project = await packageProject(t, {
    'package.json': { dependencies: { leaf: '^1.0.0' } },
    'main.js': "import leaf from 'leaf'\nconsole.log(leaf)\n",
  })
  const failed = await project.volt(['build', '--entry', 'main.js'])
  assert.equal(failed.code, 1)
  assert.match(failed.stderr, /volt install/)
  await project.succeeds('install')
  await project.succeeds('build --entry main.js --no-hash')
  assert.equal((await project.node(['dist/main.js'])).stdout, 'leaf@1.0.0\n')
})
