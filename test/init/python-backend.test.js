import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { test } from 'node:test'
import { openPage } from '../support/browser.js'
import { startDev } from '../support/page-fixtures.js'
import { createProject, waitFor } from '../support/project.js'

async function openBackendPage(t, project) {
  const server = spawn('python3', ['server.py'], { cwd: project.dir, stdio: ['ignore', 'pipe', 'ignore'] })
  t.after(() => server.kill())
  await once(server, 'spawn')
  const [origin] = await once(server.stdout.setEncoding('utf8'), 'data')
  const page = await openPage(t, `${origin.trim()}/orders/7`)

  assert.equal(await page.$eval('h1', (h1) => getComputedStyle(h1).color), 'rgb(0, 0, 200)')
  await page.waitForFunction(() => document.querySelector('img')?.naturalWidth === 24)
  await page.click('button')
  assert.equal(await page.textContent('output'), 'Total: 42')
  assert.deepEqual(page.errors, [])
  return page
}

test('a Python backend renders its tags from the manifest', async (t) => {
  const project = createProject({}, { fixture: 'python-backend', isolated: true })
  const { code, stderr } = await project.volt(['build'])
  assert.equal(code, 0, stderr)
  const page = await openBackendPage(t, project)
  assert.match(await page.getAttribute('script', 'src'), /^\/static\/main-\w{8}\.js$/)
})

test('a Python backend renders its tags from the dev server, and its page takes hot updates', async (t) => {
  const project = createProject({}, { fixture: 'python-backend', isolated: true })
  await startDev(t, project.dir)
  await waitFor(() => existsSync(project.path('.volt/hot')))
  const page = await openBackendPage(t, project)

  project.write({ 'frontend/main.css': 'h1 { color: rgb(0, 200, 0) }' })
  await page.waitForFunction(() => getComputedStyle(document.querySelector('h1')).color === 'rgb(0, 200, 0)')
  assert.equal(await page.textContent('output'), 'Total: 42')
})
