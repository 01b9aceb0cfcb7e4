import assert from 'node:assert/strict'
import { existsSync } from 'node:fs'
import { createServer } from 'node:https'
import { test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { hideSecrets } from '../../lib/src/install/install-errors.js'
import { execute } from '../support/project.js'
import { startRegistry } from '../support/registry.js'
import { createCertificate } from '../support/certificate.js'
import { packageProject } from './package-project.js'

const SCRIPTS = { postinstall: 'echo > ran', prepare: 'echo > ran' }

test('install scripts never run, and the packages that have one are listed', async (t) => {
  const files = { 'package.json': { scripts: SCRIPTS }, '.npmrc': 'ignore-scripts=false\n' }
  const project = await packageProject(t, files, [{ name: 'native', version: '1.0.0', scripts: SCRIPTS }])
  assert.match(await project.succeeds('add native leaf'), /These have one: native@1\.0\.0, this project\n/)
  assert.equal(existsSync(project.path('node_modules/native/ran')), false)
  assert.equal(existsSync(project.path('ran')), false)
})

test("a dependency's URL dependency is refused until package.json allows it", async (t) => {
  const project = await packageProject(t, { 'package.json': { dependencies: { outer: '*' } } })
  const url = project.registry.publish({ name: 'inner', version: '1.0.0' })
  project.registry.publish({ name: 'outer', version: '1.0.0', dependencies: { inner: url } })
  const allow = (names) =>
    project.write({ 'package.json': { dependencies: { outer: '*' }, volt: { allowUrlDependencies: names } } })

  const refusal = /outer depends on inner@http[^]*"allowUrlDependencies": \["inner"\]/
  assert.match(await project.fails('install'), refusal)
  assert.deepEqual(project.registry.requests, ['/outer'])
  allow(['inner'])
  await project.succeeds('install')
  assert.equal(project.versionOf('inner'), '1.0.0')
  allow(['other'])
  assert.match(await project.fails('install --frozen'), refusal)
})

test("the project's own git dependency is installed unprepared, and a dependency's is refused", async (t) => {
  const project = await packageProject(t, {
    'package.json': {},
    'repo/package.json': { name: 'forked', version: '0.1.0', scripts: SCRIPTS },
  })
  const identity = ['-c', 'user.name=Volt', '-c', 'user.email=volt@example.test']
  for (const args of [['init'], ['add', '.'], [...identity, 'commit', '-m', 'Start']]) {
    await execute('git', args, { cwd: project.path('repo') })
  }
  const url = `git+${pathToFileURL(project.path('repo'))}`
  project.registry.publish({ name: 'outer', version: '1.0.0', dependencies: { forked: url } })

  assert.match(await project.fails('add outer'), /outer depends on forked@git\+file/)
  await project.succeeds(`add ${url}`)
  assert.equal(project.versionOf('forked'), '0.1.0')
  assert.equal(existsSync(project.path('node_modules/forked/ran')), false)
})

test('a scope has its own registry and token, and a token is never printed', async (t) => {
  const company = await startRegistry(t, [{ name: '@acme/ui', version: '1.0.0' }], { token: 'right-token' })
  const npmrc = `@acme:registry=${company.url}\n${company.url.slice('http:'.length)}:_authToken=\${ACME_TOKEN}\n`
  const project = await packageProject(t, { 'package.json': {}, '.npmrc': npmrc })

  const refusal = await project.fails('add @acme/ui', { env: { ACME_TOKEN: 'wrong-token' } })
  assert.match(refusal, /The registry refused to give @acme\/ui/)
  assert.doesNotMatch(refusal, /wrong-token/)
  const output = await project.succeeds('add @acme/ui leaf', { env: { ACME_TOKEN: 'right-token' } })
  assert.doesNotMatch(output + project.read('package-lock.json'), /right-token/)
  assert.deepEqual(
    project.registry.requests.filter((path) => path.includes('acme')),
    [],
  )
})

test('credentials in a URL are hidden', () => {
  const text = 'GET https://me:p@ss@example.test/@scope/a.tgz?key=abc failed'
  assert.equal(hideSecrets(text, {}), 'GET https://***@example.test/@scope/a.tgz?*** failed')
})

test('the proxy setting is honoured', async (t) => {
  const project = await packageProject(t)
  const closed = await startRegistry(t)
  closed.stop()
  const env = { npm_config_proxy: closed.url, npm_config_fetch_retries: '0' }
  assert.match(
    await project.fails('add leaf', { env }),
    new RegExp(`ECONNREFUSED ${new URL(closed.url).host}`),
  )
  assert.deepEqual(project.registry.requests, [])
})

test('a registry with a certificate authority of its own needs cafile', async (t) => {
  const project = await packageProject(t)
  const server = createServer(await createCertificate(project), (request, response) =>
    response.writeHead(302, { location: new URL(request.url, project.registry.url).href }).end(),
  )
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  t.after(() => server.close())

  const env = { npm_config_registry: `https://127.0.0.1:${server.address().port}/` }
  assert.match(await project.fails('add leaf', { env }), /certificate is not trusted[^]*cafile/)
  project.write({ '.npmrc': `cafile=${project.path('ca.pem')}\n` })
  await project.succeeds('add leaf', { env })
  assert.equal(project.versionOf('leaf'), '2.0.0')
})
