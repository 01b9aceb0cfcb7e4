import assert from 'node:assert/strict'
import { test } from 'node:test'
import { packageProject } from './package-project.js'

test('a failed install says why and changes nothing', async (t) => {
  const project = await packageProject(t, { 'package.json': { dependencies: { leaf: '^1.0.0' } } }, [
    { name: 'plugin', version: '1.0.0', peerDependencies: { leaf: '^2.0.0' } },
  ])
  await project.succeeds('install')
  assert.match(await project.fails('add tool nothing'), /unknown-package\]: nothing is not in the registry/)
  assert.match(await project.fails('add leaf@9'), /No matching version found for leaf@9/)
  assert.match(await project.fails('add plugin'), /plugin@1\.0\.0 needs leaf@\^2\.0\.0, but leaf@1\.0\.0/)

  project.registry.tamper('tool', '3.1.0')
  assert.match(await project.fails('add leaf@2 tool'), /bad-checksum\]: The checksum of tool/)
  project.remove('node_modules')
  assert.match(await project.fails('add tool'), /bad-checksum/)

  project.registry.stop()
  assert.match(await project.fails('add branch'), /registry cannot be reached[^]*127\.0\.0\.1/)
})

test('--frozen refuses a missing or stale lockfile without asking the registry', async (t) => {
  const project = await packageProject(t, { 'package.json': { dependencies: { leaf: '^1.0.0', tool: '*' } } })
  assert.match(await project.fails('install --frozen'), /needs a package-lock\.json/)
  await project.succeeds('install')
  project.registry.requests.length = 0

  project.write({ 'package.json': { dependencies: { leaf: '^2.0.0', branch: '*' } } })
  const output = await project.fails('install --frozen')
  assert.match(output, /leaf@\^2\.0\.0 is wanted, but the lockfile has 1\.0\.0/)
  assert.match(output, /branch@\* is wanted, but the lockfile has none/)
  assert.match(output, /tool is in the lockfile, but no longer in package\.json/)
  assert.deepEqual(project.registry.requests, [])
})

test('a broken package.json or lockfile is named, not replaced', async (t) => {
  const project = await packageProject(t, { 'package.json': '{\n  "dependencies": { "leaf": "1", }\n}' })
  assert.match(await project.fails('install'), /package\.json:2:\d+/)
  project.write({ 'package.json': { dependencies: { leaf: '1' } }, 'package-lock.json': '{ "packages": ' })
  assert.match(await project.fails('install'), /The lockfile cannot be read/)
})

test('a lockfile that Volt cannot keep gets a message and is never touched', async (t) => {
  const yarnLock = '# yarn lockfile v1\n\nleaf@^1.0.0:\n  version "1.0.0"\n'
  const project = await packageProject(t, {
    'package.json': { dependencies: { leaf: '^1.0.0' } },
    'deno.lock': '{}',
  })
  assert.match(await project.fails('install'), /managed by Deno[^]*delete deno\.lock/)
  project.write({ 'yarn.lock': yarnLock, 'pnpm-lock.yaml': '' })
  assert.match(await project.fails('install'), /whether pnpm or yarn manages/)

  project.write({ 'package-lock.json': { lockfileVersion: 3, packages: {} } })
  assert.match(await project.succeeds('add tool'), /yarn\.lock is not kept up to date/)
  assert.equal(project.read('yarn.lock'), yarnLock)
})
