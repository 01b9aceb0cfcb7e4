import assert from 'node:assert/strict'
import { test } from 'node:test'
import { html } from '../dev/support.js'
import { edit, waitForText } from '../support/app.js'
import { openPage } from '../support/browser.js'
import { startDev } from '../support/page-fixtures.js'
import { createProject, waitFor } from '../support/project.js'
import { startVolt } from '../support/running.js'

const PAGE =
  '<!doctype html><html><head></head><body><script type="module" src="/main.js"></script></body></html>'

async function serve(t, plugin, files) {
  const project = createProject({
    'vite.config.js': `import fs from 'node:fs'\nexport default { plugins: [{ name: 'mine', ${plugin} }] }`,
    'index.html': PAGE,
    'main.js': '',
    ...files,
  })
  return { project, url: await startDev(t, project.dir) }
}

const textAt = async (url) => (await fetch(url)).text()
const titleIs = (page, title) => page.waitForFunction((title) => document.title === title, title)

test('middlewares run before and after Volt, under a route, and may fail', async (t) => {
  const { url } = await serve(
    t,
    `configureServer({ middlewares }) {
      middlewares.use('/api', (request, response, next) => (request.url === '/skip' ? next() : response.end(request.url + ' of ' + request.originalUrl)))
      middlewares.use((request, response, next) => { if (request.url === '/old.txt') request.url = '/new.txt'; next() })
      middlewares.use('/broken', async () => { throw new Error('Broken') })
      middlewares.use((error, request, response, next) => response.end('caught ' + error.message))
      return () => middlewares.use((request, response) => response.end('late ' + request.url))
    }`,
    { 'public/new.txt': 'new' },
  )
  const answers = await Promise.all(
    ['api/users?a', 'api', 'api/skip', 'apiary', 'old.txt', 'broken'].map((path) => textAt(url + path)),
  )
  assert.deepEqual(answers, [
    '/users?a of /api/users?a',
    '/ of /api',
    'late /api/skip',
    'late /apiary',
    'new',
    'caught Broken',
  ])
})

test('a plugin talks with the page over the socket', async (t) => {
  const { url } = await serve(
    t,
    `configureServer({ ws }) {
      ws.on('ask', (data, client) => { client.send('answer', data.n + 1); ws.send({ type: 'custom', event: 'answer', data: 'all' }) })
    }`,
    {
      'main.js': `import.meta.hot.on('answer', (data) => (document.title += data)); import.meta.hot.send('ask', { n: 1 })`,
    },
  )
  await titleIs(await openPage(t, url), '2all')
})

test('a plugin watches files that nothing imports, invalidates its module and reloads the page', async (t) => {
  const { project, url } = await serve(
    t,
    `resolveId: (id) => (id === 'virtual:notes' ? '\\0notes?all' : null),
    load: (id) => (id === '\\0notes?all' ? 'export default ' + JSON.stringify(fs.readdirSync('notes').sort().join()) : null),
    configureServer({ watcher, moduleGraph, ws }) {
      for (const event of ['add', 'unlink']) watcher.on(event, () => {
        for (const module of moduleGraph.getModulesByFile('\\0notes')) moduleGraph.invalidateModule(module)
        ws.send({ type: 'full-reload' })
      })
    }`,
    { 'main.js': `import notes from 'virtual:notes'; document.title = notes`, 'notes/a': 'a' },
  )
  const page = await openPage(t, url)
  await titleIs(page, 'a')
  project.write({ 'notes/b': 'b' })
  await titleIs(page, 'a,b')
  project.remove('notes/a')
  await titleIs(page, 'b')
})

test('handleHotUpdate takes an update over, and the page hears vite:* events for the others', async (t) => {
  const { project, url } = await serve(
    t,
    `async handleHotUpdate({ file, modules, read, server }) {
      if (!file.endsWith('words.js')) return
      server.ws.send('words', (await read()) + ' in ' + [...modules[0].importers][0].url)
      return []
    }`,
    {
      'main.js': `import './words.js'; import './self.js'
        window.heard = []
        import.meta.hot.on('words', (text) => (document.title = text))
        for (const event of ['vite:beforeUpdate', 'vite:afterUpdate']) import.meta.hot.on(event, () => heard.push(event))
        document.title = 'ready'`,
      'words.js': '// one',
      'self.js': 'window.version = 1; import.meta.hot.accept()',
    },
  )
  const page = await openPage(t, url)
  await titleIs(page, 'ready')
  edit(project, 'self.js', '1', '2')
  await page.waitForFunction(() => heard.length === 2)
  edit(project, 'words.js', 'one', 'two')
  await titleIs(page, '// two in /main.js')
  assert.deepEqual(await page.evaluate(() => [version, heard]), [
    2,
    ['vite:beforeUpdate', 'vite:afterUpdate'],
  ])
})

test('hotUpdate names a module to update for a file that is none', async (t) => {
  const { project, url } = await serve(
    t,
    `resolveId: (id) => (id === 'virtual:title' ? '\\0title' : null),
    load: (id) => (id === '\\0title' ? 'document.title += ' + fs.readFileSync('data/title.json') + '; import.meta.hot.accept()' : null),
    hotUpdate({ file }) { if (file.endsWith('title.json')) return [this.environment.moduleGraph.getModuleById('\\0title')] },
    transformIndexHtml: () => [{ tag: 'script', attrs: { type: 'module', src: '/@id/virtual:title' } }]`,
    { 'data/title.json': '"a"' },
  )
  const page = await openPage(t, url)
  await titleIs(page, 'a')
  edit(project, 'data/title.json', 'a', 'b')
  await titleIs(page, 'ab')
})

