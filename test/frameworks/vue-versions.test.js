import assert from 'node:assert/strict'
import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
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

function projectWith(vue, files) {
  const project = createProject(files)
  mkdirSync(project.path('node_modules'))
  symlinkSync(join(repository, 'node_modules', vue), project.path('node_modules/vue'), 'junction')
  return project
}

for (const [vue, mode] of [
  ['vue-oldest', 'build'],
  ['vue-oldest', 'dev'],
  ['vue', 'build'],
]) {
  test(`components work with ${vue} (${mode})`, async (t) => {
    const project = projectWith(vue, FILES)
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

for (const vue of ['vue-oldest', 'vue']) {
  test(`with ${vue} and no source maps, an error in a template has its place`, async () => {
    const project = projectWith(vue, {
      'a.vue': '<script setup>\nlet a\n</script>\n<template>\n  <p v-else />\n</template>',
    })
    const { code, stderr } = await project.volt(['build', '--entry', 'a.vue', '--no-sourcemap'])
    assert.equal(code, 1)
    assert.match(stderr, /a\.vue:5:3/)
  })
}

test('the map leads to the very token in each kind of block', async () => {
  const files = {
    'main.js': `export { default as a } from './a.vue'; export { default as b } from './b.vue'`,
    'a.vue': `<template>\n  <p>{{ inTemplate }}</p>\n</template>\n<script setup>\nconsole.log(1, (inSetup))\n</script>`,
    'b.vue': `<template><p /></template><script>console.log(onOneLine); export default {}</script>`,
  }
  const project = projectWith('vue', files)
  const flags = ['--entry', 'main.js', '--no-hash', '--no-minify', '--external', 'vue']
  assert.equal((await project.volt(['build', ...flags])).code, 0)
  const placeOf = (text, token) => {
    const before = text.slice(0, text.indexOf(token)).split('\n')
    return { line: before.length, column: before.at(-1).length }
  }
  const [code, map] = [project.read('dist/main.js'), new TraceMap(project.read('dist/main.js.map'))]
  for (const [file, token, printed = token] of [
    ['a.vue', 'inTemplate', '_ctx.inTemplate'],
    ['a.vue', 'inSetup'],
    ['b.vue', 'onOneLine'],
  ]) {
    const { source, line, column } = originalPositionFor(map, placeOf(code, printed))
    assert.deepEqual({ source, line, column }, { source: `../${file}`, ...placeOf(files[file], token) })
  }
})
