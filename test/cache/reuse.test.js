// What a build does not do again, as VOLT_PROFILE tells it.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { readOutput } from '../support/build.js'
import { createProject, waitFor } from '../support/project.js'
import { startVolt } from '../support/running.js'
import { cacheRowsOf } from './profile.js'

const vue = (text) =>
  `<template><p class="p-1">${text}</p></template><style lang="scss" scoped>p { b { color: red } }</style>`
const svelte = (text) => `<p class="m-1">${text}</p><style>p { color: blue }</style>`

const APP = {
  '.gitignore': 'dist\n',
  'volt.config.js': `
    import { appendFileSync } from 'node:fs'
    import { setTimeout as delay } from 'node:timers/promises'
    const sees = {
      name: 'sees',
      enforce: 'pre',
      async transform(code, id) {
        appendFileSync(process.env.CALLS, id + '\\n')
        await delay(20)
      },
    }
    export default { entry: 'src/main.js', external: ['vue', /^svelte/], plugins: [sees] }`,
  'src/main.js': `import './app.css'\n${['A.vue', 'B.vue', 'C.svelte', 'D.svelte'].map((file) => `export { default as ${file[0]} } from './${file}'`).join('\n')}`,
  'src/app.css': '@import "tailwindcss";',
  'src/A.vue': vue('first'),
  'src/B.vue': vue('second'),
  'src/C.svelte': svelte('first'),
  'src/D.svelte': svelte('second'),
}

async function build(project, env = {}) {
  const calls = createProject({ log: '' })
  const { code, stderr } = await project.volt(['build'], {
    env: { VOLT_PROFILE: '1', CALLS: calls.path('log'), ...env },
  })
  assert.equal(code, 0, stderr)
  return { profile: stderr, rows: cacheRowsOf(stderr), calls: calls.read('log') }
}

async function builtApp() {
  const project = createProject(APP)
  // A file that was written a moment ago may change again within the same tick of the clock.
  await waitFor(async () => (await build(project)).rows.Tailwind === '1 reused', 'a build from the cache')
  return project
}

test('behind a plugin that always runs, built-in steps run only for what changed', async () => {
  const project = await builtApp()
  const same = await build(project)
  assert.equal(same.rows['the whole build'], '0 reused, 1 not (the plugin "sees" has to run)')
  for (const file of Object.keys(APP).filter((name) => name.startsWith('src/')))
    assert.ok(same.calls.includes(file))
  for (const step of [
    'Vue components',
    'Vue styles',
    'Svelte components',
    'volt:css transform',
    'Tailwind',
    'stylesheets',
    'modules',
    'minified chunks',
  ])
    assert.match(same.rows[step], /^[1-9]\d* reused$/, step)

  project.write({ 'src/A.vue': vue('second'), 'src/C.svelte': svelte('second') })
  const { rows } = await build(project)
  assert.equal(rows['Vue components'], '1 reused, 1 not (its input changed)')
  assert.equal(rows.scss, '2 reused')
  assert.match(rows['Svelte components'], /, 1 not \(its input changed\)$/)
  assert.match(rows.templates, /, 2 not \(changed\)$/)
})

test('Tailwind runs only when the set of classes changes', async () => {
  const project = await builtApp()
  project.write({ 'src/B.vue': `${vue('second')}\n` })
  assert.equal((await build(project)).rows.Tailwind, '1 reused')
  project.write({ 'src/B.vue': vue('second').replace('p-1', 'p-2') })
  assert.equal((await build(project)).rows.Tailwind, '0 reused, 1 not (the classes changed)')
  project.write({ 'src/B.vue': vue('words that are new').replace('p-1', 'p-2') })
  assert.equal((await build(project)).rows.Tailwind, '1 reused')
})

test('the rows of the profile add up to the build, and waiting is nobody’s time', async () => {
  const { profile } = await build(createProject(APP))
  const [stages, plugins] = profile.split(/^(?:Stages|Plugins|Processor)\n/m).slice(1)
  const timesIn = (text) =>
    [...text.matchAll(/(-?[\d.]+) ms {2}(.*)/g)].map(([, time, label]) => [label, Number(time)])
  const total = (text) => timesIn(text).reduce((sum, [, time]) => sum + time, 0)
  assert.ok(Math.abs(total(stages) - total(plugins)) < 5, profile)
  assert.ok(
    timesIn(plugins).every(([, time]) => time >= 0),
    profile,
  )
  assert.ok(
    timesIn(plugins).some(([label]) => label.startsWith('sees transform')),
    profile,
  )
})

