import assert from 'node:assert/strict'
import { existsSync } from 'node:fs'
import { test } from 'node:test'
import { AnyMap, originalPositionFor } from '@jridgewell/trace-mapping'
import { WebSocketServer } from 'ws'
import { inTest, withVariables } from '../support/in-volt.js'
import { createProject, waitFor } from '../support/project.js'
import {
  afterSave,
  ask,
  codeOf,
  createTestServer,
  html,
  openSocket,
  packPathsIn,
  serve,
  startBackend,
} from './support.js'

const LIBRARY = {
  'node_modules/lib/package.json': '{ "name": "lib" }',
  'node_modules/lib/index.js': 'module.exports = "from the package"',
}

test('modules are compiled on demand, once, and answered with 304 until they change', async (t) => {
  const project = createProject({ 'main.js': 'import("./lazy.js")', 'lazy.js': '', 'other.js': '' })
  const compiled = []
  const note = inTest((id) => void compiled.push(id.split('/').pop()))
  const plugins = [withVariables({ note }, { name: 'count', transform: (_code, id) => note(id) })]
  const url = await serve(t, project, { entry: ['main.js', 'other.js'], plugins })
  assert.deepEqual(compiled, [])

  const headers = { 'if-none-match': (await ask(url, '/main.js')).headers.etag }
  assert.equal((await ask(url, '/main.js?vsn=d', { headers })).status, 304)
  assert.deepEqual(compiled, ['main.js'])

  project.write({ 'main.js': 'console.log("edited")' })
  assert.ok(await afterSave(async () => (await ask(url, '/main.js', { headers })).status === 200))
  assert.match(await codeOf(url, '/main.js'), /edited/)
})

test('packs are kept by the browser, and outlast edits and restarts', async (t) => {
  const project = createProject({
    ...LIBRARY,
    'main.js': 'import "lib"; import "./large.js"',
    'large.js': `console.log("${'x'.repeat(50_000)}")`,
  })
  const packsAt = async (url) => packPathsIn((await ask(url, '/main.js')).text)
  const url = await serve(t, project, { entry: 'main.js' })
  const first = await packsAt(url)
  assert.equal(first.length, 2)
  const packages = await ask(url, first[0])
  assert.match(packages.text, /from the package/)
  assert.match(packages.headers['cache-control'], /immutable/)

  for (let edit = 0; edit < 5; edit++) {
    project.write({ 'main.js': `import "lib"; import "./large.js"; console.log(${edit})` })
    assert.ok(await afterSave(async () => (await codeOf(url, '/main.js')).includes(`log(${edit})`)))
    const added = (await packsAt(url)).filter((path) => !first.includes(path))
    assert.equal(added.length, 1)
    assert.ok((await ask(url, added[0])).text.length < 1000)
  }
  assert.ok((await packsAt(await serve(t, project, { entry: 'main.js' }))).includes(first[0]))
})

test("a lazy import leaves out what the page's packs hold", async (t) => {
  const project = createProject({
    ...LIBRARY,
    'main.js': 'import "lib"; import("./lazy.js")',
    'lazy.js': 'import "lib"',
  })
  const url = await serve(t, project, { entry: 'main.js' })
  const have = packPathsIn((await ask(url, '/main.js')).text).map((path) => /(\w+)\.js/.exec(path)[1])
  assert.match(await codeOf(url, '/@volt/load/lazy.js'), /from the package/)
  assert.doesNotMatch(await codeOf(url, `/@volt/load/lazy.js?have=${have.join('.')}`), /from the package/)
})

