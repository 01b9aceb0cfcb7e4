// These two find their files by themselves, so Volt has to learn from them what a result depends on.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createProjectWith } from '../css/packages.js'
import { forbidReload, openApp, waitForStyle, waitForText } from '../support/app.js'
import { readOutput } from '../support/build.js'
import { waitFor } from '../support/project.js'
import { cacheRowsOf } from './profile.js'

/** The plugin keeps the build from being skipped as a whole, and every module from being reused. */
const config = (rest = '') => `export default {
  hash: false,
  minify: false,
  plugins: [{ name: 'own', enforce: 'pre', transform: () => null }],
  ${rest}
}`

async function build(project, flags = [], env = {}) {
  const { code, stderr } = await project.volt(['build', ...flags], { env: { VOLT_PROFILE: '1', ...env } })
  assert.equal(code, 0, stderr)
  return cacheRowsOf(stderr)
}

/** Each edit is made to a project whose `step` is in the cache, and has to show in `output`. */
async function checkEdits(project, step, output, edits) {
  for (const [files, expected] of edits) {
    await waitFor(async () => (await build(project))[step] === '1 reused', 'a build from the cache')
    assert.doesNotMatch(project.read(output), expected)
    project.write(files)
    await build(project)
    assert.match(project.read(output), expected)
  }
  await build(project, ['--no-cache', '--outdir', 'clean'])
  assert.deepEqual(readOutput(project.path('dist')), readOutput(project.path('clean')))
}

const stylusProject = (files, settings = '') =>
  createProjectWith(
    { stylus: 'stylus' },
    { 'volt.config.js': config(`entry: 'src/main.styl', ${settings}`), ...files },
  )

test('Stylus runs again only when a file that it read or looked for changes', async () => {
  const project = stylusProject(
    {
      'src/main.styl': `json("sizes.json")
@import "parts/*"
@import "deep/**/{a,b}"
@import "theme"
@import "kit"
@import "@/shared"
main
  top: size`,
      'src/sizes.json': '{ "size": "1px" }',
      'src/parts/a.styl': '.part\n  top: 0',
      'src/parts/empty.styl': '',
      'src/deep/a.styl': '.deep\n  top: 0',
      'src/theme/index.styl': '.theme\n  top: 0',
      'lib/shared.styl': '.shared\n  top: 0',
      'node_modules/kit/index.styl': '.kit\n  top: 0',
    },
    `aliases: { '@': './lib' }`,
  )
  await checkEdits(project, 'stylus', 'dist/main.css', [
    [{ 'src/sizes.json': '{ "size": "7px" }' }, /top: 7px/],
    [{ 'src/parts/empty.styl': '.filled\n  top: 0' }, /\.filled/],
    [{ 'src/parts/b.styl': '.added\n  top: 0' }, /\.added/],
    [{ 'src/deep/down/here/b.styl': '.deeper\n  top: 0' }, /\.deeper/],
    [{ 'src/theme.styl': '.before-the-folder\n  top: 0' }, /\.before-the-folder/],
    [{ 'src/node_modules/kit/index.styl': '.nearer\n  top: 0' }, /\.nearer/],
    [{ 'lib/shared.styl': '.aliased\n  top: 0' }, /\.aliased/],
  ])
})

test('Stylus keeps apart two files that read the same, and two uses of one file', async () => {
  const part = '.{name}\n  background: url("dot.png")\n  top: gap * 2\ngap += 1px'
  const sheet = (name, gap, folder) => `name = "${name}"\ngap = ${gap}\n@import "${folder}/part"`
  const project = stylusProject({
    'volt.config.js': config(`entry: 'main.js'`),
    'main.js': 'import "./a.styl"; import "./b.styl"; import "./c.styl"',
    'a.styl': sheet('a', '1px', 'left'),
    'b.styl': sheet('b', '2px', 'right'),
    'c.styl': sheet('c', '3px', 'left'),
    'left/part.styl': part,
    'left/dot.png': 'L',
    'right/part.styl': part,
    'right/dot.png': 'R',
  })
  await build(project)
  const rules = project.read('dist/main.css').matchAll(/\.(\w) \{[^}]*base64,([\w=]+)[^}]*top: (\w+)/g)
  assert.deepEqual(
    [...rules].map(([, name, image, top]) => `${name} ${atob(image)} ${top}`),
    ['a L 2px', 'b R 4px', 'c L 6px'],
  )
})

