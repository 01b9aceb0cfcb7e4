import assert from 'node:assert/strict'
import { once } from 'node:events'
import { createServer as createHttpsServer } from 'node:https'
import { test } from 'node:test'
import { createCertificate } from '../support/certificate.js'
import { createProject, waitFor } from '../support/project.js'
import { ask, codeOf, html, runDev, serve, startBackend } from './support.js'

const echo = ({ url, headers }, response) => response.end(`${headers.host} ${url} ${headers['x-key']}`)

test('a proxy rule may change the host, the path and the headers', async (t) => {
  const backend = await startBackend(t, echo)
  const target = backend.url
  const proxy = {
    '/plain': target,
    '^/v\\d': {
      target,
      changeOrigin: true,
      ws: true,
      headers: { 'x-key': 'k' },
      rewrite: (path) => path.slice(3),
    },
  }
  const url = await serve(t, createProject({ 'index.html': '' }), { server: { proxy } })
  assert.equal((await ask(url, '/plain?a')).text, `${new URL(url).host} /plain?a undefined`)
  assert.equal((await ask(url, '/v2/users?a')).text, `${new URL(target).host} /users?a k`)
})

test('a proxy refuses a self-signed certificate unless secure is false', async (t) => {
  const project = createProject({ 'index.html': '' })
  const backend = createHttpsServer(await createCertificate(project), echo)
  await once(backend.listen(0, '127.0.0.1'), 'listening')
  t.after(() => backend.close())
  const target = `https://127.0.0.1:${backend.address().port}`
  const url = await serve(t, project, {
    server: { proxy: { '/strict': target, '/lax': { target, secure: false } } },
  })
  const refused = await ask(url, '/strict')
  assert.equal(refused.status, 502)
  assert.match(refused.text, /SELF_SIGNED.*secure: false/)
  assert.match((await ask(url, '/lax')).text, / \/lax /)
})

test('BASE_URL leads to the public files', async (t) => {
  const project = createProject({
    'index.html': html(),
    'main.js': 'console.log(import.meta.env.BASE_URL)',
    'public/note.txt': 'public',
  })
  const cases = [
    [{ base: 'https://cdn.test/app/' }, '/app/'],
    [{ base: './' }, '/'],
    [{ server: { prefix: '/dev/' } }, '/dev/'],
    [{ base: '/app/', server: { prefix: '/dev/' } }, '/app/'],
  ]
  for (const [config, expected] of cases) {
    const url = await serve(t, project, config)
    assert.ok((await codeOf(url, `${new URL(url).pathname}main.js`)).includes(`log("${expected}")`), expected)
    assert.equal((await ask(url, `${expected}note.txt`)).text, 'public')
  }
})

test('Tailwind finds the classes in watchDirs, also in new files', async (t) => {
  const project = createProject(
    { 'web/app.css': '@import "tailwindcss";', 'views/old.erb': '<p class="p-3">' },
    { isolated: true },
  )
  const url = await serve(
    t,
    { dir: project.path('web') },
    { entry: 'app.css', server: { watchDirs: ['../views'] } },
  )
  const has = async (name) => (await ask(url, '/app.css')).text.includes(name)
  assert.ok(await has('.p-3'))
  project.write({ 'views/more/new.erb': '<p class="m-7">' })
  await waitFor(() => has('.m-7'))
})

test('a file that comes to match an entry glob is served', async (t) => {
  const project = createProject({
    'volt.config.js': `export default { entry: 'pages/*.js' }`,
    'pages/a.js': '',
  })
  const dev = await runDev(t, project)
  assert.equal((await ask(dev.url, '/pages/a.js')).status, 200)
  project.write({ 'pages/b.js': 'console.log("second")', 'other.js': '' })
  await dev.printed(/restarted/)
  assert.match(await codeOf(dev.url, '/pages/b.js'), /second/)
  assert.equal((await ask(dev.url, '/other.js')).status, 403)
})
