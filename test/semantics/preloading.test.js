import assert from 'node:assert/strict'
import { test } from 'node:test'
import { openPage, serveFolder } from '../support/browser.js'
import { buildProject } from '../support/build.js'
import { createProject, waitFor } from '../support/project.js'

const FILES = {
  'main.js': `
    window.openRoute = () => import('./route.js').then(({ colour }) => colour())
    window.openOther = () => import('./other.js')`,
  'route.js': `
    import './route.css'
    import { shared } from './shared.js'
    export const colour = () => shared(getComputedStyle(document.body).color)`,
  'other.js': `export { shared } from './shared.js'`,
  'shared.js': 'export const shared = (text) => `shared ${text}`',
  'route.css': 'body { color: rgb(1, 2, 3) }',
}

/** Opens the built page. Requests made after that wait in `held` until the test lets them go. */
async function openHeldPage(t) {
  const { outdir, manifest } = await buildProject(createProject(FILES), { entry: 'main.js' })
  const pages = { '/page': `<body><script type="module" src="/static/${manifest['main.js'].file}"></script>` }
  const page = await openPage(t, `${await serveFolder(t, outdir, { prefix: '/static/', pages })}/page`)
  const held = new Map()
  await page.route('**/static/*', (route) => held.set(route.request().url().split('/').at(-1), route))
  const { file, imports, css } = manifest['route.js']
  const scripts = [file, ...imports.map((key) => manifest[key].file)]
  const alreadyLoaded = manifest['main.js'].imports?.map((key) => manifest[key].file) ?? []
  return { page, held, style: css[0], scripts: scripts.filter((script) => !alreadyLoaded.includes(script)) }
}

test('a lazy import asks for all its files at once, and waits for its styles', async (t) => {
  const { page, held, style, scripts } = await openHeldPage(t)
  assert.equal(scripts.length, 2)
  const colour = page.evaluate(() => window.openRoute())
  await waitFor(() => [style, ...scripts].every((file) => held.has(file)), 'every file to be asked for')

  const arrivals = scripts.map((file) =>
    page.waitForEvent('requestfinished', (sent) => sent.url().endsWith(file)),
  )
  for (const file of scripts) await held.get(file).continue()
  await Promise.all(arrivals)
  await page.evaluate(() => new Promise(requestIdleCallback))
  await held.get(style).continue()
  assert.equal(await colour, 'shared rgb(1, 2, 3)')

  assert.equal(await page.evaluate(() => window.openRoute()), 'shared rgb(1, 2, 3)')
  assert.equal(await page.locator('link[rel=stylesheet]').count(), 1)
  assert.deepEqual(page.errors, [])
})

test('a second import of a route also waits for the styles that the first is still loading', async (t) => {
  const { page, held, style, scripts } = await openHeldPage(t)
  await page.evaluate(() => void window.openRoute())
  await waitFor(() => [style, ...scripts].every((file) => held.has(file)), 'every file to be asked for')
  const colour = page.evaluate(() => window.openRoute())
  for (const file of scripts) await held.get(file).continue()
  await page.evaluate(() => new Promise(requestIdleCallback))
  await held.get(style).continue()
  assert.equal(await colour, 'shared rgb(1, 2, 3)')
})

test('a lazy import whose styles fail to load rejects', async (t) => {
  const { page, held, style } = await openHeldPage(t)
  const outcome = page.evaluate(() => window.openRoute().catch((error) => error.message))
  await waitFor(() => held.has(style))
  await held.get(style).abort()
  assert.match(await outcome, new RegExp(style))
})
