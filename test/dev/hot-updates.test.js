import assert from 'node:assert/strict'
import { test } from 'node:test'
import { edit, forbidReload } from '../support/app.js'
import { openPage } from '../support/browser.js'
import { inVolt } from '../support/in-volt.js'
import { createProject } from '../support/project.js'
import { loggingHtml, runDev, serve, waitForLog } from './support.js'

/** Opens a project, checks what it logs at first, and fails test `t` if the page is ever reloaded. */
async function openWithoutReloads(t, files, firstLines, config) {
  const project = createProject({ 'index.html': loggingHtml(), ...files })
  const page = await openPage(t, await serve(t, project, config))
  await waitForLog(page, firstLines)
  const assertNotReloaded = await forbidReload(page)
  const expect = async (lines) => {
    await waitForLog(page, lines)
    await assertNotReloaded()
    assert.deepEqual(page.errors, [])
  }
  return { project, page, expect }
}

test('an update bubbles to the nearest boundary, with dispose and data', async (t) => {
  const { project, page, expect } = await openWithoutReloads(
    t,
    {
      'main.js': 'import "./view.js"; log("main")',
      'view.js': `import { text } from "./middle.js"
        export const runs = (import.meta.hot.data.runs ?? 0) + 1
        log("view " + text)
        import.meta.hot.dispose((data) => { data.runs = runs; log("dispose " + runs) })
        import.meta.hot.accept((next) => log("accepted " + next.runs))`,
      'middle.js': 'import "./steady.js"; export * from "./leaf.cjs"; log("middle")',
      'steady.js': 'log("steady")',
      'leaf.cjs': 'exports.text = "one"',
    },
    ['steady', 'middle', 'view one', 'main'],
  )
  const requests = []
  page.on('request', (request) => requests.push(request.url()))
  edit(project, 'leaf.cjs', 'one', 'two')
  await expect(['dispose 1', 'middle', 'view two', 'accepted 2'])
  edit(project, 'leaf.cjs', 'two', 'three')
  await expect(['dispose 2', 'middle', 'view three', 'accepted 3'])
  assert.deepEqual(
    requests.filter((url) => !url.endsWith('.ico')),
    [],
  )
})

test('accepting one dependency or several, lazy ones too', async (t) => {
  const { project, expect } = await openWithoutReloads(
    t,
    {
      'main.js': `import "./a.js"; import "./b"; import "@/c.js"
        import.meta.hot.accept("./a", (a) => log("one " + a.value))
        import.meta.hot.accept(["./b.ts", "@/c.js"], ([b, c]) => log("several " + b?.value + " " + c?.value))
        import.meta.hot.accept("./lazy.js", (lazy) => log("lazy " + lazy.value))
        import("./lazy.js").then(() => log("main"))`,
      ...Object.fromEntries(
        ['a.js', 'b.ts', 'src/c.js', 'lazy.js'].map((file) => [file, 'export const value = await 1']),
      ),
    },
    ['main'],
    { aliases: { '@': 'src' } },
  )
  const expected = {
    'a.js': 'one 2',
    'b.ts': 'several 2 undefined',
    'src/c.js': 'several undefined 2',
    'lazy.js': 'lazy 2',
  }
  for (const [file, line] of Object.entries(expected)) {
    edit(project, file, '1', '2')
    await expect([line])
  }
})

test('a new import is loaded with no reload, a package too, and one that goes is pruned', async (t) => {
  const { project, expect } = await openWithoutReloads(
    t,
    {
      'main.js': 'import "./old.js"; import.meta.hot.accept()',
      'old.js':
        'log("old"); import.meta.hot.dispose(() => log("disposed")); import.meta.hot.prune(() => log("pruned"))',
    },
    ['old'],
  )
  edit(project, 'main.js', 'import "./old.js"', 'import { camelCase } from "lodash"; log(camelCase("a b"))')
  await expect(['disposed', 'pruned', 'aB'])
  edit(project, 'main.js', 'import {', 'import "./old.js"; import {')
  await expect(['old', 'aB'])
})

