import assert from 'node:assert/strict'
import { test } from 'node:test'
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import { inPluginContext, openModules } from '../support/modules.js'
import { failureOf, openPipeline, placeOf } from '../support/pipeline.js'
import { createProject } from '../support/project.js'

const VUE_STYLE = '?vue&type=style&index=0&scope=abc&scoped&lang'
const SVELTE_STYLE = '?svelte&type=style&lang.css'

function lineOf({ code, map }, text) {
  const before = code.slice(0, code.indexOf(text)).split('\n')
  const { source, line } = originalPositionFor(new TraceMap(map), {
    line: before.length,
    column: before.at(-1).length,
  })
  return `${source?.split('/').at(-1)}:${line}`
}

test("a compiler's error points into the component", async () => {
  const top = '<template><p /></template>\n'
  const cases = [
    ['a.vue', '<template>\n  <div>\n</template>', 'a.vue:2:3'],
    ['b.vue', '<script setup>\nlet a\n</script>\n<template>\n  <p v-else />\n</template>', 'b.vue:5:3'],
    ['c.vue', '\n\n<template>\n  <p v-for="a" />\n</template>', 'c.vue:4:6'],
    ['d.vue', `${top}<script setup lang="ts">\nconst a = = 1\n</script>`, 'd.vue:3:11'],
    ['e.vue', `${top}<script setup lang="ts">\ndefineProps<Missing>()\n</script>`, 'e.vue:3:13'],
    [`f.vue${VUE_STYLE}.css`, `${top}<style scoped>\na { color: red }\n  b {\n</style>`, 'f.vue:4:3'],
    [
      `g.vue${VUE_STYLE}.scss`,
      `${top}<style scoped lang="scss">\na {\n  color: $missing;\n}\n</style>`,
      'g.vue:4:10',
    ],
    [
      `l.vue${VUE_STYLE}.less`,
      `${top}<style scoped lang="less">\na {\n  color: @missing;\n}\n</style>`,
      'l.vue:4:10',
    ],
    ['m.svelte', '<p />\n<style lang="less">\n  p { color: @missing }\n</style>', 'm.svelte:3:14'],
    ['h.svelte', '<p>\n  {#if}\n</p>', 'h.svelte:2:7'],
    ['i.svelte', '<p />\n<style lang="scss">\n  p { color: $missing }\n</style>', 'i.svelte:3:14'],
    [
      'j.svelte',
      '<style lang="scss">\n  // one\n\n\n  p { top: 0 }\n</style>\n<p bind:nothing={a}></p>',
      'j.svelte:7:4',
    ],
    ['k.svelte.ts', 'interface A {\n  a: 1\n}\nconsole.log($state(1))', 'k.svelte.ts:4:13'],
  ]
  const files = Object.fromEntries(cases.map(([id, text]) => [id.split('?')[0], text]))
  for (const command of ['build', 'dev']) {
    const { load } = openModules(files, {}, { command })
    for (const [id, , place] of cases) {
      const failure = await failureOf(
        load(id).then(() => id.endsWith('.vue') && load(`${id}?vue&type=template&lang.js`)),
      )
      assert.equal(placeOf(failure), place, `${command}: ${failure.message}`)
      assert.doesNotMatch(failure.message, /\|  /)
    }
  }
})

test("parts load without their component, through a `pre` plugin's edit, and map to the file", async () => {
  const header = {
    name: 'header',
    enforce: 'pre',
    transform: {
      filter: { id: /\.(vue|svelte)$/ },
      handler: (code) => `<!-- added -->\n\n${code.replace('HUE', 'red')}`,
    },
  }
  const files = {
    'a.vue':
      '<script>\nexport default { name: marker }\n</script>\n<template>\n  <p>{{ shown }}</p>\n</template>\n<style scoped>\np { top: 0 }\n</style>',
    'a.svelte':
      '<script>\nconsole.log(marker)\n</script>\n<p>{shown}</p>\n\n\n<style>\np { top: 0 }\n</style>',
    'b.vue': '<template><p /></template><style scoped>p { color: HUE }</style>',
    'b.svelte': '<p></p><style>p { color: HUE }</style>',
  }
  const { load, project } = await openPipeline(files, { plugins: [header] })
  for (const [extension, query] of [
    ['vue', `${VUE_STYLE}.css`],
    ['svelte', SVELTE_STYLE],
  ]) {
    const part = await load(`a.${extension}${query}`)
    assert.equal(lineOf(part.style, 'p'), `a.${extension}:8`)
    assert.ok(part.watchFiles.includes(project.path(`a.${extension}`)))
    assert.equal(part.cacheable, false)
    assert.match((await load(`b.${extension}${query}`)).style.code, /red/)
    assert.equal(lineOf(await load(`a.${extension}`), 'marker'), `a.${extension}:2`)
  }
  assert.equal(lineOf(await load('a.vue'), '_ctx.shown'), 'a.vue:5')
})