test('components come out the same from workers', async () => {
  const outputs = []
  for (const VOLT_THREADS of ['0', '2']) {
    const project = createProject(APP)
    await build(project, { VOLT_THREADS })
    outputs.push(readOutput(project.path('dist')))
  }
  assert.deepEqual(outputs[1], outputs[0])
})

test('an unchanged asset or public file is neither read nor written again', async () => {
  const project = createProject({
    'volt.config.js': `
      const edits = { name: 'edits', generateBundle(_, bundle) {
        for (const file of Object.values(bundle)) if (process.env.EDITS && file.name === 'photo.png') file.source.fill(66)
      } }
      export default { entry: 'main.js', publicDir: 'public', hash: false, plugins: [edits] }`,
    'main.js': 'import url from "./photo.png"\nconsole.log(url)',
    'photo.png': 'A'.repeat(20_000),
    'public/film.txt': 'first',
  })
  await waitFor(
    async () => (await build(project)).rows.copies === '2 reused',
    'a build that compares nothing',
  )
  assert.equal((await build(project)).rows.assets, '1 reused')
  const photo = `dist/${project.json('dist/manifest.json')['photo.png'].file}`

  project.write({ 'public/film.txt': 'other', [photo]: 'C'.repeat(20_000) })
  await build(project)
  assert.equal(project.read('dist/film.txt'), 'other')
  assert.equal(project.read(photo), 'A'.repeat(20_000))

  const { integrity } = project.json('dist/manifest.json')['photo.png']
  await build(project, { EDITS: '1' })
  assert.equal(project.read(photo), 'B'.repeat(20_000))
  assert.notEqual(project.json('dist/manifest.json')['photo.png'].integrity, integrity)
})

test("Svelte's cssHash is asked again, and a component compiles only if the answer differs", async () => {
  const project = createProject({
    'volt.config.js': `export default { entry: 'C.svelte', external: [/^svelte/], hash: false }`,
    'svelte.config.js': `export default {
      compilerOptions: { cssHash: ({ hash, css }) => 's-' + hash(css + (process.env.SALT ?? '')) },
    }`,
    'C.svelte': svelte('text'),
  })
  await waitFor(async () => (await build(project)).rows['Svelte components'] === '2 reused', 'a cached build')
  const before = project.read('dist/C.css')
  const { rows } = await build(project, { SALT: 'other' })
  assert.match(rows['Svelte components'], / not \(cssHash gives another name\)/)
  assert.notEqual(project.read('dist/C.css'), before)
})

test("Less's inline JavaScript is cached unless it can read something", async () => {
  const project = createProject({
    'volt.config.js': `export default {
      entry: 'main.js', hash: false, css: { preprocessorOptions: { less: { javascriptEnabled: true } } },
      plugins: [{ name: 'runs', buildStart() {} }],
    }`,
    'main.js': 'import "./sum.less"\nimport "./variable.less"',
    'sum.less': 'a { z-index: `1 + 1` }',
    'variable.less': 'b { z-index: `Number(process.env.LAYER ?? 0)` }',
  })
  await waitFor(async () => (await build(project)).rows.less.startsWith('1 reused, 1 not'), 'a cached build')
  await build(project, { LAYER: '7' })
  assert.match(project.read('dist/main.css'), /a\{z-index:2\}b\{z-index:7\}/)
})

test('once words are told from classes, every form of class still counts', async () => {
  const project = createProject({
    '.gitignore': 'dist\n',
    'volt.config.js': `export default { entry: 'app.css', hash: false, sourcemap: false }`,
    'app.css':
      '@import "tailwindcss" source(none);\n@source "./page.html";\n@plugin "./own.js";\n@utility wobble { top: 1px }',
    'own.js': `export default ({ addComponents }) => addComponents({ '.fancyBox': { top: '2px' } })`,
    'page.html': '',
  })
  await build(project)
  let page = ''
  for (const [text, wanted] of Object.entries({
    underline: '.underline',
    wobble: '.wobble',
    fancyBox: '.fancyBox',
    'hover:-mt-1!': '-mt-1',
    '[zoom:3]': 'zoom:3',
    '@container': 'container-type',
    'var(--color-lime-300)': '--color-lime-300:',
  })) {
    project.write({ 'page.html': (page += ` ${text} `) })
    await build(project)
    assert.ok(project.read('dist/app.css').includes(wanted), text)
  }
})

