import assert from 'node:assert/strict'
import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { edit, forbidReload, openApp, waitForStyle, waitForText } from '../support/app.js'
import { createProject, repository } from '../support/project.js'

async function checkApp(page) {
  await page.click('button')
  await waitForText(page, 'button', 'Clicks: 2')
  await waitForText(page, '#attrs', 'unit')
  await waitForText(page, '#split', 'From a block and a script')
  await waitForText(page, '#jsx', 'JSX')
  await waitForStyle(page, 'button', 'color', 'rgb(1, 2, 3)')
  await waitForStyle(page, 'button', 'margin-left', '7px')
  await waitForStyle(page, '#attrs', 'font-weight', '900')
  await waitForStyle(page, '#split', 'padding-top', '3px')
  await waitForStyle(page, '#outside', 'padding', '0px')
  assert.equal(await page.locator('x-badge p').evaluate((p) => getComputedStyle(p).paddingLeft), '9px')
  await page.waitForFunction(() => [...document.images].map((image) => image.naturalWidth).join() === '12,12')
  assert.deepEqual(page.errors, [])
}

test('a Vue app builds, and a build from the cache sees edits of its parts', async (t) => {
  const project = createProject({}, { fixture: 'frameworks/vue' })
  await checkApp(await openApp(t, project, 'build'))

  edit(project, '_theme.scss', '1, 2, 3', '4, 5, 6')
  edit(project, 'types/labelled.ts', 'label: string', 'label: string\n  unit: string')
  const page = await openApp(t, project, 'build')
  await waitForStyle(page, 'button', 'color', 'rgb(4, 5, 6)')
  await waitForText(page, '#attrs', '')
})

test('a Vue app takes hot updates', async (t) => {
  const project = createProject({}, { fixture: 'frameworks/vue' })
  const page = await openApp(t, project, 'dev')
  await checkApp(page)
  const assertNotReloaded = await forbidReload(page)

  await t.test('a style edit only swaps CSS', async () => {
    edit(project, 'Counter.vue', 'padding-left: 1px', 'padding-left: 5px')
    await waitForStyle(page, 'button', 'padding-left', '5px')
    edit(project, '_theme.scss', '1, 2, 3', '4, 5, 6')
    await waitForStyle(page, 'button', 'color', 'rgb(4, 5, 6)')
    assert.equal(await page.textContent('button'), 'Clicks: 2')
  })
  await t.test('a template edit keeps the state, also after an error', async () => {
    edit(project, 'Counter.vue', '{{ label }}:', '{{ label + }}:')
    await page.getByText('Counter.vue:15:').first().waitFor()
    edit(project, 'Counter.vue', '{{ label + }}:', '{{ label }} =')
    await waitForText(page, 'button', 'Clicks = 2')
    edit(project, 'parts/split.html', ' and ', ' with ')
    await waitForText(page, '#split', 'From a block with a script')
    page.errors.length = 0
  })
  await t.test('a script and a template that change together mount the component again', async () => {
    const source = project
      .read('Counter.vue')
      .replace('const width', "const sign = { text: '>' }\nconst width")
    project.write({ 'Counter.vue': source.replace('}} =', '}} {{ sign.text }}') })
    await waitForText(page, 'button', 'Clicks > 0')
  })
  await t.test('so does an edit of an import, or of a type of its props', async () => {
    edit(project, 'format.ts', '`${count}`', '`#${count}`')
    await waitForText(page, 'button', 'Clicks > #0')
    edit(project, 'types/labelled.ts', 'label: string', 'label: string\n  unit: string')
    await waitForText(page, '#attrs', '')
  })
  await t.test('a style that is deleted stops applying', async () => {
    project.write({ 'Counter.vue': project.read('Counter.vue').replace(/<style scoped[^]*?<\/style>/, '') })
    await waitForStyle(page, 'button', 'margin-left', '0px')
    await waitForStyle(page, 'button', 'color', 'rgb(0, 0, 0)')
    await waitForStyle(page, '#attrs', 'font-weight', '900')
  })
  await assertNotReloaded()
  assert.deepEqual(page.errors, [])
})

function createVaporProject() {
  const project = createProject({}, { fixture: 'frameworks/vapor' })
  mkdirSync(project.path('node_modules'))
  symlinkSync(join(repository, 'node_modules/vue-next'), project.path('node_modules/vue'), 'junction')
  return project
}

test('Vapor mode builds, by `vapor` in each component', async (t) => {
  const project = createVaporProject()
  project.remove('volt.config.ts')
  edit(project, 'App.vue', '<script setup', '<script setup vapor')
  edit(project, 'Plain.vue', '<template>', '<template vapor>')
  const page = await openApp(t, project, 'build')
  await page.click('button')
  await waitForText(page, 'button', 'Clicks: 1')
  await waitForText(page, '#plain', 'No script')
  await waitForStyle(page, 'button', 'padding-left', '1px')
  assert.deepEqual(page.errors, [])
})

test('Vapor mode takes hot updates, by `vue.vapor`', async (t) => {
  const project = createVaporProject()
  const page = await openApp(t, project, 'dev')
  await page.click('button')
  const assertNotReloaded = await forbidReload(page)
  edit(project, 'App.vue', 'Clicks:', 'Taps:')
  await waitForText(page, 'button', 'Taps: 1')
  edit(project, 'Plain.vue', 'No script', 'Still none')
  await waitForText(page, '#plain', 'Still none')
  await waitForStyle(page, 'button', 'padding-left', '1px')
  await assertNotReloaded()
  assert.deepEqual(page.errors, [])
})

test('a missing asset or `src` is shown where the component names it', async () => {
  const project = createProject({
    'main.js': "import './A.vue'\nimport './B.vue'",
    'A.vue':
      '<script setup>\nlet a\n</script>\n<template>\n  <img src="./lost.png" />\n</template>\n<style src="./lost.css"></style>',
    'B.vue': '\n<template src="./lost.html"></template>',
  })
  const { code, stderr } = await project.volt(['build', '--entry', 'main.js'])
  assert.equal(code, 1)
  assert.deepEqual(stderr.match(/\w\.vue:\d+:\d+/g).sort(), ['A.vue:5:12', 'A.vue:7:12', 'B.vue:2:16'])
})
