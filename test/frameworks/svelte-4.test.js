import assert from 'node:assert/strict'
import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { edit, forbidReload, openApp, waitForStyle, waitForText } from '../support/app.js'
import { createProject, repository } from '../support/project.js'

function createApp() {
  const project = createProject({
    'index.html': '<body><script type="module" src="/main.js"></script>',
    'main.js': `import App from './App.svelte'; new App({ target: document.body })`,
    'App.svelte': `<script lang="ts">
  import Label from './Label.svelte'
  let count: number = 0
  $: double = count * 2
</script>
<button on:click={() => count++}>{double}</button><Label />
<style lang="scss">$gap: 3px; button { padding-left: $gap }</style>`,
    'Label.svelte': '<p>first</p>',
  })
  mkdirSync(project.path('node_modules'))
  symlinkSync(join(repository, 'node_modules/svelte-4'), project.path('node_modules/svelte'), 'junction')
  return project
}

for (const mode of ['build', 'dev']) {
  test(`a Svelte 4 app works (${mode})`, async (t) => {
    const project = createApp()
    const page = await openApp(t, project, mode)
    await page.click('button')
    await waitForText(page, 'button', '2')
    await waitForStyle(page, 'button', 'padding-left', '3px')
    if (mode === 'dev') {
      const assertNotReloaded = await forbidReload(page)
      edit(project, 'Label.svelte', 'first', 'second')
      await waitForText(page, 'p', 'second')
      edit(project, 'App.svelte', '3px', '4px')
      await waitForStyle(page, 'button', 'padding-left', '4px')
      await waitForText(page, 'button', '2')
      await assertNotReloaded()
    }
    assert.deepEqual(page.errors, [])
  })
}

test("Svelte 4's errors have their place", async () => {
  const project = createApp()
  project.write({ 'Label.svelte': '<p>\n{#if}\n</p>' })
  assert.match((await project.volt(['build'])).stderr, /error\[svelte-error\].*\n\s+Label\.svelte:2:/)
})
