import assert from 'node:assert/strict'
import { test } from 'node:test'
import { openPage } from '../support/browser.js'
import { inVolt } from '../support/in-volt.js'
import { createProject } from '../support/project.js'

async function startHostingServer(cwd) {
  const dev = await volt.createDevServer({ cwd, entry: 'app.js' }, { silent: true })
  const server = require('node:http').createServer((request, response) =>
    dev.handler(request, response, () => {
      response.setHeader('content-type', 'text/html')
      response.end('<script type="module" src="/app.js"></script>')
    }),
  )
  await new Promise((resolve) => server.on('upgrade', dev.upgrade).listen(0, '127.0.0.1', resolve))
  return {
    port: server.address().port,
    async close() {
      await dev.close()
      server.close().closeAllConnections()
    },
  }
}

test('a dev server mounts in another server, hot updates included', async (t) => {
  const app = (text) => `document.title = '${text}'; import.meta.hot.accept()`
  const project = createProject({ 'app.js': app('first') })
  const { port, close } = await inVolt(startHostingServer, project.dir)
  t.after(() => close())

  const page = await openPage(t, `http://127.0.0.1:${port}/some/page`)
  await page.waitForFunction(() => (window.kept = document.title === 'first'))
  project.write({ 'app.js': app('second') })
  await page.waitForFunction(() => document.title === 'second')
  assert.equal(await page.evaluate(() => window.kept), true)
})