test('an update carries the modules that changed and no others', async (t) => {
  const names = Array.from({ length: 200 }, (_, index) => `part${index}.js`)
  const project = createProject({
    'main.js': names.map((name) => `import "./${name}"`).join('\n'),
    ...Object.fromEntries(names.map((name) => [name, 'export const value = 1'])),
  })
  const url = await serve(t, project, { entry: 'main.js' })
  assert.equal(packPathsIn((await ask(url, '/main.js')).text).length, 1)
  const socket = await openSocket(t, `${url}@volt/ws`)
  socket.send(
    JSON.stringify({ type: 'sync', since: 0, entries: ['/main.js'], lazy: [], workers: [], links: [] }),
  )
  project.write({ 'part3.js': 'export const value = 1', 'part7.js': 'export const value = 2' })
  const { pack } = await waitFor(() =>
    socket.messages.map((text) => JSON.parse(text)).find((message) => message.pack),
  )
  assert.deepEqual(pack.code.match(/\/\w+\.js/g), ['/part7.js'])
})

test('maps lead from packs and stylesheets to the original files', async (t) => {
  const project = createProject({
    ...LIBRARY,
    'a.css': '\n\n.card { color: red }',
    'main.ts':
      'import lib from "lib"\nimport "./a.css"\ntype T = string\n\nconst value: T = lib; marker(value)',
  })
  const url = await serve(t, project, { entry: 'main.ts' })
  const trace = async (path, word) => {
    const { text } = await ask(url, path)
    const mapUrl = new URL(/sourceMappingURL=(\S+)/.exec(text)[1], new URL(path, url))
    const map = new AnyMap((await ask(url, mapUrl.pathname)).text)
    const lines = text.slice(0, text.indexOf(word)).split('\n')
    const { source, line, column } = originalPositionFor(map, {
      line: lines.length,
      column: lines.at(-1).length,
    })
    return { place: `${source}:${line}:${column}`, ignored: map.ignoreList }
  }
  const [packages, app] = packPathsIn((await ask(url, '/main.ts')).text)
  assert.deepEqual(await trace(app, 'marker'), { place: '/main.ts:5:22', ignored: [] })
  assert.deepEqual(await trace(packages, '"from the'), {
    place: '/node_modules/lib/index.js:1:17',
    ignored: [0],
  })
  assert.equal((await trace('/@volt/css/main.ts', '.card')).place, '/a.css:3:0')
})

test('pages, the history fallback and publicDir', async (t) => {
  const project = createProject({
    'index.html': html('home'),
    'admin/index.html': html('admin'),
    'main.js': '',
    'public/video.mp4': '0123456789',
  })
  const url = await serve(t, project, { entry: ['index.html', 'admin/index.html'] })
  const visit = (path) => ask(url, path, { headers: { accept: 'text/html' } })
  for (const path of ['/', '/index.html', '/users/7', '/users/ann.lee']) {
    assert.match((await visit(path)).text, /home.*@volt\/client/s, path)
  }
  for (const path of ['/admin', '/admin/']) assert.match((await visit(path)).text, /admin</, path)
  assert.equal((await ask(url, '/missing.js')).status, 404)
  assert.equal((await ask(url, '/users', { method: 'POST' })).status, 404)

  const part = await ask(url, '/video.mp4', { headers: { range: 'bytes=2-4' } })
  assert.deepEqual([part.status, part.text, part.headers['content-type']], [206, '234', 'video/mp4'])
})

test('prefix, origin and hotFile', async (t) => {
  const project = createProject({
    'a.css': 'a { background: url(./a.png) }',
    'a.png': 'png',
    'app.js': 'import "./a.css"',
  })
  const settings = { prefix: '/static/', origin: 'https://dev.example', hotFile: 'public/hot' }
  const server = await createTestServer(t, project, { entry: 'app.js', inlineLimit: 0, server: settings })
  const { url } = await server.listen(0)
  assert.match(url, /\/static\/$/)
  assert.equal(project.read('public/hot'), 'https://dev.example/static')

  assert.equal((await ask(url, '/app.js')).status, 404)
  assert.equal((await ask(url, '/static/app.js', { headers: { host: 'dev.example' } })).status, 200)
  for (const path of ['@volt/client', '@vite/client', '@react-refresh', '@volt/css/app.js']) {
    for (const start of ['/', '/static/'])
      assert.equal((await ask(url, start + path)).status, 200, start + path)
  }
  assert.match((await ask(url, '/static/a.css')).text, /https:\/\/dev\.example\/static\/a\.png/)
  await server.close()
  assert.ok(!existsSync(project.path('public/hot')))
})

