// A Vite project's `server` options, and the server that its plugins get.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { edit } from '../support/app.js'
import { createProject, waitFor } from '../support/project.js'
import { ask, codeOf, html, openSocket, runDev } from './support.js'

const failing = (name, body) => `{ name: '${name}', configureServer(server) { ${body} } }`

test('what a plugin throws outside its hooks names it, and the server lives on', async (t) => {
  const bodies = {
    listening: `server.httpServer.once('listening', () => { throw new Error('fault') })`,
    request: `server.httpServer.on('request', async () => { throw new TypeError('fault') })`,
    watcher: `server.watcher.on('add', async () => { throw new Error('fault') })`,
    socket: `server.ws.on('connection', () => { throw 'fault' })`,
    middleware: `server.middlewares.use('/bad', (request, response, next) => next(new Error('fault')))`,
    late: `server.middlewares.use('/late', async (request, response) => { response.end(); throw new Error('fault') })`,
    timer: `setTimeout(() => { throw new Error('fault') })`,
    overlay: `server.ws.on('connection', () => server.ws.send({ type: 'error', err: { message: 'fault' } }))`,
  }
  const plugins = Object.entries(bodies).map(([name, body]) => failing(name, body))
  const project = createProject({
    'index.html': 'alive',
    'node_modules/forgetful/package.json': '{ "name": "forgetful", "type": "module" }',
    'node_modules/forgetful/index.js': `export default { name: 'forgetful', configureServer() { (async () => { await 0; throw new Error('fault') })() } }`,
    'vite.config.js': `import forgetful from 'forgetful'
      export default { plugins: [forgetful, ${plugins.join(',\n')},
      ${failing('ssr', `server.ssrLoadModule('/a.js').catch((error) => console.log('caught', error.message)); server.openBrowser()`)},
      ${failing('good', `server.watcher.on('add', () => console.log('heard')).on('ready', () => console.log('watching'))`)},
      ${failing('printer', `server.printUrls = () => console.log('also at', server.resolvedUrls.local[0])`)},
      ${failing('closer', `const { close } = server; server.close = () => (console.log('cleaned up'), close())`)}] }`,
  })
  const dev = await runDev(t, project)
  assert.equal((await ask(dev.url, '/bad')).status, 500)
  await ask(dev.url, '/late')
  await openSocket(t, `${dev.url}@volt/ws`)
  await dev.printed(/\[overlay\] fault/)
  project.write({ 'new.txt': 'new' })
  for (const name of [...Object.keys(bodies), 'forgetful'])
    await dev.printed(new RegExp(`\\[${name}\\] fault`))
  for (const text of [
    /caught Cannot find the module/,
    /openBrowser.*"ssr"/,
    /heard/,
    /watching/,
    /also at http/,
  ])
    await dev.printed(text)

  edit(project, 'vite.config.js', `'listening', configure`, `'again', configure`)
  await dev.printed(/\[again\] fault[^]*restarted/)
  assert.match(dev.output, /cleaned up/)
  assert.match((await ask(dev.url, '/')).text, /alive/)
  assert.doesNotMatch(dev.output, /internal-error|^\s+at /m)
})

test('appType, cors, fs.deny, hmr and watch.ignored hold', async (t) => {
  const project = createProject({
    'vite.config.js': `export default { appType: 'mpa', server: {
      hmr: false, cors: { origin: 'https://a.example', credentials: true },
      fs: { deny: ['*.secret.json'] }, watch: { ignored: ['**/frozen'] } } }`,
    'index.html': html('', '/src/main.js'),
    'src/main.js': 'import "./frozen/data.js"; console.log("main one")',
    'src/frozen/data.js': 'console.log("data one")',
    'src/keys.Secret.json': '"SECRET"',
    'data/unlisted.json': '1',
  })
  const { url, printed } = await runDev(t, project)
  assert.equal((await ask(url, '/route', { headers: { accept: 'text/html' } })).status, 404)
  const { headers } = await ask(url, '/', { headers: { origin: 'https://a.example', host: '192.0.2.7:80' } })
  assert.equal(headers['access-control-allow-credentials'], 'true')
  for (const path of ['/src/keys.Secret.json', '/@volt/load/src/keys.Secret.json', '/data/unlisted.json'])
    assert.equal((await ask(url, path)).status, 403, path)
  await printed(/unlisted\.json is not served.*server\.fs\.allow/)

  await ask(url, '/src/main.js')
  const socket = await openSocket(t, `${url}@volt/ws`)
  socket.send(
    JSON.stringify({ type: 'sync', since: 0, entries: ['/src/main.js'], lazy: [], workers: [], links: [] }),
  )
  await waitFor(() => socket.messages.length === 2)
  for (const file of ['src/frozen/data.js', 'src/main.js']) edit(project, file, 'one', 'two')
  await waitFor(() => socket.messages.length === 3)
  assert.deepEqual(Object.keys(JSON.parse(socket.messages[2])), ['type', 'revision'])
  const code = await codeOf(url, '/src/main.js')
  assert.match(code, /main two/)
  assert.match(code, /data one/)
})
