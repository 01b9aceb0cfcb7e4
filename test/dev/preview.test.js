import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createProject } from '../support/project.js'
import { ask, runDev, startBackend } from './support.js'

async function preview(t, files, config) {
  const project = createProject({
    'index.html': '',
    'volt.config.js': `export default ${JSON.stringify(config)}`,
    ...files,
  })
  return (await runDev(t, project, 0, 'preview')).url
}

const OUTPUT = {
  'dist/index.html': 'home',
  'dist/docs/index.html': 'docs',
  'dist/a b.js': 'script',
  'dist/.env': 'SECRET',
}

test('it serves outdir under base, with a history fallback', async (t) => {
  const url = await preview(t, { ...OUTPUT, 'secret.txt': 'SECRET' }, { base: '/app/' })
  assert.match(url, /\/app\/$/)
  const script = await ask(url, '/app/a%20b.js')
  assert.equal(script.text, 'script')
  assert.match(script.headers['content-type'], /javascript/)
  assert.equal(
    (await ask(url, '/app/a%20b.js', { headers: { 'if-none-match': script.headers.etag } })).status,
    304,
  )
  for (const path of ['/app/', '/app/users/7']) assert.equal((await ask(url, path)).text, 'home')
  assert.equal((await ask(url, '/app/docs')).headers.location, '/app/docs/')
  for (const path of ['/', '/app']) assert.equal((await ask(url, path)).headers.location, '/app/')

  for (const path of ['/app/missing.js', '/a%20b.js', '/app/.env'])
    assert.equal((await ask(url, path)).status, 404)
  assert.equal((await ask(url, '/app/../secret.txt')).status, 400)
  assert.equal((await ask(url, '/app/', { headers: { host: 'other.example' } })).status, 403)
})

test('it follows server.proxy', async (t) => {
  const backend = await startBackend(t, (request, response) => response.end(`backend ${request.url}`))
  const url = await preview(t, OUTPUT, { server: { proxy: { '/api': backend.url } } })
  assert.equal((await ask(url, '/api/users')).text, 'backend /api/users')
})

test('without a build it says what to do', async () => {
  const { code, stderr } = await createProject({ 'index.html': '' }).volt(['preview'])
  assert.equal(code, 1)
  assert.match(stderr, /no-build[^]*volt build/)
})
