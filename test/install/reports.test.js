import assert from 'node:assert/strict'
import { test } from 'node:test'
import { packageProject } from './package-project.js'

const daysAgo = (days) => new Date(Date.now() - days * 86_400_000)
const jsonOf = async (project, command, code = 0) => {
  const result = await project.volt([...command.split(' '), '--json'], { env: project.env })
  assert.equal(result.code, code, result.stderr)
  return JSON.parse(result.stdout)
}

test('list and outdated say what is installed, and what is newer', async (t) => {
  const project = await packageProject(t, {
    'package.json': { dependencies: { leaf: '^1.0.0' }, devDependencies: { tool: '3.1.0' } },
  })
  assert.match(await project.succeeds('list'), /leaf +not installed +\^1\.0\.0 +dependencies/)
  await project.succeeds('install')
  assert.deepEqual((await jsonOf(project, 'list')).packages, [
    { name: 'leaf', range: '^1.0.0', type: 'dependencies', workspace: '.', version: '1.0.0' },
    { name: 'tool', range: '3.1.0', type: 'devDependencies', workspace: '.', version: '3.1.0' },
  ])
  for (const version of ['1.2.0', '2.1.0']) project.registry.publish({ name: 'leaf', version })
  const { packages } = await jsonOf(project, 'outdated', 1)
  assert.deepEqual(
    packages.map(({ name, version, wanted, latest }) => [name, version, wanted, latest]),
    [['leaf', '1.0.0', '1.2.0', '2.1.0']],
  )
  await project.succeeds('add leaf@2')
  assert.match(await project.succeeds('outdated'), /up to date/)
  project.registry.stop()
  assert.match(
    await project.fails('outdated', { env: { npm_config_cache: project.path('../none') } }),
    /error\[/,
  )
})

test('audit fails from its level upward, and when it gets no answer', async (t) => {
  const advisories = {
    leaf: [
      {
        severity: 'moderate',
        title: 'Leaks\u001b[2J',
        url: 'https://example.test/1',
        vulnerable_versions: '<2',
      },
      { severity: 'critical', title: 'Another version', vulnerable_versions: '>=2' },
    ],
  }
  const project = await packageProject(t, { 'package.json': { dependencies: { branch: '^1.0.0' } } }, [], {
    advisories,
  })
  await project.succeeds('install')
  assert.match(await project.fails('audit'), /moderate +leaf@1\.0\.0 +Leaks \[2J/)
  await project.fails('audit --level moderate')
  assert.deepEqual(
    (await jsonOf(project, 'audit --level high')).advisories.map(({ severity }) => severity),
    ['moderate'],
  )

  const silent = await packageProject(t, { 'package.json': { dependencies: { leaf: '1.0.0' } } })
  await silent.succeeds('install')
  assert.match(await silent.fails('audit'), /no answer to the audit/)
  silent.registry.stop()
  assert.match(await silent.fails('audit'), /no answer to the audit/)
})

for (const setting of ['min-release-age=7', `before=${daysAgo(7).toISOString()}`]) {
  test(`${setting.split('=')[0]} keeps young versions out`, async (t) => {
    const versions = [
      { name: 'young', version: '1.0.0', published: daysAgo(30) },
      { name: 'young', version: '1.1.0', published: daysAgo(1) },
    ]
    const project = await packageProject(t, { 'package.json': {}, '.npmrc': setting }, versions)
    await project.succeeds('add young')
    await project.succeeds('update')
    assert.equal(project.versionOf('young'), '1.0.0')
    assert.match(await project.succeeds('outdated'), /up to date/)
    assert.match(await project.fails('add young@1.1.0'), /young@1\.1\.0[^]*min-release-age/)
  })
}

test('--frozen installs the lockfile or fails, whatever .npmrc says', async (t) => {
  const host = { name: 'host', version: '1.0.0', peerDependencies: { tool: '^3.0.0' } }
  const files = {
    'package.json': { dependencies: { leaf: '^1.0.0', host: '1' } },
    '.npmrc': 'legacy-peer-deps=true\n',
  }
  const project = await packageProject(t, files, [host])
  await project.succeeds('install')
  project.registry.publish({ name: 'leaf', version: '1.1.0' })
  project.remove('node_modules')
  project.write({ '.npmrc': 'package-lock=false\n' })
  assert.match(await project.fails('install --frozen'), /tool@\S+ is wanted, but the lockfile has none/)
  project.write({ '.npmrc': 'package-lock=false\nlegacy-peer-deps=true\n' })
  await project.succeeds('install --frozen')
  assert.equal(project.versionOf('leaf'), '1.0.0')
})

test("the project's own override may be a URL", async (t) => {
  const project = await packageProject(t)
  const url = project.registry.publish({ name: 'fork', version: '9.0.0' })
  project.write({ 'package.json': { dependencies: { branch: '1' }, overrides: { leaf: url } } })
  await project.succeeds('install')
  assert.equal(project.versionOf('leaf'), '9.0.0')
})