test('invalidate passes an update on to the importers', async (t) => {
  const { project, expect } = await openWithoutReloads(
    t,
    {
      'main.js': `import { value } from "./a.js"; log("main " + value); import.meta.hot.accept()
        import.meta.hot.on("vite:invalidate", ({ message }) => log(message))`,
      'a.js': `import * as self from "./a.js"; export const value = 1; log("a " + self.value)
        import.meta.hot.accept(() => import.meta.hot.invalidate("not me"))`,
    },
    ['a 1', 'main 1'],
  )
  edit(project, 'a.js', '= 1', '= 2')
  await expect(['a 2', 'not me', 'main 2'])
  edit(project, 'a.js', '= 2', '= 3')
  await expect(['a 3', 'not me', 'main 3'])
})

test('acceptExports spares only the importers of those exports', async (t) => {
  const { project, expect } = await openWithoutReloads(
    t,
    {
      'main.js': 'import "./of-view.js"; import "./of-title.js"; import "./of-all.js"',
      'of-view.js': 'import { view } from "./parts.js"; log(view)',
      'of-title.js': 'import { title } from "./parts.js"; log(title); import.meta.hot.accept()',
      'of-all.js': 'import * as all from "./parts.js"; log("all " + all.title); import.meta.hot.accept()',
      'parts.js': `export const view = "view", title = "one"
        import.meta.hot.acceptExports("view", (next) => log("accepted " + next.view))`,
    },
    ['view', 'one', 'all one'],
  )
  edit(project, 'parts.js', 'one', 'two')
  await expect(['two', 'all two', 'accepted view'])
})

test('a computed import starts from its module, and an alias may be accepted however it is written', async (t) => {
  const { project, expect } = await openWithoutReloads(
    t,
    {
      'main.js': 'import "./deep/loader.js"',
      'deep/loader.js': `import "~/dep.js"
        const { hot } = import.meta
        hot.accept(/* the alias */ "~/dep.js", (next) => log(next.default))
        for (const parts of [[".", "near.js"], ["..", "lib", "dep.js"]])
          log((await import(/* @vite-ignore */ parts.join("/"))).default)`,
      'deep/near.js': 'export default "near"',
      'lib/dep.js': 'export default "one"',
    },
    ['near', 'one'],
    { aliases: { '~': './lib' }, server: { allow: ['deep'] } },
  )
  edit(project, 'lib/dep.js', 'one', 'two')
  await expect(['two'])
})

test('a cycle runs again in its first order', async (t) => {
  const { project, expect } = await openWithoutReloads(
    t,
    {
      'main.js': 'import "./a.js"; import.meta.hot.accept("./a.js")',
      'a.js': 'import { b } from "./b.js"; log("a " + b); export function a() { return 1 }',
      'b.js': 'import { a } from "./a.js"; export const b = a() + 10; log("b")',
    },
    ['b', 'a 11'],
  )
  edit(project, 'b.js', '10', '20')
  await expect(['b', 'a 21'])
  edit(project, 'a.js', 'return 1', 'return 2')
  await expect(['b', 'a 22'])
})

test('on, off and send reach plugins and back', async (t) => {
  const plugin = {
    name: 'echo',
    configureDev(context) {
      context.on('shout', (data) => context.send('pong', data))
      context.on('ping', (data, client) => client.send('pong', data + 1))
    },
  }
  const { project, page, expect } = await openWithoutReloads(
    t,
    {
      'main.js': `window.shout = (text) => import.meta.hot.send("shout", text)
        const unwanted = () => log("unwanted")
        import.meta.hot.on("pong", unwanted)
        import.meta.hot.off("pong", unwanted)
        import.meta.hot.on("pong", (data) => log("pong " + data))
        import.meta.hot.on("vite:beforeUpdate", ({ updates }) => log("before " + updates[0].path))
        import.meta.hot.send("ping", 1)
        import.meta.hot.accept()`,
    },
    ['pong 2'],
    { plugins: [plugin] },
  )
  await page.evaluate(() => shout('for all'))
  await expect(['pong for all'])
  edit(project, 'main.js', '"ping", 1', '"ping", 5')
  await expect(['before /main.js', 'pong 6'])
})

