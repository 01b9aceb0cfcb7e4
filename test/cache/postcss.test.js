// Tailwind 3 and Autoprefixer run only when they would give something else.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { createProjectWith } from '../css/packages.js'
import { readOutput } from '../support/build.js'
import { waitFor } from '../support/project.js'
import { startVolt } from '../support/running.js'
import { cacheRowsOf } from './profile.js'

const seed = Number(process.env.SEED ?? 7)

const main = (radius) =>
  `@tailwind components;\n@tailwind utilities;\n@layer components { .日本 { top: 0 } .btn { border-radius: ${radius}px } }`
const postcssConfig = (options) =>
  `module.exports = { plugins: { tailwindcss: {}, autoprefixer: ${JSON.stringify(options)} } }`

function createApp(files) {
  return createProjectWith(
    { tailwindcss: 'tailwindcss', autoprefixer: 'autoprefixer' },
    {
      'volt.config.js': `export default { entry: 'src/main.js', hash: false, target: 'esnext', minify: false }`,
      'postcss.config.js': postcssConfig({}),
      'tailwind.config.js': `module.exports = {
        content: ['./views/**/*', './layout.html', '!./views/drafts/**'],
        theme: { extend: { colors: { brand: require('./brand.json') }, zIndex: { own: process.env.Z ?? '1' } } },
      }`,
      'brand.json': '"#100000"',
      '.browserslistrc': 'chrome 120',
      'layout.html': '<p class="z-own">',
      'views/home.erb': '<p class="p-1 btn text-brand">Hello</p>',
      'src/main.js': 'import "./main.css"\nimport "./parts.js"',
      'src/main.css': main(1),
      'src/parts.js': 'import "./part.css"',
      'src/part.css': '.part { @apply btn; user-select: none; tab-size: 2 }',
      ...files,
    },
  )
}

async function build(project, env = {}, flags = []) {
  const { code, stderr } = await project.volt(['build', ...flags], { env: { VOLT_PROFILE: '1', ...env } })
  assert.equal(code, 0, stderr)
  return cacheRowsOf(stderr)
}

async function builtApp(files) {
  const project = createApp(files)
  await waitFor(async () => (await build(project)).PostCSS === '2 reused', 'a build from the cache')
  return project
}

test('words that cannot be classes do not run Tailwind 3', async () => {
  const project = await builtApp()
  project.write({ 'views/home.erb': '<p class="btn text-brand p-1">Good morning, <%= user.name %></p>' })
  assert.equal((await build(project)).PostCSS, '2 reused')
  project.write({ 'views/home.erb': '<p class="btn md:-mt-2">' })
  assert.match((await build(project)).PostCSS, /, 1 not \(the classes changed\)$/)
  assert.match(project.read('dist/main.css'), /\.md\\:-mt-2/)
})

