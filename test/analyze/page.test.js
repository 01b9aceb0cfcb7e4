import assert from 'node:assert/strict'
import { readdirSync } from 'node:fs'
import { test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { openPage } from '../support/browser.js'
import { createProject } from '../support/project.js'

const ODD_NAME = '<!--<script><img src=x onerror=alert(1)>.js'
const noise = (length) =>
  Array.from({ length }, (_, at) => ((at * 2_654_435_761) % 1_000_003).toString(36))
    .join('')
    .slice(0, length)
const logs = (text) => `console.log("${text}")`

const project = createProject(
  {
    'src/app.js': `import { used } from './barrel.js'\nimport 'twice'\nimport 'outer'\nimport './${ODD_NAME}'\nused()\nimport('./lazy.js')`,
    'src/barrel.js': "export * from './parts/repetitive.js'\nimport './parts/random.js'",
    'src/parts/repetitive.js': `export function used() { ${logs('ab'.repeat(10_000))} }`,
    'src/parts/random.js': logs(noise(10_000)),
    'volt.config.js': 'export default { stableChunks: false }',
    'src/lazy.js': logs(noise(5000)),
    [`src/${ODD_NAME}`]: logs(noise(3000)),
    'node_modules/twice/package.json': '{ "version": "2.0.0" }',
    'node_modules/twice/index.js': logs(noise(2000)),
    'node_modules/outer/index.js': "import 'twice'",
    'node_modules/outer/node_modules/twice/package.json': '{ "version": "1.0.0" }',
    'node_modules/outer/node_modules/twice/index.js': logs(noise(2001)),
  },
  { isolated: true },
)
const built = await project.volt(['build', '--entry', 'src/app.js', '--no-hash', '--analyze'])

const open = (t) => openPage(t, pathToFileURL(project.path('.volt/analysis.html')).href)
const cell = (page, name) => page.locator(`.cell[data-name="${name}"]`)
async function area(page, name) {
  const { width, height } = await cell(page, name).boundingBox()
  return width * height
}

test('the page lies outside the output, loads nothing else, and shows names as text', async (t) => {
  assert.match(built.stdout, /Analysis: \.volt\/analysis\.html/)
  assert.ok(!readdirSync(project.path('dist')).some((name) => name.endsWith('.html')))
  const page = await open(t)
  await page.locator('#modules').getByText(ODD_NAME).waitFor()
  assert.equal(await page.locator('img, link[rel=stylesheet], script[src]').count(), 0)
  assert.deepEqual(page.errors, [])
})

test('areas follow the minified or the gzip size', async (t) => {
  const page = await open(t)
  const ratio = async () => (await area(page, 'repetitive.js')) / (await area(page, 'random.js'))
  assert.ok(Math.abs((await ratio()) - 2) < 0.1)
  await page.getByLabel('Gzip').check()
  const sizes = await page.locator('#modules .row').allTextContents()
  assert.match(sizes[0], /random\.js/)
  assert.ok(sizes.findIndex((text) => text.includes('repetitive')) > 3)
})

test('a click zooms in on a folder, or tells how a module came in', async (t) => {
  const page = await open(t)
  const before = await area(page, 'random.js')
  await cell(page, 'parts').locator('> .label').click()
  assert.deepEqual(await page.locator('#path button').allTextContents(), [
    'All chunks',
    'app.js',
    'src',
    'parts',
  ])
  assert.ok((await area(page, 'random.js')) > before)
  await cell(page, 'repetitive.js').click()
  assert.deepEqual(await page.locator('#chain li').allTextContents(), [
    'src/app.js',
    'src/barrel.js',
    'src/parts/repetitive.js',
  ])
  assert.match(await page.locator('#details').textContent(), /Minified20(\.\d)? kB/)
  await page.keyboard.press('Escape')
  assert.equal(await page.locator('#path button').last().textContent(), 'src')
})

test('search marks modules, and a package that was bundled twice is listed', async (t) => {
  const page = await open(t)
  await page.getByLabel('Search modules').fill('PARTS rand')
  assert.match(await page.locator('#modules h2').textContent(), /^1 found, 10/)
  assert.equal(await page.locator('.cell.found:not(.group)').getAttribute('data-name'), 'random.js')
  assert.match(await page.locator('#duplicates').textContent(), /twice2\.0\.0 in node_modules\/twice/)
  await page.locator('#duplicates').getByText('1.0.0').click()
  assert.equal(await page.locator('#chain li').nth(1).textContent(), 'node_modules/outer/index.js')
})
