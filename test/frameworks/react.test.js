import assert from 'node:assert/strict'
import { test } from 'node:test'
import { edit, forbidReload, openApp, waitForText } from '../support/app.js'
import { openPage, serveFolder } from '../support/browser.js'
import { startDev } from '../support/page-fixtures.js'
import { openPipeline } from '../support/pipeline.js'
import { createProject } from '../support/project.js'

test('a React app builds without Fast Refresh', async (t) => {
  const project = createProject({}, { fixture: 'frameworks/react' })
  const page = await openApp(t, project, 'build')
  await page.click('button')
  await waitForText(page, 'button', 'Clicks: 1')
  assert.equal(await page.evaluate(() => '__REACT_DEVTOOLS_GLOBAL_HOOK__' in window), false)
  assert.deepEqual(page.errors, [])
})

test("Fast Refresh works on a backend's page with no preamble", async (t) => {
  const project = createProject(
    { 'volt.config.js': "export default { entry: 'main.tsx' }" },
    { fixture: 'frameworks/react' },
  )
  const html = `<div id="app"></div><script type="module" src="${await startDev(t, project.dir)}main.tsx"></script>`
  const page = await openPage(t, await serveFolder(t, project.path('nothing'), { pages: { '/': html } }))
  await page.fill('input', 'typed')
  await page.click('button')
  const assertNotReloaded = await forbidReload(page)

  await t.test('hook state survives edits of a component and of its hook', async () => {
    edit(project, 'Counter.tsx', 'Clicks:', 'Taps:')
    await waitForText(page, 'button', 'Taps: 1')
    edit(project, 'use-count.ts', 'return [count,', 'return [count * 10,')
    await waitForText(page, 'button', 'Taps: 10')
  })
  await t.test('an export that is no component reaches its importer', async () => {
    edit(project, 'Counter.tsx', "'first'", "'second'")
    await waitForText(page, '#settings', 'second')
    assert.equal(await page.textContent('button'), 'Taps: 10')
  })
  await t.test('a new hook, or a class, mounts only that component again', async () => {
    edit(project, 'use-count.ts', '  const [count', '  useRef(0)\n  const [count')
    await waitForText(page, 'button', 'Taps: 0')
    edit(project, 'Legacy.jsx', 'A class', 'Still a class')
    await waitForText(page, '#legacy', 'Still a class')
    assert.equal(await page.inputValue('input'), 'typed')
    assert.deepEqual(page.errors, [])
  })
  await t.test('a component that threw comes back when it is mended', async () => {
    edit(project, 'Counter.tsx', '{count}', '{count.a.b}')
    await page.locator('button', { hasText: 'Taps' }).waitFor({ state: 'detached' })
    edit(project, 'Counter.tsx', '{count.a.b}', '{count}!')
    await waitForText(page, 'button', 'Taps: 0!')
  })
  await assertNotReloaded()
})

for (const [way, config] of [
  ['`jsx.importSource`', "{ jsx: { importSource: 'preact' } }"],
  ['an alias of React', "{ aliases: { react: 'preact/compat' } }"],
]) {
  test(`Preact through ${way} shows an edit`, async (t) => {
    const project = createProject({
      'volt.config.js': `export default ${config}`,
      'index.html': '<body><script type="module" src="./main.jsx"></script></body>',
      'main.jsx':
        "import { render } from 'preact'\nimport { App } from './App'\nrender(<App />, document.body)",
      'App.jsx': 'export const App = () => <p>one</p>',
    })
    const page = await openApp(t, project, 'dev')
    await waitForText(page, 'p', 'one')
    edit(project, 'App.jsx', 'one', 'two')
    await waitForText(page, 'p', 'two')
    assert.deepEqual(page.errors, [])
  })
}

test("only modules that use React's JSX or hooks are refreshed, and nothing in them moves", async () => {
  const files = {
    'react.jsx': 'export const A = () => <p />',
    'emotion.jsx': '/** @jsxImportSource @emotion/react */\nexport const A = () => <p />',
    'hook.ts': "import { useState } from 'react'",
    'solid.jsx': '/** @jsxImportSource solid-js */\nexport const A = () => <p />',
    'factory.jsx': '/** @jsx h */\nexport const A = () => <p />',
    'commonjs.jsx': 'module.exports = () => <p />',
    'plain.ts': 'export const a = 1',
    'node_modules/a/a.jsx': 'export const A = () => <p />',
  }
  const { load } = await openPipeline(files, {}, { command: 'dev' })
  const refreshed = []
  for (const [file, text] of Object.entries(files)) {
    const { code, map, refresh } = await load(file)
    assert.ok(code.startsWith(text) && !map)
    if (refresh) refreshed.push(file)
  }
  assert.deepEqual(refreshed, ['react.jsx', 'emotion.jsx', 'hook.ts'])
})
