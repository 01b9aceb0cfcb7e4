import assert from 'node:assert/strict'
import { test } from 'node:test'
import { compileFirst, cssOf, errorsOf, faultOf, LARGE, openStyles } from './styles.js'

test('Sass finds partials, indexes, aliases, packages and load paths', async () => {
  const { css, watched } = await compileFirst(
    {
      'main.scss':
        '@use "a é" as a; @use "@/theme"; @use "kit"; @use "~kit/scss/more"; @use "shared"; .main { top: $gap }',
      '_a é.scss': Buffer.from('\ufeff.a { top: 1px }', 'utf16le'),
      'src/theme/_index.sass': '.theme\n  top: 2px',
      'node_modules/kit/package.json': '{ "main": "kit.js", "sass": "scss/kit.scss" }',
      'node_modules/kit/scss/kit.scss': '.kit { top: 3px }',
      'node_modules/kit/scss/_more.scss': '.more { top: 4px }',
      'lib/_shared.scss': '.shared { top: 5px }',
    },
    {
      aliases: { '@': 'src' },
      css: { preprocessorOptions: { scss: { loadPaths: ['lib'], additionalData: '$gap: 6px;' } } },
    },
  )
  assert.equal(css, '.a{top:1px}.theme{top:2px}.kit{top:3px}.more{top:4px}.shared{top:5px}.main{top:6px}')
  for (const file of ['_a é.scss', 'src/theme/_index.sass', 'lib/_shared.scss', 'shared.scss'])
    assert.ok(watched.includes(file), file)
})

test('a URL in Sass resolves from the file that it was written in', async () => {
  const images = ['x.png', 'parts/x.png', 'parts/caller.png', 'tools/own.png', 'fonts/f.png']
  const css = await cssOf({
    'main.scss': '@use "parts/a"; .main { background: url(x.png) }',
    'parts/_a.scss': `@use "../tools/mixins"; @import "plain.css"; $folder: "./fonts";
      .a { background: url(x.png) } .b { @include mixins.icon("caller.png") } .c { background: url("#{$folder}/f.png") }`,
    'parts/plain.css': '.plain { top: 0 }',
    'tools/_mixins.scss': '@mixin icon($path) { background: url($path), url(own.png) }',
    ...Object.fromEntries(images.map((name) => [name, LARGE + name])),
  })
  assert.deepEqual(css.match(/(?<=@\/)[^)]+/g), [
    'parts/x.png',
    'parts/caller.png',
    'tools/own.png',
    'fonts/f.png',
    'x.png',
  ])
  assert.match(css, /^\.plain\{top:0\}/)
})

test('Sass errors and warnings name the file and line, past additionalData', async () => {
  const options = { css: { preprocessorOptions: { scss: { additionalData: '$a: 1;\n$b: 2;\n' } } } }
  assert.equal(await faultOf({ 'main.scss': '\na { top: $nope }' }, options), 'sass-error at main.scss:2')
  assert.equal(
    await faultOf({ 'main.scss': '@use "a";', '_a.scss': '\n\na { top: 1px + 1s }' }),
    'sass-error at _a.scss:3',
  )
  assert.equal(await faultOf({ 'main.scss': '\n@use "gone";' }), 'sass-error at main.scss:2')
  assert.match(
    await faultOf({ 'main.scss': '@use "p/a";', 'p/_a.scss': '\na { background: url(gone.png) }' }),
    /at p\/_a\.scss:2/,
  )
  const { warnings } = await compileFirst({ 'main.scss': '\n@warn "Careful";' })
  assert.deepEqual(
    warnings.map(({ message }) => message),
    ['Careful'],
  )
})

test('Less finds its imports and URLs, and takes its options', async () => {
  const { css, watched } = await compileFirst(
    {
      'main.less':
        '@import "parts/a"; @import "@/b.less"; @import "~kit"; @import (optional) "gone"; .main { top: @gap }',
      'parts/a.less': '\ufeff.a { background: url(x.png) }',
      'parts/x.png': LARGE,
      'src/b.less': '.b { top: 1px }',
      'node_modules/kit/package.json': '{ "less": "kit.less" }',
      'node_modules/kit/kit.less': '.kit { top: 2px }',
    },
    { aliases: { '@': 'src' }, css: { preprocessorOptions: { less: { modifyVars: { gap: '3px' } } } } },
  )
  assert.equal(css, '.a{background:url(@/parts/x.png)}.b{top:1px}.kit{top:2px}.main{top:3px}')
  assert.ok(watched.includes('parts/a.less') && watched.includes('gone.less'))
})