test('a stylesheet can apply the classes of one that came from the cache', async () => {
  const project = await builtApp()
  project.write({ 'src/part.css': '.other { @apply btn }' })
  assert.equal((await build(project)).PostCSS, '1 reused, 1 not (its input changed)')
  assert.match(project.read('dist/main.css'), /\.other \{\s*border-radius: 1px/)
})

for (const [what, files] of Object.entries({
  'a plugin of the project': {
    'postcss.config.js': `module.exports = { plugins: [require('tailwindcss'), { postcssPlugin: 'own', Once() {} }] }`,
  },
  'a query that depends on the day': { '.browserslistrc': 'last 2 years' },
  'a Tailwind config that reads the disk': {
    'tailwind.config.js': `require('node:fs'); module.exports = { content: ['./views/**/*'] }`,
  },
})) {
  test(`with ${what}, PostCSS runs in every build`, async () => {
    const project = createApp(files)
    await build(project)
    const rows = await build(project)
    assert.match(rows['the PostCSS config'], /reused/)
    assert.match(rows.PostCSS ?? '0 reused', /^0 reused/)
  })
}

test('Autoprefixer in the config is cached by its options', async () => {
  const project = await builtApp({
    'volt.config.js': `
      import autoprefixer from 'autoprefixer'
      const plugins = [autoprefixer({ overrideBrowserslist: [process.env.BROWSER_QUERY ?? 'chrome 120'] })]
      export default { entry: 'src/main.js', hash: false, css: { postcss: { plugins } } }`,
    'src/main.css': 'a { top: 0 }',
    'src/part.css': 'b { user-select: none }',
  })
  assert.doesNotMatch(project.read('dist/main.css'), /-ms-user-select/)
  await build(project, { BROWSER_QUERY: 'ie 11' })
  assert.match(project.read('dist/main.css'), /-ms-user-select/)
})

test('Tailwind 3 by itself and a config with other plugins are both cached', async () => {
  const project = createApp({ 'postcss.config.js': 'module.exports = { plugins: { autoprefixer: {} } }' })
  await waitFor(async () => (await build(project)).PostCSS === '4 reused', 'a build from the cache')
  assert.match(project.read('dist/main.css'), /\.part \{[^}]*border-radius: 1px/)
})

test('Autoprefixer does not run for a change that Sass leaves out, and the map shows that change', async () => {
  const partial = (comment) => `a { user-select: none }\n// ${comment}`
  const project = createProjectWith(
    { autoprefixer: 'autoprefixer', postcss: 'postcss', sass: 'sass-1' },
    {
      'volt.config.js': `export default { entry: 'main.scss', hash: false, sourcemap: true }`,
      'postcss.config.js': 'module.exports = { plugins: { autoprefixer: {} } }',
      'main.scss': '@use "part";',
      '_part.scss': partial('first'),
    },
  )
  await waitFor(async () => (await build(project)).PostCSS === '1 reused', 'a build from the cache')
  project.write({ '_part.scss': partial('second') })
  assert.equal((await build(project)).PostCSS, '1 reused')
  assert.ok(project.json('dist/main.css.map').sourcesContent.includes(partial('second')))
})

const CLASSES = ['flex', 'hover:underline', '-m-1', '!p-2', '[color:red]', 'w-[3px]', 'w-1/2', 'select-none']

const EDITS = {
  'a class': (number) => ({
    'views/home.erb': `<p class="btn text-brand ${CLASSES[number % CLASSES.length]}">`,
  }),
  'a new template': (number) => ({ [`views/${number}/new.erb`]: `m-[${number}px]` }),
  'a template that is left out': (number) => ({ 'views/drafts/a.erb': `w-[${number}px]` }),
  'a class from a template that is left out': (number) => ({
    'views/drafts/a.erb': 'sr-only',
    'views/moved.erb': number % 2 ? 'sr-only' : '',
  }),
  'a directive of Svelte': (number) => ({ 'views/A.svelte': `<p class:top-[${number}px]={on}>` }),
  'a template named in full': (number) => ({ 'layout.html': `<p class="z-own h-[${number}px]">` }),
  'a class that is not ASCII': () => ({ 'views/ja.erb': '<p class="日本">' }),
  'a layer': (number) => ({ 'src/main.css': main(number + 2) }),
  'a file that the config imports': (number) => ({ 'brand.json': `"#${100001 + number}"` }),
  'the browsers': () => ({ '.browserslistrc': 'firefox 60' }),
  'the browsers of a folder': () => ({ 'src/package.json': '{ "browserslist": ["ie 11"] }' }),
  "Autoprefixer's options": (number) => ({ 'postcss.config.js': postcssConfig({ add: number % 2 === 0 }) }),
  'a variable': (number, env) => ((env.Z = String(number + 2)), {}),
}

test('after any edits, a cached build is a clean one', async () => {
  const names = Object.keys(EDITS)
  const [order] = fc.sample(fc.shuffledSubarray(names, { minLength: names.length }), { seed, numRuns: 1 })
  const project = await builtApp()
  const env = {}
  for (const [number, name] of order.entries()) {
    project.write(EDITS[name](number, env))
    await build(project, env, ['--no-cache', '--outdir', 'clean'])
    await build(project, env)
    assert.deepEqual(readOutput(project.path('dist')), readOutput(project.path('clean')), `after ${name}`)
  }
})

test('a watched build drops a class that has gone', async (t) => {
  const project = createApp()
  await startVolt(t, project, ['build', '--watch']).printed(/Watching/)
  assert.match(project.read('dist/main.css'), /\.p-1/)
  project.write({ 'views/home.erb': '<p class="p-2">' })
  await waitFor(() => project.read('dist/main.css').includes('.p-2'), 'the new class')
  assert.doesNotMatch(project.read('dist/main.css'), /\.p-1/)
})

test('a watched build follows the list of browsers', async (t) => {
  const project = createApp()
  await startVolt(t, project, ['build', '--watch']).printed(/Watching/)
  const hasPrefix = () => project.read('dist/main.css').includes('-ms-user-select')
  assert.equal(hasPrefix(), false)
  project.write({ '.browserslistrc': 'ie 11' })
  await waitFor(hasPrefix, 'the prefix')
  project.write({ 'src/package.json': '{ "browserslist": ["chrome 120"] }' })
  await waitFor(() => !hasPrefix(), 'the nearer list')
})

test('a stylesheet that cannot be cached runs once, though it decides whether the build can be skipped', async () => {
  const project = createApp({
    'postcss.config.js': `module.exports = { plugins: [require('tailwindcss'), { postcssPlugin: 'own', Once() {} }] }`,
  })
  await waitFor(async () => (await build(project))['the whole build'] === '1 reused', 'a skipped build')
  project.write({ 'views/home.erb': '<p class="p-7">' })
  assert.match((await build(project)).PostCSS, /^0 reused, 2 not/)
  assert.match(project.read('dist/main.css'), /\.p-7/)
})