test('components are cacheable, and the same in any folder', async () => {
  const files = {
    'a.vue': '<template><p /></template><style scoped>p { top: 0 }</style>',
    'a.svelte': '<p></p><style>p { top: 0 }</style>',
  }
  for (const command of ['build', 'dev']) {
    const [one, two] = await Promise.all([1, 2].map(() => openPipeline(files, {}, { command })))
    for (const file of Object.keys(files)) {
      const source = await one.load(file)
      assert.equal(source.code, (await two.load(file)).code)
      assert.ok(source.cacheable)
      assert.ok(
        source.watchFiles.some((watched) => /node_modules\/(vue|svelte)\/package\.json$/.test(watched)),
      )
    }
  }
})

test("a component that the user's own plugin compiles is left alone", async () => {
  const files = { 'a.vue': '<template><p /></template>', 'a.svelte': '<p></p>' }
  const compile = (code) => `export default ${JSON.stringify(code)}`
  const sets = [
    [{ name: 'mine', enforce: 'pre', transform: compile }],
    [{ name: 'vue', transform: compile }, { name: 'svelte' }],
  ]
  for (const plugins of sets) {
    const { load } = openModules(files, { plugins })
    for (const [file, text] of Object.entries(files)) assert.equal((await load(file)).code, compile(text))
  }
})

test('a missing framework gives the command that adds it', async () => {
  const { load } = openModules({ 'a.vue': '<template />', 'a.svelte': '' }, {}, { isolated: true })
  for (const name of ['vue', 'svelte']) {
    assert.match(
      (await failureOf(load(`a.${name}`))).notes.join(),
      new RegExp(`volt add (-D )?${name}\\b(?!/)`),
    )
  }
})

test('Vapor mode on Vue 3.5 says what it needs', async () => {
  const { load } = openModules({ 'a.vue': '<script setup vapor>\nlet a\n</script>' })
  assert.match((await failureOf(load('a.vue'))).message, /needs Vue 3\.6/)
})

test("Vue's feature flags give way to `define`", async () => {
  const inline = { cwd: createProject().dir, define: { __VUE_OPTIONS_API__: 'false' } }
  const define = await inPluginContext(inline, ({ config }) => config.define)
  const { __VUE_OPTIONS_API__, __VUE_PROD_DEVTOOLS__ } = define
  assert.deepEqual([__VUE_OPTIONS_API__, __VUE_PROD_DEVTOOLS__], ['false', 'false'])
})

test("a template keeps a backend's URL, and takes its `lang` from the project", async () => {
  const { load } = openModules({
    'a.vue': '<template><img src="/uploads/my%20photo.png" /></template>',
    'b.vue': '<template lang="pug">\n  p hello\n</template>',
    'node_modules/pug/index.js':
      'exports.render = (text, _, done) => done(null, text.trim().replace(/^(\\w+) (.*)/, "<$1>$2</$1>"))',
  })
  assert.match((await load('a.vue')).code, /const _imports_0 = "\/uploads\/my%20photo\.png"/)
  assert.match((await load('b.vue')).code, /"p", null, "hello"/)
})

test("props' types come from a package's declarations", async () => {
  const { load } = openModules({
    'a.vue': '<script setup lang="ts">\nimport type { Props } from "kit"\ndefineProps<Props>()\n</script>',
    'node_modules/kit/package.json':
      '{ "exports": { ".": { "types": "./types/index.d.ts", "default": "./index.js" } } }',
    'node_modules/kit/types/index.d.ts': 'export interface Props { open: boolean }',
  })
  assert.match((await load('a.vue')).code, /open: \{ type: Boolean/)
})

test('svelte.config.js sets extensions, preprocessors and warnings, and is read again when it changes', async () => {
  const config = (word) => `export default {
    extensions: ['.svelte', '.svx'],
    preprocess: { markup: ({ content }) => ({ code: content.replace('WORD', '${word}') }) },
    onwarn: (warning, report) => warning.code.startsWith('a11y') && report(warning),
  }`
  const files = {
    'svelte.config.js': config('first'),
    'a.svx': '<p>WORD</p>\n<img src="a">\n<style>b { top: 0 }</style>',
  }
  const { load, project, pipeline } = await openPipeline(files, {}, { command: 'dev' })
  const source = await load('a.svx')
  assert.match(source.code, /<p[^>]*>first</)
  assert.deepEqual(source.warnings.map(placeOf), ['a.svx:2:1'])
  assert.ok(source.watchFiles.includes(project.path('svelte.config.js')))

  project.write({ 'svelte.config.js': config('second') })
  await pipeline.run('watchChange', project.path('svelte.config.js'), { event: 'update' })
  assert.match((await load('a.svx')).code, /<p[^>]*>second</)
})

test('packages resolve with the `svelte` condition, and their warnings are not shown', async () => {
  const { resolve, pipeline } = await openPipeline({
    'node_modules/kit/package.json': '{ "exports": { "svelte": "./Kit.svelte", "default": "./built.js" } }',
    'node_modules/kit/Kit.svelte': '<img src="a">',
  })
  const { id } = await resolve('kit')
  assert.match(id, /Kit\.svelte$/)
  assert.deepEqual((await pipeline.load(id)).warnings, [])
})