test('after a change of config, a plugin is again told that the server listens', async (t) => {
  const { project, url } = await serve(
    t,
    `configureServer({ httpServer }) {
      httpServer.once('listening', () => fs.appendFileSync('.log', 'first ' + httpServer.address().port + '\\n'))
    }`,
  )
  const { port } = new URL(url)
  edit(project, 'vite.config.js', 'first', 'second')
  await waitFor(() => project.read('.log').includes('second'))
  assert.equal(project.read('.log'), `first ${port}\nsecond ${port}\n`)
})

test('a base is the prefix in dev, and pages that are no inputs are served', async (t) => {
  const project = createProject({
    'vite.config.js': `export default { base: '/app/', server: { headers: { 'x-served': 'yes' } } }`,
    'index.html': '',
    'about/index.html': PAGE,
    'main.js': `import 'vite/modulepreload-polyfill'; document.title = import.meta.env.BASE_URL`,
  })
  const url = await startDev(t, project.dir)
  assert.match(url, /\/app\/$/)
  assert.equal((await fetch(url)).headers.get('x-served'), 'yes')
  await titleIs(await openPage(t, `${url}about/`), '/app/')
})

test('a script URL that only a load hook knows is served, and no file by its absolute path', async (t) => {
  const { project, url } = await serve(
    t,
    `load: (id) => (id === '/worker.js?dev' ? 'self.loaded = true' : null)`,
    {
      'secret.js': 'password',
    },
  )
  assert.equal(await textAt(`${url}worker.js?dev`), 'self.loaded = true')
  for (const path of ['/other.js', '/secret.js', project.path('secret.js')]) {
    assert.doesNotMatch(await textAt(new URL(path, url)), /password|loaded/)
  }
})

test('volt preview takes its options and its middlewares from the config', async (t) => {
  const project = createProject({
    'vite.config.js': `export default {
      build: { outDir: 'out' },
      preview: { host: '127.0.0.1', port: 0, headers: { 'x-served': 'preview' } },
      plugins: [{ name: 'mine', configurePreviewServer({ middlewares }) { middlewares.use('/api', (_, response) => response.end('api')) } }],
    }`,
    'out/index.html': 'built',
  })
  const [url] = await startVolt(t, project, ['preview']).printed(/http:\/\/127\.0\.0\.1:\d+\//)
  const page = await fetch(url)
  assert.deepEqual(
    [await page.text(), page.headers.get('x-served'), await textAt(`${url}api`)],
    ['built', 'preview', 'api'],
  )
})

test("a plugin's tag may name a file of its own, and each tab has a socket", async (t) => {
  const { url } = await serve(
    t,
    `resolveId: (id) => (id === 'virtual:tools' ? __dirname + '/tools/panel.js' : null),
    transformIndexHtml: () => [{ tag: 'script', attrs: { type: 'module', src: '/@id/virtual:tools' } }],
    configureServer({ ws }) {
      ws.on('ask', (data, client) => client.send('answer', [ws.clients.has(client), client.socket.readyState === client.socket.OPEN]))
    }`,
    {
      'tools/panel.js': `import.meta.hot.on('answer', (data) => (document.title = data)); import.meta.hot.send('ask')`,
    },
  )
  await titleIs(await openPage(t, url), 'true,true')
})

test("a page gets modules from a middleware and an import map, and Vite's client", async (t) => {
  const project = createProject({
    'vite.config.js': `import fs from 'node:fs'
      export default { base: '/app/', build: { rollupOptions: { external: ['mapped', 'installed'] } }, plugins: [{
        name: 'served',
        resolveId: (id) => (id.startsWith('virtual:') ? id : null),
        load: (id) => (id.startsWith('virtual:') ? 'export default "loaded"' : null),
        configureServer({ middlewares, ws }) {
          ws.on('ask', (_, client) => client.send('answer', 'answered'))
          middlewares.use('/app/@id/virtual:served', (request, response) =>
            response.writeHead(200, { 'Content-Type': 'text/javascript' }).end('export default ' + fs.readFileSync('word.txt')))
          return () => middlewares.use('/late', (request, response) => response.end(request.originalUrl))
        },
      }] }`,
    'index.html': html(
      `<p id="hot"></p><script type="importmap">{ "imports": { "mapped": "/app/mapped.js" } }</script>`,
    ),
    'main.js': `import a from 'virtual:served'; import b from 'virtual:other'; import c from 'mapped'; import d from 'installed'
      out.textContent = [a, b, c, d].join()`,
    'word.txt': '"one"',
    'public/mapped.js': `import { createHotContext } from '/app/@vite/client'
      const context = createHotContext('/mapped.js')
      context.on('answer', (text) => (hot.textContent = text))
      context.send('ask')
      export default 'mapped'`,
    'node_modules/installed/index.js': 'export default "installed"',
  })
  const url = await startDev(t, project.dir)
  const page = await openPage(t, url)
  await waitForText(page, '#out', 'one,loaded,mapped,installed')
  await waitForText(page, '#hot', 'answered')
  edit(project, 'word.txt', 'one', 'two')
  await waitForText(page, '#out', 'two,loaded,mapped,installed')
  assert.equal(await textAt(`${url}late`), '/app/late')
})
