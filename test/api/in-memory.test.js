import assert from 'node:assert/strict'
import { readdirSync } from 'node:fs'
import { test } from 'node:test'
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import { createSSRApp } from 'vue'
import { renderToString } from 'vue/server-renderer'
import { buildTailwind, bundle, compile } from '../support/api.js'
import { createProject } from '../support/project.js'
import { svg } from '../support/samples.js'

const run = (code) => import(`data:text/javascript,${encodeURIComponent(code)}`)

/** For code that imports packages or other files. */
function runBeside(files, name = 'main.mjs') {
  return import(createProject(files).path(name))
}

test('compile strips types, applies defines and keeps imports and unexported code', async () => {
  const source = `import { a } from './missing'\ninterface B {}\nconst unused: B = a\nthrow new Error(VERSION)`
  const { code, map, css } = await compile('src/app.ts', source, { define: { VERSION: '"1.0"' } })
  assert.equal(code, `import { a } from "./missing";\nconst unused = a;\nthrow new Error("1.0");\n`)
  assert.equal(css, '')
  const position = originalPositionFor(new TraceMap(map), { line: 3, column: 0 })
  assert.deepEqual(position, { source: 'src/app.ts', line: 4, column: 0, name: null })
})

test('compile supplies the helpers that lowering needs, and minifies on request', async () => {
  const source = 'export const copy = (original) => ({ ...original, a: original?.b })'
  const { code, map } = await compile('a.js', source, { target: 'es2017', minify: true })
  assert.ok(map.sources.includes('a.js'), map.sources.join())
  assert.doesNotMatch(code, /original|\?\.|import/)
  assert.deepEqual((await run(code)).copy({ b: 1 }), { a: 1, b: 1 })
})

test('compile handles JSON, CSS and CSS Modules', async () => {
  const json = await run((await compile('a.json', '{ "a": [1] }')).code)
  assert.deepEqual([json.default, json.a], [{ a: [1] }, [1]])

  const plain = await compile('a.css', '.a { & .b { background: url(./missing.png) } }')
  assert.match(plain.css, /\.a \.b \{\s+background: url\("?\.\/missing\.png"?\)/)

  const { code, css } = await compile('a.module.css', '.title { color: red }')
  const { title } = (await run(code)).default
  assert.notEqual(title, 'title')
  assert.ok(css.includes(`.${title} {`), css)
})

test('compile turns a Vue component into one module and its CSS', async () => {
  const { code, css } = await compile(
    'Hello.vue',
    `<script setup lang="ts">import { word } from './word.mjs'; defineProps<{ name: string }>()</script>
    <template><p :class="$style.big">{{ word }} {{ name }}</p></template>
    <style scoped>p { color: red }</style>
    <style module>.big { zoom: 2 }</style>`,
  )
  const component = await runBeside({ 'main.mjs': code, 'word.mjs': 'export const word = "Hello"' })
  const html = await renderToString(createSSRApp(component.default, { name: 'you' }))
  const [, className, scope] = /^<p class="(.+)" (data-v-\w+)>Hello you<\/p>$/.exec(html)
  assert.ok(css.includes(`p[${scope}]`) && css.includes(`.${className}`), css)
})

test('compile prefers its source to the file, and calls do not see each other', async () => {
  const { dir: cwd } = createProject({ 'a.ts': 'export default "disk"' })
  const results = await Promise.all([1, 2].map((n) => compile('a.ts', `export default ${n}`, { cwd })))
  assert.deepEqual(
    results.map(({ code }) => code),
    ['export default 1;\n', 'export default 2;\n'],
  )
})

test('compile throws diagnostics', () =>
  assert.rejects(compile('a.ts', '\nconst = 1'), ({ diagnostics: [{ location }] }) => {
    assert.match(location.file, /\/a\.ts$/)
    assert.deepEqual([location.line, location.column], [2, 7])
    return true
  }))

test('bundle links sources in memory with each other and with the disk, and writes nothing', async () => {
  const project = createProject({ 'disk.js': 'export default "disk"' })
  const { code, css, files } = await bundle(
    {
      'src/lib/index.ts': 'export const lib: string = "lib"',
      'src/main.ts': `import './style.css'
        export { lib } from './lib'
        export { default as disk } from '../disk.js'
        export { default as kebabCase } from 'lodash-es/kebabCase.js'
        export const data = import.meta.glob('./data/*.json', { eager: true, import: 'n' })
        export const lazy = () => import('./lazy.js')`,
      'src/lazy.ts': 'export default "lazy"',
      'src/data/one.json': '{ "n": 1 }',
      'src/style.css': '@import "./base.css"; b { background: url(./dot.svg) }',
      'src/base.css': 'a { color: red }',
      'src/dot.svg': Buffer.from(svg(1, { large: true })),
    },
    { cwd: project.dir, hash: false },
  )
  assert.deepEqual(readdirSync(project.dir), ['disk.js'])
  assert.equal(code, files['main.js'])
  const [, image] = /^a\{color:red\}b\{background:url\((?:\.\/)?(.+?)\)\}/.exec(css)
  assert.equal(String(Buffer.from(files[image])), svg(1, { large: true }))

  const main = await runBeside({ ...files, 'package.json': '{ "type": "module" }' }, 'main.js')
  assert.deepEqual(
    [main.lib, main.disk, main.kebabCase('aB'), main.data, (await main.lazy()).default],
    ['lib', 'disk', 'a-b', { './data/one.json': 1 }, 'lazy'],
  )
})

test('bundle takes a page, a named entry and a format', async () => {
  const sources = { 'index.html': '<script type="module" src="./b.js"></script>', 'b.js': 'globalThis.b = 2' }
  const page = await bundle(sources, { hash: false, publicDir: false })
  assert.equal(page.files['index.html'], '<script type="module" src="/assets/index.js"></script>')

  const { code } = await bundle(
    { ...sources, 'c.js': 'export const c = 3' },
    { entry: 'c.js', format: 'iife', globalName: 'C' },
  )
  assert.equal(new Function(`${code}\nreturn C.c`)(), 3)
})

test('bundle names what is wrong', async () => {
  await assert.rejects(bundle({ 'a.js': '\nimport "./nope.js"' }), /a\.js:2:8: Cannot find "\.\/nope\.js"/)
  await assert.rejects(bundle({ 'a.js': 1 }), /contents of "a\.js" must be a string/)
  await assert.rejects(bundle({}), /no sources/)
  await assert.rejects(bundle({ 'a.js': '' }, { minfy: true }), /minfy/)
})

test('buildTailwind gives the rules for the classes in its sources', async () => {
  const { dir } = createProject({ 'page.heex': '<p class="underline">' })
  const css = await buildTailwind({ sources: [{ base: dir, pattern: '*.heex' }], minify: true })
  assert.match(css, /\.underline\{text-decoration-line:underline\}/)
  assert.equal(await buildTailwind({ cwd: dir, sources: ['*.heex'], minify: true }), css)
  await assert.rejects(buildTailwind({ source: [dir] }), /"source"/)
})

test("an error that a program logs shows the user's file, and none of Volt's code", async () => {
  const project = createProject({
    'app.js': '',
    'volt.config.js': `import { bundle } from 'volt'
      await bundle({ 'main.js': "import './ap.js'", 'app.js': '' }).catch(console.error)
      export default { entry: 'app.js' }`,
  })
  const { stderr } = await project.volt(['build'])
  assert.match(stderr, /^VoltError: \S*main\.js:1:8: Cannot find "\.\/ap\.js"\n/)
  assert.doesNotMatch(stderr, /^\s+at /m)
})
