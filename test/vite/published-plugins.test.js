import assert from 'node:assert/strict'
import { test } from 'node:test'
import { edit } from '../support/app.js'
import { openPage } from '../support/browser.js'
import { startDev } from '../support/page-fixtures.js'
import { countToOne, createApp, editHeading, installPackages, openBuiltApp } from '../support/vite-apps.js'

await installPackages()

async function checkPlugins(page) {
  await countToOne(page)
  assert.equal(await page.textContent('#yaml'), 'soup and bread')
  assert.equal(await page.textContent('#replace'), 'second')
  assert.equal(await page.textContent('h1'), 'The sum is 3')
  assert.equal(await page.locator('svg#icon > path').count(), 1)
  assert.equal(await page.getAttribute('svg#dot > circle', 'fill'), 'teal')
}

test('YAML, replace, MDX, auto-import, icons and SVGR plugins in a Volt config build', async (t) => {
  const page = await openBuiltApp(t, createApp('plugins'))
  await checkPlugins(page)
  assert.deepEqual(page.errors, [])
})

test('the same plugins run in dev, where their files are updated', async (t) => {
  const project = createApp('plugins')
  const page = await openPage(t, await startDev(t, project.dir))
  await checkPlugins(page)
  edit(project, 'src/menu.yaml', 'soup', 'salad')
  await page.getByText('salad and bread').waitFor()
  edit(project, 'src/dot.svg', 'teal', 'gold')
  await page.locator('#dot > [fill=gold]').waitFor()
  edit(project, 'src/article.mdx', '1 + 2', '2 + 2')
  await page.getByText('The sum is 4').waitFor()
  assert.deepEqual(page.errors, [])
})

test('vite-plugin-solid builds', async (t) => {
  const page = await openBuiltApp(t, createApp('solid'))
  await countToOne(page)
  assert.deepEqual(page.errors, [])
})

test('vite-plugin-solid replaces a component in dev, and the others keep their state', async (t) => {
  const project = createApp('solid')
  const page = await openPage(t, await startDev(t, project.dir))
  await countToOne(page)
  await editHeading(page, project, 'src/Title.tsx')
  assert.deepEqual(page.errors, [])
})
