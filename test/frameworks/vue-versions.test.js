import assert from 'node:assert/strict'
import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { edit, openApp, waitForStyle, waitForText } from '../support/app.js'
import { createProject, repository } from '../support/project.js'

const FILES = {
  'index.html': '<div id="app"></div><script type="module" src="/main.js"></script>',
  'main.js': `import { createApp } from 'vue'; import App from './App.vue'; createApp(App).mount('#app')`,
  'App.vue': `<script setup lang="ts">
import { ref } from 'vue'
import Fancy from './Fancy.vue'
import Classy from './Classy.vue'
const count = ref<number>(0)
</script>
<template><Fancy class="primary" @click="count++" /><p>Count {{ count }}</p><Classy /></template>
<style scoped>p { padding-left: 3px }</style>`,
  // A comment beside the root would make a fragment, which takes no class and no listener in production.
  'Fancy.vue': `<script>export default { data: () => ({ label: 'go' }) }</script>
<template><!-- PRIVATE NOTE --><button>{{ label }}</button></template>`,
  'Classy.vue': `<script>import Base from './base.js'; export default Base</script><template><b>{{ kind }}</b></template>`,
  'base.js': `export default class { static __vccOpts = { data: () => ({ kind: 'imported' }) } }`,
}

for (const [vue, mode] of [
  ['vue-oldest', 'build'],
  ['vue-oldest', 'dev'],
  ['vue', 'build'],
]) {
  test(`components work with ${vue} (${mode})`, async (t) => {
    const project = createProject(FILES)
    mkdirSync(project.path('node_modules'))
    symlinkSync(join(repository, 'node_modules', vue), project.path('node_modules/vue'), 'junction')
    const page = await openApp(t, project, mode)
    await page.click('button.primary')
    await waitForText(page, 'p', 'Count 1')
    await waitForText(page, 'b', 'imported')
    await waitForStyle(page, 'p', 'padding-left', '3px')
    assert.equal((await page.content()).includes('PRIVATE NOTE'), mode === 'dev')
    if (mode === 'dev') {
      edit(project, 'App.vue', 'Count', 'Total')
      await waitForText(page, 'p', 'Total 1')
    }
    assert.deepEqual(page.errors, [])
  })
}