const PLUGIN = `(stylus) => stylus.define('depth', () => Number(process.env.DEPTH))`

for (const [where, start, settings] of [
  ['the config', '', `css: { preprocessorOptions: { stylus: { use: [${PLUGIN}] } } }`],
  ['the stylesheet', 'use("plugin.cjs")', ''],
]) {
  test(`Stylus runs in every build with a plugin that ${where} names`, async () => {
    const files = {
      'src/main.styl': `${start}\na\n  z-index: depth()`,
      'src/plugin.cjs': `module.exports = () => ${PLUGIN}`,
    }
    const project = stylusProject(files, settings)
    for (const DEPTH of ['1', '2', '3']) {
      assert.match((await build(project, [], { DEPTH })).stylus, /^0 reused/)
      assert.match(project.read('dist/main.css'), new RegExp(`z-index: ${DEPTH}`))
    }
  })
}

const pugProject = (pug, template, files) =>
  createProjectWith(
    { pug, stylus: 'stylus', vue: '../../../node_modules/vue' },
    {
      'volt.config.js': config(
        `entry: 'App.vue', external: ['vue'], vue: { template: { preprocessOptions: { basedir: import.meta.dirname } } }`,
      ),
      'App.vue': `<template lang="pug">\n${template}\n</template>`,
      ...files,
    },
  )

for (const pug of ['pug', 'pug-old']) {
  test(`a template is compiled again only when a file that it includes changes (${pug})`, async () => {
    const template = `main(@click="open(new Date())")
  include parts/card
  each number in [1, 2]
    +row(String(number))`
    const project = pugProject(pug, template, {
      'parts/card.pug': 'include /mixins.pug\ninclude note.txt\np The process is global',
      'parts/note.txt': 'first note',
      'mixins.pug': 'mixin row(text)\n  b= text',
    })
    await checkEdits(project, 'Vue components', 'dist/App.js', [
      [{ 'parts/note.txt': 'second note' }, /second note/],
      [{ 'mixins.pug': 'mixin row(text)\n  b Row #{text}' }, /Row 2/],
      [{ 'parts/card.pug': 'mixin row\n  i alone' }, /alone/],
    ])
  })
}

test('a template whose own code reads a global is compiled in every build', async () => {
  for (const line of [
    'p= process.env.WORD',
    'p(title="" + process.env.WORD + "")',
    'p Say #{process.env.WORD}',
    'each word in [process.env.WORD]\n  p= word',
    'mixin say(word)\n  p= word\n+say(process.env.WORD)',
  ]) {
    const project = pugProject('pug', 'include part', { 'part.pug': line })
    for (const WORD of ['one', 'two']) {
      assert.match((await build(project, [], { WORD }))['Vue components'], /may read anything/, line)
      assert.ok(project.read('dist/App.js').includes(WORD), line)
    }
  }
})

test('the dev server follows what Pug includes and what a glob of Stylus finds', async (t) => {
  const project = pugProject('pug', '', {
    'volt.config.js': 'export default {}',
    'index.html': '<div id="app"></div><script type="module" src="/main.js"></script>',
    'main.js': `import { createApp } from 'vue'; import App from './App.vue'; createApp(App).mount('#app')`,
    'App.vue': `<script setup>import { ref } from 'vue'; const count = ref(0)</script>
<template lang="pug">\ninclude parts/button\n</template>
<style lang="stylus">\n@import "styles/*"\n</style>`,
    'parts/button.pug': 'button(@click="count++") Clicks {{ count }}',
    'styles/a.styl': 'button\n  padding-left: 1px',
  })
  const page = await openApp(t, project, 'dev')
  await page.click('button')
  const assertNotReloaded = await forbidReload(page)

  project.write({ 'styles/b.styl': 'button\n  padding-left: 5px' })
  await waitForStyle(page, 'button', 'padding-left', '5px')
  project.write({ 'parts/button.pug': 'button Taps {{ count }}' })
  await waitForText(page, 'button', 'Taps 1')
  project.write({ 'parts/button.pug': 'include later' })
  await page.getByText('later.pug').first().waitFor()
  project.write({ 'parts/later.pug': 'button Found {{ count }}' })
  await waitForText(page, 'button', 'Found 1')
  await assertNotReloaded()
})