test('a module that throws during an update takes the fix without a reload', async (t) => {
  const files = { 'main.js': 'log("one"); import.meta.hot.accept()' }
  const { project, page, expect } = await openWithoutReloads(t, files, ['one'])
  edit(project, 'main.js', 'log("one")', 'broken()')
  await page.waitForEvent('pageerror')
  assert.deepEqual(page.errors.splice(0), ['broken is not defined'])
  edit(project, 'main.js', 'broken()', 'log("two")')
  await expect(['two'])
})

test('with no boundary the page reloads, and the terminal says why', async (t) => {
  const project = createProject({
    'index.html': loggingHtml(),
    'main.js':
      'import "./a.js"; new Worker(new URL("./worker.js", import.meta.url)).onmessage = ({ data }) => log(data)',
    'a.js': 'log("one")',
    'worker.js': 'postMessage("worker")',
    'views/home.erb': '',
    'volt.config.js': 'export default { server: { reload: ["views/**/*.erb"] } }',
  })
  const dev = await runDev(t, project)
  const page = await openPage(t, dev.url)
  await waitForLog(page, ['one', 'worker'])

  edit(project, 'a.js', 'one', 'two')
  await waitForLog(page, ['two', 'worker'])
  await dev.printed(/page reload no module accepts the update of \/a\.js ← \/main\.js/)

  edit(project, 'worker.js', '"worker"', '"edited"')
  await waitForLog(page, ['two', 'edited'])
  await dev.printed(/page reload the worker worker\.js changed/)

  for (const file of ['index.html', 'views/home.erb']) {
    project.write({ [file]: `${project.read(file)}<p>more</p>` })
    await waitForLog(page, ['two', 'edited'])
    await dev.printed(new RegExp(`page reload ${file} changed`))
  }
})

async function startMountingServer(cwd) {
  const config = { cwd, cache: false, entry: 'app.js', server: { prefix: '/assets/' } }
  const mounted = await volt.createDevServer(config, { silent: true })
  const tags = ['', '?vsn=d'].map((query) => `<script type="module" src="/assets/app.js${query}"></script>`)
  const server = require('node:http').createServer((request, response) =>
    mounted.handler(request, response, () => {
      response.writeHead(200, { 'content-type': 'text/html', 'content-security-policy': "script-src 'self'" })
      response.end(tags.join(''))
    }),
  )
  const sockets = []
  let isReachable = true
  server.on('upgrade', (request, socket, head) => {
    sockets.push(socket)
    if (!isReachable || !mounted.upgrade(request, socket, head)) socket.destroy()
  })
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    setReachable(value) {
      isReachable = value
      if (!value) for (const socket of sockets) socket.destroy()
    },
    close() {
      server.close().closeAllConnections()
      return mounted.close()
    },
  }
}

test('mounted in another server, under a policy that forbids eval, it updates and catches up', async (t) => {
  const project = createProject({ 'app.js': '(window.lines ??= []).push("one"); import.meta.hot.accept()' })
  const backend = await inVolt(startMountingServer, project.dir)
  t.after(() => backend.close())
  const page = await openPage(t, `${backend.url}/dashboard`)
  await waitForLog(page, ['one'])
  const assertNotReloaded = await forbidReload(page)
  edit(project, 'app.js', 'one', 'two')
  await waitForLog(page, ['two'])

  await backend.setReachable(false)
  edit(project, 'app.js', 'two', 'three')
  await fetch(`${backend.url}/assets/app.js`)
  await backend.setReachable(true)
  await waitForLog(page, ['three'])
  await assertNotReloaded()
})
