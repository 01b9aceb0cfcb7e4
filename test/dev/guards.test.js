import assert from 'node:assert/strict'
import { once } from 'node:events'
import { symlinkSync } from 'node:fs'
import { connect } from 'node:net'
import { test } from 'node:test'
import { LARGEST_MESSAGE } from '../../lib/src/dev/hot/sockets.js'
import { createProject, waitFor } from '../support/project.js'
import { ask, html, openSocket, packPathsIn, serve, startBackend } from './support.js'

const BACKEND_FILES = {
  '.env': 'KEY=SECRET',
  '.git/config': 'SECRET',
  'db.sqlite3': 'SECRET',
  'config/secrets.json': '"SECRET"',
  'config/deploy.js': 'export default "SECRET"',
  'assets/app.js': 'import "../deps/lib.js"; export const later = () => import("./later.js")',
  'assets/later.js': 'export { default } from "./big.png?no-inline"',
  'assets/big.png': 'a picture',
  'assets/other.js': 'export default "not imported"',
  'assets/notes.rb': 'SECRET',
  'assets/.hidden.js': '"SECRET"',
  'assets/.cache/a.js': '"SECRET"',
  'deps/lib.js': 'console.log("reached")',
  'deps/unused.js': '"SECRET"',
}

async function assertHidden(url, path, statuses = [400, 403, 404]) {
  for (const destination of ['image', 'script']) {
    const { status, text } = await ask(url, path, { headers: { 'sec-fetch-dest': destination } })
    assert.ok(statuses.includes(status), `${path} answered ${status}`)
    assert.doesNotMatch(text, /SECRET/, path)
  }
}

test('with root at the project folder, only what the entries reach is served', async (t) => {
  const project = createProject(BACKEND_FILES)
  const url = await serve(t, project, { entry: 'assets/app.js' })
  // Nothing has been compiled yet, and the picture is behind a lazy import.
  assert.equal((await ask(url, '/assets/big.png')).text, 'a picture')
  assert.equal((await ask(url, '/deps/lib.js')).status, 200)
  assert.equal((await ask(url, `/@fs${project.path('deps/lib.js')}`)).status, 200)

  const hidden = [
    '.env',
    '.git/config',
    'db.sqlite3',
    'config/secrets.json',
    'config/deploy.js',
    'assets/other.js',
  ]
  for (const file of hidden) {
    for (const route of [
      '',
      '/@volt/css',
      '/@volt/load',
      '/@volt/entry',
      '/@volt/sheet-map',
      `/@fs${project.dir}`,
    ]) {
      await assertHidden(url, `${route}/${file}`, [403])
    }
    for (const query of ['?raw', '?import&raw??', '?inline', '?url', '%3Fraw', '/', '/.', '%00.js']) {
      await assertHidden(url, `/${file}${query}`)
    }
    await assertHidden(url, `/@id/${project.path(file)}`)
    await assertHidden(url, `/@id/${project.path(file)}%3Fraw`)
  }
  assert.match((await ask(url, '/db.sqlite3')).text, /server\.allow/)
})

test('a root in a subfolder serves its sources and assets, and nothing that leads out', async (t) => {
  const project = createProject({ ...BACKEND_FILES, 'assets/100%41.png': 'percent' })
  symlinkSync(project.path('config/deploy.js'), project.path('assets/link.js'))
  symlinkSync(project.path('config'), project.path('assets/linked'))
  symlinkSync(project.path('assets/notes.rb'), project.path('assets/notes.png'))
  const url = await serve(t, project, { root: 'assets', entry: 'assets/app.js' })
  assert.equal((await ask(url, '/other.js')).status, 200)
  assert.equal((await ask(url, '/100%2541.png')).text, 'percent')

  for (const path of [
    '/notes.rb',
    '/notes.png',
    '/.hidden.js',
    '/.cache/a.js',
    '/link.js',
    '/linked/secrets.json',
  ]) {
    await assertHidden(url, path, [403])
  }
  await assertHidden(url, `/@fs${project.path('deps/unused.js')}`, [403])
  for (const up of ['/..', '/%2e%2e', '/%252e%252e', '/x/../..', '/..%5c', '/@fs/..', '/@volt/load/..']) {
    await assertHidden(url, `${up}/config/deploy.js`, [400, 404])
    await assertHidden(url, `${up}%2fconfig%2fdeploy.js`, [400, 404])
  }
})

test('server.allow and publicDir widen that, but never to a dotfile or through a link', async (t) => {
  const project = createProject({
    ...BACKEND_FILES,
    'shared/data.csv': 'a,b',
    'shared/.token': 'SECRET',
    'static/robots.txt': 'robots',
    'static/.htpasswd': 'SECRET',
    'static/.well-known/security.txt': 'contact',
  })
  symlinkSync(project.path('db.sqlite3'), project.path('static/db.txt'))
  symlinkSync(project.path('db.sqlite3'), project.path('shared/db.csv'))
  const url = await serve(t, project, {
    entry: 'assets/app.js',
    publicDir: 'static',
    server: { allow: ['shared'] },
  })
  assert.equal((await ask(url, '/shared/data.csv')).text, 'a,b')
  assert.equal((await ask(url, '/robots.txt')).text, 'robots')
  assert.equal((await ask(url, '/.well-known/security.txt')).text, 'contact')
  for (const path of ['/shared/.token', '/shared/db.csv', '/.htpasswd', '/db.txt'])
    await assertHidden(url, path)
})