test('a new file that matches a glob among the entries becomes an entry', async (t) => {
  const project = createProject({ 'pages/a.js': '' })
  const url = await serve(t, project, { entry: 'pages/*.js' })
  project.write({ 'pages/b.js': '' })
  await waitFor(async () => (await ask(url, '/pages/b.js')).status === 200)
})

test('a port that was asked for and is taken is an error', async (t) => {
  const { port } = (await startBackend(t)).address()
  const server = await createTestServer(t, createProject({ 'a.js': '' }), { entry: 'a.js', server: { port } })
  await assert.rejects(server.listen(), new RegExp(`Port ${port} is already in use`))
})

async function startEchoBackend(t) {
  const backend = await startBackend(t, async (request, response) => {
    if (request.url === '/away') return response.writeHead(302, { location: `${backend.url}/there` }).end()
    response.setHeader('set-cookie', ['a=1', 'b=2'])
    response.end(
      `${request.method} ${request.url} ${request.headers.host} ${(await request.toArray()).join('')}`,
    )
  })
  new WebSocketServer({ server: backend }).on('connection', (socket, request) => {
    socket.on('message', (data) => socket.send(`${request.url} ${data}`))
  })
  return backend
}

test('a backend gets all that Volt does not serve, WebSockets too', async (t) => {
  const backend = await startEchoBackend(t)
  const project = createProject({ 'app.js': '', 'db.sqlite3': 'SECRET' })
  const url = await serve(t, project, { entry: 'app.js', server: { proxy: backend.url } })
  const { host } = new URL(url)
  assert.match((await ask(url, '/app.js')).text, /@volt\/client/)
  assert.equal((await ask(url, '/db.sqlite3')).text, `GET /db.sqlite3 ${host} `)
  const posted = await ask(url, '/users?a=%2F', { method: 'POST', body: 'name=Ann' })
  assert.equal(posted.text, `POST /users?a=%2F ${host} name=Ann`)
  assert.deepEqual(posted.headers['set-cookie'], ['a=1', 'b=2'])
  assert.equal((await ask(url, '/away')).headers.location, '/there')

  const socket = await openSocket(t, `${url}live`)
  socket.send('hello')
  assert.equal(await waitFor(() => socket.messages[0]), '/live hello')
})

test('a proxy by path leaves the rest to the app, and names a backend that is down', async (t) => {
  const backend = await startEchoBackend(t)
  const broken = await startBackend(t, (request) => request.socket.destroy())
  const project = createProject({ 'index.html': html(), 'main.js': '' })
  const url = await serve(t, project, {
    server: { proxy: { '/api': `${backend.url}/v1`, '/down': broken.url } },
  })
  assert.match((await ask(url, '/api/users')).text, /^GET \/v1\/api\/users/)
  assert.match((await ask(url, '/users')).text, /<title>/)
  assert.equal(await openSocket(t, `${url}live`), 404)

  const { status, text } = await ask(url, '/down')
  assert.equal(status, 502)
  assert.ok(text.includes(broken.url))
})

// Only Node can run a script that imports the package, and end when nothing is left to do.
test('close() leaves no handle open', async (t) => {
  const backend = await startEchoBackend(t)
  const project = createProject({
    'index.html': html(),
    'main.js': 'import "./missing.js"',
    'run.mjs': `
      import { createDevServer } from '../../lib/src/index.js'
      import { ask, openSocket } from '../../test/dev/support.js'
      const settings = { host: '127.0.0.1', proxy: { '/api': '${backend.url}' } }
      const server = await createDevServer({ cache: false, server: settings }, { silent: true })
      await server.listen(0)
      for (const path of ['/main.js', '/api']) await ask(server.url, path)
      for (const path of ['@volt/ws', 'api']) await openSocket({ after() {} }, server.url + path)
      await server.close()
      console.log('closed')`,
  })
  const { code, stdout, stderr } = await project.node(['run.mjs'])
  assert.equal(code, 0, stderr)
  assert.match(stdout, /closed/)
})
