import assert from 'node:assert/strict'
import { cpSync, mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { affectsGlob } from '../../lib/src/watch/glob-matcher.js'
import { createProject, repository } from '../support/project.js'
import { buildTailwind } from '../support/api.js'
import { openPipeline } from './pipeline.js'
import { compileFirst, cssOf, errorsOf, faultOf, LARGE, openStyles } from './styles.js'

const UTILITIES = '@import "tailwindcss/theme" theme(reference); @import "tailwindcss/utilities"'
const isolated = true
const classesOf = (css) => css.match(/(?<=\.)z-\d+/g) ?? []

function install(project, name, folder = 'node_modules') {
  cpSync(join(repository, 'node_modules', name), project.path(join(folder, name)), { recursive: true })
}

test('it needs no node_modules, and scans the templates of backends', async () => {
  const { css, warnings } = await compileFirst(
    {
      'assets/app.css': '@import "tailwindcss";\n@import url(https://example.test/font.css);',
      'lib/page.html.heex': '<p class={["z-1", @on && "text-red-500"]}>',
      'lib/live.ex': '~H"""\n<p class="z-2">\n"""',
      'app/views/a.html.erb': '<%= tag.p class: "z-3" %>',
      'resources/a.blade.php': `<p @class(['z-4' => $on])>`,
      'templates/a.html': '<p class="{% if on %}z-5{% endif %}">',
      '.gitignore': 'ignored',
      'ignored/a.html': 'z-6',
      'dist/old.js': 'z-7',
      '.volt/old.js': 'z-8',
    },
    { isolated, root: 'assets' },
  )
  assert.deepEqual(classesOf(css), ['z-1', 'z-2', 'z-3', 'z-4', 'z-5'])
  assert.match(css, /^\/\*! tailwindcss v4.*\n@import "https:\/\/example.test\/font.css";/)
  assert.match(css, /--color-red-500:oklch/)
  assert.deepEqual(warnings, [])
})

test('source(), @source and the config say where to scan', async () => {
  const files = {
    'a/x.html': 'z-1',
    'b/x.html': 'z-2',
    'b/skip.html': 'z-3',
    'c/x.txt': 'z-4',
    'c/y.html': 'z-5',
    'css/more.css': '@source "../a"; @source "../missing";',
  }
  const scan = async (rest, options) =>
    classesOf(await cssOf({ 'main.css': `${UTILITIES} ${rest}`, ...files }, { isolated, ...options }))
  assert.deepEqual(await scan('source(none); @import url(css/more.css); @source inline("z-9");'), [
    'z-1',
    'z-9',
  ])
  assert.deepEqual(await scan('source("./b"); @source not "./b/skip.html";'), ['z-2'])
  assert.deepEqual(
    await scan('source(none);', { tailwind: { sources: [{ base: 'c', pattern: '*.txt' }] } }),
    ['z-4'],
  )
  assert.equal(
    await faultOf({ 'main.css': '\n@import "tailwindcss" source("./gone");' }),
    'tailwind-error at main.css:2',
  )
})

test('@theme, @apply and @reference work, and URLs resolve from their own files', async () => {
  const { compile } = await openStyles(
    {
      'app.css': `${UTILITIES}; @import "parts/theme.css";`,
      'parts/theme.css':
        '@theme { --color-brand: #123456 } @utility hero { background: url(hero.png) } @utility unused { background: url(gone.png) }',
      'parts/hero.png': LARGE,
      'index.html': 'hero text-brand',
      'card/card.module.css': '@reference "../app.css"; .card { @apply hero text-brand }',
    },
    { isolated },
  )
  const { css } = await compile('app.css')
  assert.ok(css.includes('.hero{background:url(@/parts/hero.png)}') && css.includes('--color-brand:#123456'))
  const card = await compile('card/card.module.css')
  assert.match(
    card.css,
    /\n\.card_\w+\{color:var\(--color-brand,#123456\);background:url\(@\/parts\/hero\.png\)\}$/,
  )
  assert.ok(card.watched.includes('parts/theme.css'))
})

test('templates may be UTF-16, and a stylesheet may end its lines with carriage returns', async () => {
  const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le')
  const files = {
    'main.css': '@import "tailwindcss/utilities";\ra {\r  z-index: 3;\r}\r',
    'little.html': utf16('<p class="z-1">'),
    'big.heex': utf16('<p class="z-2">').swap16(),
  }
  const { compile } = await openStyles(files, { isolated })
  assert.deepEqual((await compile('main.css')).css.match(/(?<=z-index: ?)\d/g), ['1', '2', '3'])
})

test('words that only look like classes cannot fail a build', async () => {
  const files = { 'main.css': `${UTILITIES};`, 'notes.md': 'bg-[url(./example.png)] [&..x]:flex z-1' }
  const { css, warnings } = await compileFirst(files, { isolated })
  assert.deepEqual(classesOf(css), ['z-1'])
  assert.match(warnings.map(({ message }) => message).join(), /"\.\/example\.png"/)
})

test('a Sass file may use it, installed or not', async () => {
  const files = { 'main.scss': '@use "tailwindcss"; .a { &-b { @apply z-2; } }', 'a.html': 'z-1' }
  const { project, compile } = await openStyles(files, { isolated, resolveDirs: ['deps'] })
  mkdirSync(project.path('deps'))
  for (const name of ['sass', 'tailwindcss']) {
    symlinkSync(join(repository, 'node_modules', name), project.path(`deps/${name}`), 'junction')
    assert.match((await compile('main.scss')).css, /\.z-1\{z-index:1\}.*\.a-b\{z-index:2\}/)
  }
})

test('it leaves alone what is not its own', async () => {
  const files = {
    'main.css': '/* @theme */ @import "kit/a.css";',
    'node_modules/kit/a.css': 'a { top: theme(x) }',
  }
  assert.equal(await cssOf(files), 'a{top:theme(x)}')
  assert.match(await cssOf({ 'main.css': 'a { @apply flex; }' }, { tailwind: false }), /@apply flex/)
  const version3 = {
    postcssPlugin: 'tailwindcss',
    AtRule: { tailwind: (rule) => rule.replaceWith('b { top: 0 }') },
  }
  assert.equal(
    await cssOf({ 'main.css': '@tailwind base;' }, { css: { postcss: { plugins: [version3] } } }),
    'b{top:0}',
  )
})

test("the project's own copy wins, unless it is older than version 4", async () => {
  const { project, compile } = await openStyles({ 'main.css': '@import "tailwindcss";' }, { isolated })
  install(project, 'tailwindcss')
  const edit = (file, from, to) => project.write({ [file]: project.read(file).replace(from, to) })
  edit('node_modules/tailwindcss/dist/lib.mjs', '| MIT License', '| own copy')
  edit('node_modules/tailwindcss/index.css', /$/, '.own-sheet { top: 0 }')
  assert.match((await compile('main.css')).css, /own copy[^]*own-sheet/)
  edit('node_modules/tailwindcss/package.json', /"version": ".*"/, '"version": "3.4.0"')
  assert.doesNotMatch((await compile('main.css')).css, /own copy|own-sheet/)
})

test('@plugin and @config load vendored files in each module system, and see their changes', async () => {
  const utility = (name, value) => `({ addUtilities }) => addUtilities({ '.${name}': { order: ${value} } })`
  const { project, compile } = await openStyles(
    {
      'css/main.css': `${UTILITIES}; @config "../tailwind.config.js";
        @plugin "../vendor/reads"; @plugin "../vendor/wrapped.js"; @plugin "../vendor/esm.ts" { order: 3 } @plugin "dep";`,
      'package.json': '{ "type": "module" }',
      'vendor/reads.js': `const plugin = require("tailwindcss/plugin"), fs = require("fs")
        module.exports = plugin(${utility('one', 'fs.readFileSync(__dirname + "/order.txt", "utf8")')})`,
      'vendor/order.txt': '1',
      'vendor/wrapped.js': `const value = require("./value.js")
        module.exports = { __esModule: true, default: ${utility('two', 'value')} }`,
      'vendor/value.js': 'module.exports = "2"',
      'vendor/esm.ts': `import plugin from 'tailwindcss/plugin.js'
        export default plugin.withOptions((options: { order: number }) => ${utility('three', 'String(options.order)')})`,
      'deps/dep/index.js': `module.exports = require("tailwindcss/plugin")(${utility('four', '"4"')})`,
      'tailwind.config.js': `import colors from 'tailwindcss/colors'; export default { theme: { colors: { brand: colors.black } } }`,
      'index.html': 'one two three four text-brand',
    },
    { isolated, resolveDirs: ['deps'] },
  )
  const { css, watched } = await compile('css/main.css')
  const rules = [
    '.one{order:1}',
    '.two{order:2}',
    '.three{order:3}',
    '.four{order:4}',
    '.text-brand{color:#000}',
  ]
  for (const rule of rules) assert.ok(css.includes(rule), rule)
  assert.ok(watched.includes('vendor/value.js'))
  project.write({ 'vendor/value.js': 'module.exports = "22"' })
  assert.match((await compile('css/main.css')).css, /\.two\{order:22\}/)
})

test('daisyUI and the typography plugin work where Tailwind is not installed', async () => {
  const { project, compile } = await openStyles(
    {
      'main.css':
        '@import "tailwindcss"; @plugin "daisyui" { logs: false } @plugin "@tailwindcss/typography";',
      'index.html': 'btn prose',
    },
    { isolated },
  )
  for (const name of [
    'daisyui',
    '@tailwindcss/typography',
    'postcss-selector-parser',
    'cssesc',
    'util-deprecate',
  ])
    install(project, name)
  const { css, warnings } = await compile('main.css')
  assert.ok(css.includes('.btn{') && css.includes('.prose{'))
  assert.deepEqual(warnings, [])
})

test('errors name the file and line', async () => {
  const fault = (code, files) =>
    faultOf({
      'main.css': '@import "tailwindcss";\n@import "a.css";',
      'a.css': `/* nope */\n${code}`,
      ...files,
    })
  assert.equal(await fault('a { @apply flex nope }'), 'tailwind-error at a.css:2')
  assert.equal(await fault('a { color red; }'), 'tailwind-error at a.css:2')
  assert.equal(await fault('@theme { color: red }'), 'tailwind-error at a.css:2')
  assert.equal(
    await fault('@plugin "./p.js";', { 'p.js': '\n\nthrow new Error("No")' }),
    'config-threw at p.js:3',
  )
  const [missing] = await errorsOf({ 'main.css': '@import "tailwindcss";\n@plugin "daisyui";' }, { isolated })
  assert.equal(missing.at, 'main.css:2')
  assert.match(missing.notes, /volt add (-D )?daisyui/)
})

test('in dev the compiler lives on, and new classes join the old', async () => {
  const { project, compile } = await openPipeline(
    {
      'main.css': `${UTILITIES}; @plugin "./count.js";`,
      'count.js': 'module.exports = () => { globalThis.compilers++ }',
      'a.html': 'z-1',
    },
    { isolated, command: 'dev' },
  )
  globalThis.compilers = 0
  await compile('main.css')
  project.write({ 'a.html': 'z-1 z-2', 'new/b.html': 'z-3' })
  const { css, source } = await compile('main.css')
  assert.deepEqual(classesOf(css), ['z-1', 'z-2', 'z-3'])
  assert.equal(globalThis.compilers, 1)
  assert.ok(source.watchGlobs.some(({ base }) => base === project.path('new')))
})

test('it watches the folders that it scans, and no ignored one', async () => {
  const names = [
    'shop/forms.py',
    'shop/templates/a.html',
    'shop/__pycache__/a.py',
    'deps/a/b.ex',
    'db.sqlite3',
    'dist/a.js',
  ]
  const files = {
    'main.css': `${UTILITIES};`,
    '.gitignore': 'deps\n__pycache__',
    ...Object.fromEntries(names.map((name) => [name, ''])),
  }
  const { project, compile } = await openPipeline(files, { isolated, command: 'dev' })
  const { watchGlobs } = (await compile('main.css')).source
  const isWatched = (name) =>
    watchGlobs.some((glob) => affectsGlob(glob, { event: 'update', file: project.path(name) }))
  assert.deepEqual([...names, 'shop/templates/new/b.jinja2'].filter(isWatched), [
    'shop/forms.py',
    'shop/templates/a.html',
    'shop/templates/new/b.jinja2',
  ])
})

test('a source that is made later is watched and then scanned', async () => {
  const files = { 'css/main.css': `${UTILITIES} source(none); @source "../lib/later";` }
  const { project, compile } = await openPipeline(files, { isolated, command: 'dev' })
  const { source } = await compile('css/main.css')
  const change = { event: 'create', file: project.path('lib/later/deep/a.html') }
  assert.ok(source.watchGlobs.some((glob) => affectsGlob(glob, change)))
  project.write({ 'lib/later/deep/a.html': 'z-1' })
  assert.deepEqual(classesOf((await compile('css/main.css')).css), ['z-1'])
})

test('a rebuild equals a clean build, as classes come and go', async () => {
  const files = {
    'main.css': '@import "tailwindcss";',
    'a.html': 'z-1 md:p-4',
    'b.html': 'z-2 var(--color-red-500)',
  }
  const { project, compile } = await openPipeline(files, { isolated })
  await compile('main.css')
  for (const change of [
    { 'a.html': 'z-1 2xl:w-1/2' },
    { 'b.html': 'z-2' },
    { 'a.html': 'z-1' },
    { 'a.html': 'md:p-4' },
  ]) {
    project.write(change)
    assert.equal((await compile('main.css')).css, await cssOf(Object.assign(files, change), { isolated }))
  }
  project.remove('b.html')
  assert.deepEqual(classesOf((await compile('main.css')).css), [])
})

test('buildTailwind takes a path or a text', async () => {
  const { dir: cwd } = createProject(
    { 'css/app.css': `${UTILITIES}; a { top: 0 }`, 'views/a.html': 'z-1', 'other.html': 'z-2' },
    { isolated },
  )
  const sources = [{ base: 'views', pattern: '**/*.html' }]
  assert.match(
    await buildTailwind({ cwd, css: 'css/app.css', sources, minify: true }),
    /\n\.z-1\{z-index:1\}a\{top:0\}$/,
  )
  assert.match(await buildTailwind({ cwd, css: `${UTILITIES};`, sources }), /\.z-1 \{\n  z-index: 1;\n\}\n$/)
  assert.deepEqual(classesOf(await buildTailwind({ cwd })), ['z-1', 'z-2'])
  await assert.rejects(buildTailwind({ cwd, css: 'gone.css' }), /gone\.css/)
})
