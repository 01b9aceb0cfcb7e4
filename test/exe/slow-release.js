import assert from 'node:assert/strict'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { checkSignature } from '../../scripts/exe/signature.js'
import { hostTarget } from '../../scripts/exe/targets.js'
import { serveFolder } from '../support/browser.js'
import { createProject, execute, repository } from '../support/project.js'

const targets = [...new Set([hostTarget(), 'darwin-x64', 'darwin-arm64'])]
const release = createProject({}, { isolated: true })
const written = await release.node([
  join(repository, 'scripts/release.js'),
  '--target',
  targets.join(),
  '--out',
  release.dir,
])
assert.equal(written.code, 0, written.stderr)

test('a release has an archive for each target, the package and the installers, each with its checksum', async () => {
  const { version } = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'))
  const names = [
    'install.ps1',
    'install.sh',
    `volt-${version}.tgz`,
    ...targets.map((target) => `volt-${target}.tar.gz`),
  ].sort()
  assert.deepEqual(readdirSync(release.dir).sort(), ['SHA256SUMS', ...names])
  assert.deepEqual(release.read('SHA256SUMS').match(/(?<=^[\da-f]{64} {2}).+/gm), names)
})

test('no macOS executable has a wrong signature, and a changed byte would show', async () => {
  const verdicts = []
  for (const target of ['darwin-x64', 'darwin-arm64']) {
    const folder = createProject({}, { isolated: true })
    await execute('tar', ['-xzf', release.path(`volt-${target}.tar.gz`)], { cwd: folder.dir })
    const binary = readFileSync(folder.path('volt'))
    verdicts.push(checkSignature(binary))
    binary[1_000_000] ^= 1
    verdicts.push(checkSignature(binary))
  }
  assert.deepEqual(verdicts, ['none', 'none', 'valid', 'invalid'])
})

test('install.sh installs what has the right checksum, and nothing else', async (t) => {
  const url = await serveFolder(t, release.dir)
  const home = createProject({}, { isolated: true })
  const install = (...args) =>
    execute('sh', [release.path('install.sh'), ...args], { env: { HOME: home.dir, no_proxy: '127.0.0.1' } })
  assert.match((await install(`${url}/`)).stdout, /^Installed volt \S+ in /)
  assert.deepEqual(readdirSync(home.path('.local/bin')), ['volt'])
  assert.equal((await execute(home.path('.local/bin/volt'), ['--version'])).code, 0)

  assert.match((await install(`${url}/nothing`)).stderr, /Cannot download/)
  release.write({ SHA256SUMS: release.read('SHA256SUMS').replace(/^\w{64}/gm, '0'.repeat(64)) })
  const { code, stderr } = await install(url, home.path('other folder'))
  assert.deepEqual([code, existsSync(home.path('other folder/volt'))], [1, false])
  assert.match(stderr, /does not have the checksum/)
})