test('a changed value costs only the modules that can read it', async () => {
  const project = createProject({
    'volt.config.js': `export default { entry: 'main.js', hash: false, define: { STAMP: process.env.VOLT_N ?? '0' } }`,
    'main.js': ['own-meta', 'escapes', 'spaced', 'spelt'].map((name) => `import './${name}.js'`).join('\n'),
    'own-meta.js': 'console.log(location.meta)',
    'escapes.js': 'console.log("\\x41")',
    'spaced.js': 'console.log("env" + import /* */ .meta.env.VOLT_N)',
    'spelt.js': 'console.log("stamp" + \\u0053TAMP)',
  })
  await build(project, { VOLT_N: '1' })
  assert.match((await build(project, { VOLT_N: '2' })).rows.modules, /, 2 not \(new code\)$/)
  assert.match(project.read('dist/main.js'), /env2.*stamp2/)
})

test("a watched build keeps its link through an edit of a component's text, though the scope changes", async (t) => {
  const project = createProject({
    'volt.config.js': `export default { entry: 'A.vue', external: ['vue'], hash: false }`,
    'A.vue': vue('first'),
  })
  const volt = startVolt(t, project, ['build', '--watch'], { env: { VOLT_PROFILE: '1' } })
  await volt.printed(/Watching/)
  project.write({ 'A.vue': vue('second') })
  await volt.printed(/the link: 1 reused/)
  const [scope] = project.read('dist/A.js').match(/data-v-\w+/)
  assert.ok(project.read('dist/A.css').includes(`[${scope}]`))
})

for (const threads of ['0', '2']) {
  test(`copies of a file compile once and keep their own state, with ${threads} workers`, async () => {
    const copies = Array.from({ length: 40 }, (_, at) => `copy${at}`)
    const counter = 'let count: number = 0\nconst step = () => 1\nexport const next = () => (count += step())'
    const project = createProject({
      'volt.config.js': `export default { entry: 'main.js', hash: false }`,
      'main.js': [
        ...copies.map((name) => `import { next as ${name} } from './${name}/counter.ts'`),
        `console.log(copy0(), copy0(), ${copies
          .slice(1)
          .map((name) => `${name}()`)
          .join(' + ')})`,
      ].join('\n'),
      ...Object.fromEntries(copies.map((name) => [`${name}/counter.ts`, counter])),
    })
    const { rows } = await build(project, { VOLT_THREADS: threads })
    assert.equal(rows['copies of a file'], '39 reused')
    // The other two are main.js and Volt's helpers.
    assert.equal(rows.modules, '0 reused, 3 not (new code)')
    assert.equal((await project.node(['dist/main.js'])).stdout, '1 2 39\n')
  })
}

test('a mistake in copies of a file is shown in each, and costs the modules beside them nothing', async () => {
  const names = ['a', 'b', 'sound', 'recent']
  const project = createProject({
    'volt.config.js': `export default { entry: 'main.js', hash: false, target: 'es2022' }`,
    'main.js': names.map((name) => `import './${name}.js'`).join('\n'),
    'a.js': '\nlet = = 1',
    'b.js': '\nlet = = 1',
    'sound.js': `console.log('sound')`,
    'recent.js': `{ using nothing = null; console.log('recent') }`,
  })
  const failed = await project.volt(['build'])
  assert.equal(failed.code, 1)
  assert.deepEqual(failed.stderr.match(/\w+\.js:\d+/g), ['a.js:2', 'b.js:2'])

  project.write({ 'a.js': `console.log('a')`, 'b.js': `console.log('b')` })
  assert.match((await build(project)).rows.modules, /, 2 not \(new code\)$/)
  assert.equal((await project.node(['dist/main.js'])).stdout, 'a\nb\nsound\nrecent\n')
})
