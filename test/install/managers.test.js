import assert from 'node:assert/strict'
import { test } from 'node:test'
import { berry, pnpm, testManager } from './managers.js'
import { packageProject } from './package-project.js'

testManager('pnpm', pnpm())
testManager('Yarn 1', { lockfile: 'yarn.lock', files: { 'yarn.lock': '# yarn lockfile v1\n' } })
testManager('Yarn 4', berry('4.9.2'))
testManager('Bun', { lockfile: 'bun.lock', packageManager: 'bun@1.3.5', link: 'workspace:*' })

test("Plug'n'Play is refused, with the setting that turns it off", async (t) => {
  const project = await packageProject(t, { 'package.json': {}, 'yarn.lock': '__metadata:\n  version: 8\n' })
  assert.match(await project.fails('install'), /nodeLinker: node-modules/)
})

test('a manager that has not the checksum in "packageManager" is not run', async (t) => {
  const fake = { name: 'pnpm', version: '10.0.0', bin: { pnpm: 'index.js' } }
  const project = await packageProject(t, { 'package.json': { packageManager: 'pnpm@10.0.0+sha512.00ff' } }, [
    fake,
  ])
  const env = { XDG_CACHE_HOME: project.env.npm_config_cache }
  assert.match(await project.fails('install', { env }), /does not have the checksum/)
})
