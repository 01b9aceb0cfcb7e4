import assert from 'node:assert/strict'
import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { openPage, serveFolder } from '../support/browser.js'
import { startDev } from '../support/page-fixtures.js'
import { createProject, repository } from '../support/project.js'

function copyDemo() {
  const project = createProject()
  for (const path of ['volt.config.ts', 'fixtures/demo']) {
    cpSync(join(repository, path), project.path(path), { recursive: true })
  }
  return project
}

async function checkDemo(t, url) {
  const page = await openPage(t)
  const responses = []
  page.on('response', (response) => responses.push(response))
  const loadedText = async () =>
    (await Promise.all(responses.map((each) => each.text().catch(() => '')))).join()
  const style = (selector, name) =>
    page.$eval(selector, (element, key) => getComputedStyle(element)[key], name)
  await page.goto(url)

  await page.getByText('Charged to 0 V').click()
  await page.getByText('Charged to 10 V').waitFor()
  assert.equal(await style('h1 span', 'color'), 'rgb(252, 211, 77)')
  assert.equal(await page.$eval('nav img', (image) => image.naturalWidth), 32)
  assert.ok(responses.some((response) => response.url().endsWith('/vendor/sparks.js')))
  assert.ok(!(await loadedText()).includes('Getting started'))

  await page.getByRole('link', { name: 'Guide' }).click()
  await page.getByRole('heading', { name: 'Getting started' }).waitFor()
  assert.equal(await style('article h1', 'fontSize'), '36px')
  assert.deepEqual(page.errors, [])
}

test('the demo works from its build', async (t) => {
  const project = copyDemo()
  const { code, stderr } = await project.volt(['build'])
  assert.equal(code, 0, stderr)
  assert.doesNotMatch(stderr, /warning/)
  await checkDemo(t, await serveFolder(t, project.path('fixtures/demo/dist')))
})

test('the demo works under volt dev', async (t) => {
  await checkDemo(t, await startDev(t, copyDemo().dir))
})