test('Host and Origin are checked, before any proxy', async (t) => {
  const seen = []
  const backend = await startBackend(t, (request, response) => response.end(String(seen.push(request.url))))
  backend.on('upgrade', (request, socket) => socket.destroy(void seen.push(request.url)))
  const server = {
    proxy: backend.url,
    allowedHosts: ['.corp.example'],
    allowedOrigins: ['https://shop.example'],
  }
  const url = await serve(t, createProject({ 'app.js': '' }), { entry: 'app.js', server })

  for (const host of [
    'localhost:1',
    'app.localhost',
    '127.0.0.1',
    '[::1]:80',
    'corp.example',
    'a.corp.example',
  ]) {
    assert.equal((await ask(url, '/app.js', { headers: { host } })).status, 200, host)
  }
  const hosts = [
    'other.example',
    'localhost.example',
    '127.0.0.1.example',
    'xcorp.example',
    'app.test',
    'a@localhost',
  ]
  for (const host of hosts) {
    for (const path of ['/app.js', '/backend']) {
      const { status, text } = await ask(url, path, { headers: { host } })
      assert.equal(status, 403, host)
      assert.match(text, /server\.allowedHosts/)
    }
    assert.equal(await openSocket(t, `${url}live`, { headers: { host } }), 403)
  }

  for (const origin of [
    'http://localhost:4000',
    'https://app.test',
    'http://a.localhost',
    'https://shop.example',
  ]) {
    const { headers } = await ask(url, '/app.js', { headers: { origin } })
    assert.equal(headers['access-control-allow-origin'], origin)
    assert.equal(typeof (await openSocket(t, `${url}@volt/ws`, { origin })), 'object')
  }
  for (const origin of ['https://other.example', 'null', 'http://shop.example', 'http://app.test.example']) {
    for (const path of ['/app.js', '/backend']) {
      const { headers, text } = await ask(url, path, { headers: { origin } })
      assert.equal(headers['access-control-allow-origin'], undefined)
      assert.match(text, /server\.allowedOrigins/)
    }
    for (const path of ['@volt/ws', 'live']) assert.equal(await openSocket(t, url + path, { origin }), 403)
  }
  assert.deepEqual(seen, [])

  const preflight = { origin: 'https://app.test', 'access-control-request-method': 'GET' }
  assert.equal((await ask(url, '/app.js', { method: 'OPTIONS', headers: preflight })).status, 204)
})

test('no script with the code of the app parses as a classic script', async (t) => {
  const url = await serve(t, createProject({ 'app.js': 'window.a = 1' }), { entry: 'app.js' })
  const packs = packPathsIn((await ask(url, '/app.js')).text)
  for (const path of ['/app.js', '/@volt/client', '/@vite/client', '/@volt/load/app.js', ...packs]) {
    const { text } = await ask(url, path)
    assert.throws(() => new Function(text), /import|export/, path)
  }
})

test('malformed URLs, headers and socket messages do not stop the server', async (t) => {
  const url = await serve(t, createProject({ 'index.html': html(), 'main.js': '', 'public/a.txt': 'text' }))
  for (const path of ['/%', '/%E0%A4%A', '/%00', '*', '/a\\b'])
    assert.equal((await ask(url, path)).status, 400, path)
  for (const path of [
    '/@volt/pack/',
    '/@volt/file/x',
    '/@volt/constructor/x',
    '/@fs/',
    `/${'a'.repeat(5000)}.js`,
  ]) {
    assert.equal((await ask(url, path, { headers: { accept: 'text/css' } })).status, 404, path)
  }
  assert.equal((await ask(url, '/a.txt', { headers: { range: 'bytes=9-1' } })).status, 416)
  assert.equal((await ask(url, '/', { headers: { origin: 'http://[' } })).status, 403)

  const upgrade = 'HTTP/1.1\r\nHost: localhost\r\nConnection: upgrade\r\nUpgrade: websocket\r\n\r\n'
  for (const raw of [
    'nonsense\r\n\r\n',
    'GET / HTTP/1.0\r\n\r\n',
    `GET /@volt/ws ${upgrade}`,
    `GET /% ${upgrade}`,
  ]) {
    const connection = connect(new URL(url).port, '127.0.0.1')
    connection.write(raw)
    assert.match((await connection.toArray()).join(''), /^HTTP\/1\.1 4/, raw)
  }

  const socket = await openSocket(t, `${url}@volt/ws`)
  const sync = { type: 'sync', since: 0, entries: ['/nothing'], lazy: [], workers: [], links: [] }
  const malformed = [
    null,
    [],
    { type: '__proto__' },
    { type: 'custom' },
    { type: 'uncaught' },
    { ...sync, lazy: [1] },
  ]
  for (const text of [
    '{',
    Buffer.from([255, 0]),
    ...[...malformed, sync].map((each) => JSON.stringify(each)),
  ]) {
    socket.send(text)
  }
  await waitFor(() => socket.messages.some((text) => JSON.parse(text).type === 'update'))
  assert.equal(socket.messages.length, 2)

  socket.send('x'.repeat(LARGEST_MESSAGE + 1))
  assert.equal((await once(socket, 'close'))[0], 1009)
  assert.equal((await ask(url, '/')).status, 200)
})