test('Less errors name the file and line', async () => {
  assert.equal(
    await faultOf({ 'main.less': '@import "a";', 'a.less': '\na { top: @nope }' }),
    'less-error at a.less:2',
  )
  assert.equal(await faultOf({ 'main.less': '\n\n@import "gone";' }), 'less-error at main.less:3')
  assert.match(
    await faultOf({ 'main.less': '@import "p/a";', 'p/a.less': '\na { background: url(gone.png) }' }),
    /at p\/a\.less:2/,
  )
})

test('a missing compiler gives the command that adds it', async () => {
  const postcss = { 'postcss.config.cjs': 'module.exports = { plugins: [{ postcssPlugin: "x" }] }' }
  const projects = { sass: { 'a.scss': '' }, less: { 'a.less': '' }, postcss: { 'a.css': '', ...postcss } }
  for (const [name, files] of Object.entries(projects)) {
    const [error] = await errorsOf(files, { isolated: true })
    assert.match(error.notes, new RegExp(`volt add (-D )?${name}`))
  }
})

const rename = (to) =>
  `({ postcssPlugin: 'rename', Declaration: { old: (declaration) => { declaration.prop = ${to} } } })`

test('PostCSS runs on a stylesheet with its imports, and a changed config counts', async () => {
  const { project, compile } = await openStyles({
    'main.css': '@import "a.css";',
    'a.css': 'a { old: 0 }',
    'postcss.config.ts': `import { name } from './name.ts'; export default { plugins: [${rename('name as string')}] }`,
    'name.ts': 'export const name = "top"',
  })
  const first = await compile('main.css')
  assert.equal(first.css, 'a{top:0}')
  assert.ok(first.watched.includes('name.ts'))
  project.write({ 'name.ts': 'export const name = "left"' })
  assert.equal((await compile('main.css')).css, 'a{left:0}')
  project.remove('postcss.config.ts')
  const last = await compile('main.css')
  assert.ok(last.css === 'a{old:0}' && last.watched.includes('postcss.config.ts'))
})

test('a PostCSS config may name its plugins, in any of its forms', async () => {
  const plugin = {
    'node_modules/rename/index.js': `module.exports = (options) => ${rename('options?.to ?? "top"')}; module.exports.postcss = true`,
    'node_modules/rename/package.json': '{}',
  }
  const forms = [
    [{ 'package.json': '{ "postcss": { "plugins": { "rename": {}, "off": false } } }' }, 'top'],
    [{ '.postcssrc': '{ "plugins": { "rename": { "to": "left" } } }' }, 'left'],
    [
      {
        'postcss.config.js':
          'module.exports = ({ env }) => ({ plugins: [require("rename")({ to: env }), null] })',
      },
      'production',
    ],
    [{ 'postcss.config.mjs': 'export default { plugins: ["@tailwindcss/postcss", "rename"] }' }, 'top'],
  ]
  for (const [files, property] of forms) {
    assert.equal(await cssOf({ 'a.css': 'a { old: 0 }', ...plugin, ...files }), `a{${property}:0}`)
  }
})

test("a PostCSS plugin's errors, warnings and dependencies reach the user", async () => {
  const plugin = {
    postcssPlugin: 'strict',
    Declaration(declaration, { result }) {
      if (declaration.prop === 'bad') throw declaration.error('Not allowed')
      declaration.warn(result, 'Doubtful')
      result.messages.push({ type: 'dependency', file: 'tokens.json' })
    },
  }
  const options = { css: { postcss: { plugins: [plugin] } } }
  assert.equal(
    await faultOf({ 'main.css': '@import "a.css";', 'a.css': '\na { bad: 0 }' }, options),
    'postcss-error at a.css:2',
  )
  const { warnings, watched } = await compileFirst({ 'main.css': '\n\na { top: 0 }' }, options)
  assert.deepEqual(
    warnings.map(({ message, at }) => `${message} at ${at}`),
    ['[strict] Doubtful at main.css:3'],
  )
  assert.ok(watched.includes('tokens.json'))
})
