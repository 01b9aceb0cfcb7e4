// The versions and layouts of style tools that projects have. slow-versions.js has the older compilers.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { edit, forbidReload, openApp, waitForStyle } from '../support/app.js'
import { buildProject } from '../support/build.js'
import { createProject } from '../support/project.js'
import { createProjectWith } from './packages.js'
import { compileFirst, cssOf, errorsOf } from './styles.js'

const DIRECTIVES = '@tailwind base;\n@tailwind components;\n@tailwind utilities;'
const PLAIN = `export default { entry: 'assets/css/app.css', hash: false, sourcemap: false }`

async function builtCss(project) {
  const { code, stderr } = await project.volt(['build'])
  assert.equal(code, 0, stderr)
  return project.read('dist/app.css')
}

test('Tailwind 3 needs no PostCSS config, and a cached build sees a changed template', async () => {
  const project = createProjectWith(
    { tailwindcss: 'tailwindcss' },
    {
      'volt.config.js': PLAIN,
      'assets/css/app.css':
        '@import "tailwindcss/base";\n@import "tailwindcss/utilities";\n@import "./parts/a.css";',
      'assets/css/parts/a.css': '.a { @apply text-brand }',
      'assets/tailwind.config.js': `module.exports = { content: ['../lib/**/*.heex'], theme: { colors: { brand: '#123456' } } }`,
      'lib/page.heex': '<p class="z-10">',
    },
  )
  assert.match(await builtCss(project), /box-sizing:border-box.*\.z-10\{z-index:10\}\.a\{.*18 52 86/s)
  project.write({ 'lib/page.heex': '<p class="z-20">' })
  assert.deepEqual((await builtCss(project)).match(/\.z-\d+/g), ['.z-20'])
})

for (const [how, files] of Object.entries({
  with: { 'postcss.config.js': 'export default { plugins: { tailwindcss: {} } }' },
  without: {},
})) {
  test(`in dev, Tailwind 3 ${how} a PostCSS config follows templates and its own config`, async (t) => {
    const project = createProjectWith(
      { tailwindcss: 'tailwindcss' },
      {
        ...files,
        'package.json': '{ "type": "module" }',
        'index.html':
          '<!doctype html><p class="z-low top-low"></p><script type="module" src="/main.js"></script>',
        'main.js': 'import "./app.css"',
        'app.css': DIRECTIVES,
        'tailwind.config.ts': `export default { content: ['./views/**/*.erb'], theme: { zIndex: { low: '3' }, inset: { low: '4px' } } } as object`,
        'views/a.erb': 'z-low',
      },
    )
    const page = await openApp(t, project, 'dev')
    await waitForStyle(page, 'p', 'z-index', '3')
    const assertNotReloaded = await forbidReload(page)
    edit(project, 'tailwind.config.ts', "'3'", "'5'")
    await waitForStyle(page, 'p', 'z-index', '5')
    await assertNotReloaded()
    project.write({ 'views/new/b.erb': 'top-low' })
    await waitForStyle(page, 'p', 'top', '4px')
  })
}

test('with a PostCSS config too, a cached build of Tailwind 3 sees a new template and a changed config', async () => {
  const project = createProjectWith(
    { tailwindcss: 'tailwindcss' },
    {
      'volt.config.js': PLAIN,
      'assets/css/app.css': '@tailwind utilities;',
      'postcss.config.js': 'module.exports = { plugins: [require("tailwindcss")] }',
      'tailwind.config.js': `module.exports = { content: ['./lib/**/*.heex'], theme: { zIndex: { a: '1', b: '2' } } }`,
      'lib/a.heex': 'z-a',
    },
  )
  assert.equal((await builtCss(project)).trim(), '.z-a{z-index:1}')
  project.write({ 'lib/new/b.heex': 'z-b' })
  assert.equal((await builtCss(project)).trim(), '.z-a{z-index:1}.z-b{z-index:2}')
  edit(project, 'tailwind.config.js', "'2'", "'3'")
  assert.equal((await builtCss(project)).trim(), '.z-a{z-index:1}.z-b{z-index:3}')
})

test('where Tailwind 3 is missing, the advice names that version', async () => {
  const projects = [
    { 'a.css': DIRECTIVES },
    { 'a.css': '@import "tailwindcss/base";' },
    { 'a.css': DIRECTIVES, 'postcss.config.cjs': 'module.exports = { plugins: { tailwindcss: {} } }' },
  ]
  for (const files of projects) {
    const [error] = await errorsOf(files, { isolated: true })
    assert.match(error.notes, /`volt add tailwindcss@3`/)
  }
})

test("Tailwind's words in a string or a URL do not make a stylesheet Tailwind's", async () => {
  const code = 'a{content:"@tailwind base; theme(x)"}@media (prefers-color-scheme:dark){a{top:0}}'
  assert.equal(await cssOf({ 'a.css': code }), code)
})

test('sass-embedded compiles every file in one process, which ends with the build', async () => {
  const names = Array.from({ length: 12 }, (_, index) => `s${index}`)
  const project = createProjectWith(
    { real: 'sass-embedded' },
    {
      ...Object.fromEntries(names.map((name) => [`${name}.scss`, `.${name} { a { top: 1px + 1 } }`])),
      'main.js': names.map((name) => `import './${name}.scss'`).join('\n'),
      'volt.config.js': `export default { entry: { app: 'main.js' }, hash: false, plugins: [{ name: 'own' }] }`,
      'node_modules/sass-embedded/package.json': '{}',
      'node_modules/sass-embedded/index.js': `const real = require('real')
      exports.compileString = real.compileString
      exports.initAsyncCompiler = async () => {
        console.log('Sass started')
        const compiler = await real.initAsyncCompiler()
        const dispose = () => compiler.dispose().then(() => console.log('Sass ended'))
        return { compileStringAsync: compiler.compileStringAsync.bind(compiler), dispose }
      }`,
    },
  )
  const { code, stdout, stderr } = await project.volt(['build'])
  assert.equal(code, 0, stderr)
  assert.deepEqual(stdout.match(/Sass \w+/g), ['Sass started', 'Sass ended'])
  assert.equal(project.read('dist/app.css').match(/\.s\d+ a/g).length, names.length)
})

test("Sass finds partials behind a package's exports, and import-only files", async () => {
  const css = await cssOf({
    'main.scss': '@use "kit/sizes"; @import "old"; a { top: sizes.$gap; left: $old-gap }',
    '_old.scss': '$gap: 2px;',
    '_old.import.scss': '@forward "old" as old-*;',
    'node_modules/kit/package.json': '{ "exports": { "./*": { "sass": "./src/*.scss" } } }',
    'node_modules/kit/src/_sizes.scss': '$gap: 1px;',
  })
  assert.equal(css, 'a{top:1px;left:2px}')
})

test('Stylus compiles with its imports and their URLs, and names the place of a mistake', async () => {
  const project = createProjectWith(
    { stylus: 'stylus' },
    {
      'main.styl': '@import "parts/a"\n@import "kit"\nb\n  top: gap',
      'parts/a.styl': 'a\n  background: url("dot.png")',
      'parts/dot.png': 'x',
      'node_modules/kit/index.styl': 'gap = 3px',
    },
  )
  const config = { entry: 'main.styl', hash: false, sourcemap: false }
  const { watchFiles } = await buildProject(project, config)
  assert.match(
    project.read('dist/main.css'),
    /^a\{background:url\(data:image\/png;base64,eA==\)\}b\{top:3px\}/,
  )
  assert.ok(watchFiles.includes(project.path('parts/a.styl')))
  project.write({ 'parts/a.styl': 'a\n  top: 0\n  left: unit(gone)' })
  const { diagnostics } = await buildProject(project, config).catch((error) => error)
  assert.match(diagnostics[0].message, /gone/)
  assert.deepEqual(
    [diagnostics[0].location.file, diagnostics[0].location.line],
    [project.path('parts/a.styl'), 3],
  )
})

test('a PostCSS config counts from the top of a workspace, but not from above a lone package', async () => {
  const project = createProject({
    'postcss.config.cjs': `module.exports = { plugins: [{ postcssPlugin: 'p', Rule(rule) { rule.selector = 'b' } }] }`,
    'apps/web/package.json': '{}',
    'apps/web/a.css': 'a { top: 0 }',
  })
  const build = async () => {
    await buildProject(project, {
      cwd: project.path('apps/web'),
      entry: 'a.css',
      hash: false,
      sourcemap: false,
    })
    return project.read('apps/web/dist/a.css').trim()
  }
  assert.equal(await build(), 'a{top:0}')
  project.write({ 'pnpm-workspace.yaml': 'packages: [apps/*]' })
  assert.equal(await build(), 'b{top:0}')
})

test('a project on Vite 7 is warned of broken syntax and of a loop of imports, and builds', async () => {
  const project = createProject(
    {
      'package.json': '{ "devDependencies": { "vite": "^7" } }',
      'vite.config.js': 'export default {}',
      'index.html': '<!doctype html><link rel="stylesheet" href="/a.css">',
      'a.css': '@import "b.css";\n.1 { top: 0 }\na { top: 1px }',
      'b.css': '@import "a.css";',
    },
    { isolated: true },
  )
  const { warnings } = await buildProject(project)
  assert.deepEqual(warnings.map(({ code }) => code).sort(), ['css-import-loop', 'css-syntax'])
})

test('custom media from a stylesheet that a script imports are named, with the cure', async () => {
  const { warnings } = await compileFirst({
    'main.js': 'import "./a.css"; import "./b.css"',
    'a.css': '@custom-media --big (width > 1px);',
    'b.css': '\n@media (--big) { a { top: 0 } }\n@media (--big) { b { top: 0 } }',
  })
  assert.deepEqual(
    warnings.map(({ code, at }) => `${code} at ${at}`),
    ['css-custom-media at b.css:2'],
  )
  assert.match(warnings[0].notes, /@import the file that has "@custom-media --big"/)
})
