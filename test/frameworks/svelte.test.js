import assert from 'node:assert/strict'
import { test } from 'node:test'
import { edit, forbidReload, openApp, waitForStyle, waitForText } from '../support/app.js'
import { createProject } from '../support/project.js'

async function checkApp(page) {
  await page.click('button')
  await waitForText(page, 'button', 'Clicks: 1')
  await waitForText(page, '#total', '2 points, calm')
  await waitForStyle(page, 'button', 'color', 'rgb(1, 2, 3)')
  await waitForStyle(page, '#hint', 'background-image', 'none')
  assert.match(await page.locator('#total').evaluate((p) => getComputedStyle(p).backgroundImage), /svg/)
  assert.deepEqual(page.errors, [])
}

test('a Svelte app builds, and a build from the cache sees an edit of a partial', async (t) => {
  const project = createProject({}, { fixture: 'frameworks/svelte' })
  await checkApp(await openApp(t, project, 'build'))
  edit(project, '_theme.scss', '1, 2, 3', '4, 5, 6')
  await waitForStyle(await openApp(t, project, 'build'), 'button', 'color', 'rgb(4, 5, 6)')
})

test('a Svelte app takes hot updates', async (t) => {
  const project = createProject({}, { fixture: 'frameworks/svelte' })
  const page = await openApp(t, project, 'dev')
  await checkApp(page)
  const assertNotReloaded = await forbidReload(page)

  await t.test('a style edit keeps the state, though it adds lines and styles another element', async () => {
    edit(project, 'Counter.svelte', '  button {', '  p {\n    padding-left: 4px;\n  }\n\n  button {')
    await waitForStyle(page, '#hint', 'padding-left', '4px')
    edit(project, '_theme.scss', '1, 2, 3', '4, 5, 6')
    await waitForStyle(page, 'button', 'color', 'rgb(4, 5, 6)')
    assert.equal(await page.textContent('button'), 'Clicks: 1')
  })
  await t.test('a markup edit swaps the component', async () => {
    edit(project, 'Counter.svelte', 'Press it', 'Press again')
    await waitForText(page, '#hint', 'Press again')
    assert.equal(await page.textContent('#total'), '2 points, calm')
  })
  await t.test("a module script's new export reaches its importer", async () => {
    edit(project, 'Counter.svelte', "'points'", "'marks'")
    await waitForText(page, '#total', '2 marks, calm')
  })
  await assertNotReloaded()
  assert.deepEqual(page.errors, [])
})
