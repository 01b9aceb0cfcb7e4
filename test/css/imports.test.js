import assert from 'node:assert/strict'
import { test } from 'node:test'
import { compileFirst, cssOf, errorsOf, faultOf } from './styles.js'

test('of several imports of a file, the last counts', async () => {
  const css = await cssOf({
    'main.css': '@import "a.css"; @import url(b.css); @import url( "./a.css" ); .main { top: 0 }',
    'a.css': '.a { top: 1px }',
    'b.css': '.b { top: 2px }',
  })
  assert.equal(css, '.b{top:2px}.a{top:1px}.main{top:0}')
})

test('a dropped import still sets the order of its layers', async () => {
  const css = await cssOf({
    'main.css': '@import "a.css"; @import "b.css"; @import "a.css";',
    'a.css': '@import "c.css" layer(c); @layer a { .a { top: 1px } }',
    'b.css': '@layer b { .b { top: 2px } }',
    'c.css': '.c { top: 3px }',
  })
  assert.deepEqual([...new Set(css.match(/(?<=@layer |,)[abc]\b/g))], ['c', 'a', 'b'])
  assert.equal(css.match(/\.a\{/g).length, 1)
})

test('conditions wrap what they import, and each set of them counts apart', async () => {
  const css = await cssOf({
    'main.css':
      '@import "a.css" layer(x) supports(display: grid) print; @import "a.css" layer; @import "a.css";',
    'a.css': '@charset "utf-8"; .a { top: 0 }',
  })
  assert.equal(css, '@supports (display:grid){@media print{@layer x{.a{top:0}}}}@layer{.a{top:0}}.a{top:0}')
})

test('remote imports stay at the top, under the conditions that led to them', async () => {
  const css = await cssOf(
    {
      'main.css': '@import "first.css"; @import "a.css" screen; @import "/served.css"; @import "cdn/x.css";',
      'first.css': '.first { top: 0 }',
      'a.css':
        '@import url(https://example.test/a.css) (min-width: 1px); @import "//example.test/b.css" print;',
    },
    { external: ['cdn'] },
  )
  assert.deepEqual(css.split(/(?<=;)/), [
    '@import "https://example.test/a.css" screen and (min-width:1px);',
    `@import "data:text/css,${encodeURIComponent('@import url("//example.test/b.css") print;')}" screen;`,
    '@import "/served.css";',
    '@import "cdn/x.css";',
    '.first{top:0}',
  ])
})

test('a remote import that moves up keeps its rank among the layers', async () => {
  const css = await cssOf({
    'main.css': '@import "a.css" layer(a); @import "https://example.test/b.css" layer(b);',
    'a.css': '.a { top: 0 }',
  })
  assert.match(css, /^@layer a,b;@import "https:\/\/example.test\/b.css" layer\(b\);/)
})

test('a relative path is tried first, then aliases and packages by their style condition or field', async () => {
  const { css, watched } = await compileFirst(
    {
      'main.css':
        '@import "near/a.css"; @import "field"; @import "~exported"; @import "@/b"; @import "dep/c.css";',
      'near/a.css': '.near { top: 0 }',
      'node_modules/near/a.css': '.far { top: 0 }',
      'node_modules/field/package.json': '{ "main": "index.js", "style": "f.css" }',
      'node_modules/field/f.css': '.field { top: 1px }',
      'node_modules/exported/package.json': '{ "exports": { "style": "./e.css", "default": "./e.js" } }',
      'node_modules/exported/e.css': '.exported { top: 2px }',
      'src/b.css': '.alias { top: 3px }',
      'deps/dep/c.css': '.dep { top: 4px }',
    },
    { aliases: { '@': 'src' }, resolveDirs: ['deps'] },
  )
  assert.equal(css, '.near{top:0}.field{top:1px}.exported{top:2px}.alias{top:3px}.dep{top:4px}')
  assert.ok(watched.includes('deps/dep/c.css') && watched.includes('dep/c.css'))
})

test('byte-order marks, UTF-16, CRLF and odd names change nothing', async () => {
  const css = await cssOf({
    'main.css': '\ufeff@import "a b%.css";\r\n@import "é%231.css";\r\n@import "c#.CSS"',
    'a b%.css': '\ufeff.a { top: 0 }\r\n@layer last',
    'é#1.css': Buffer.from('\ufeff.b { top: 1px }', 'utf16le'),
    'c#.CSS': '.c { top: 2px }',
  })
  assert.equal(css, '.a{top:0}@layer last;.b{top:1px}.c{top:2px}')
})

test('an import in a comment or a string is none', async () => {
  const css = await cssOf({ 'main.css': '/* @import "no.css"; */ a { content: "@import \'no.css\';" }' })
  assert.equal(css, `a{content:"@import 'no.css';"}`)
})

test('an import after a rule is inlined where it stands', async () => {
  const css = await cssOf({
    'main.css': 'a { top: 0 } @import "b.css"; c { top: 2px }',
    'b.css': 'b { top: 1px }',
  })
  assert.equal(css, 'a{top:0}b{top:1px}c{top:2px}')
})

test('files that each import the next twice take no time', async () => {
  const files = {}
  for (let at = 0; at < 40; at++) files[`${at}.css`] = `@import "${at + 1}.css"; @import "${at + 1}.css";`
  assert.equal(await cssOf({ ...files, '40.css': 'a { top: 0 }' }), 'a{top:0}')
  assert.equal(
    await faultOf({ ...files, '40.css': '@layer { a { top: 0 } }' }),
    'css-too-many-imports at 0.css',
  )
})

test('each missing import is named with its file and line', async () => {
  const errors = await errorsOf({
    'main.css': '@import "./parts/a.css";\n@import "script-only";',
    'parts/a.css': '\n\n@import "./buton.css";',
    'parts/button.css': '',
    'node_modules/script-only/index.js': '',
    'node_modules/script-only/package.json': '{ "main": "index.js" }',
  })
  assert.deepEqual(
    errors.map(({ at }) => at),
    ['main.css:2', 'parts/a.css:3'],
  )
  assert.match(errors[1].notes, /button\.css/)
})

test('a loop of imports is an error that shows the loop', async () => {
  const [error] = await errorsOf({
    'main.css': '@import "a.css";',
    'a.css': '@import "b.css";',
    'b.css': '\n@import "a.css";',
  })
  assert.equal(error.at, 'b.css:2')
  assert.match(error.message, /a\.css → b\.css → a\.css/)
  assert.equal(await faultOf({ 'self.css': '@import "self.css";' }), 'css-import-loop at self.css:1')
  const viaTailwind = {
    'main.css': '@import "tailwindcss"; @import "a.css";',
    'a.css': '@import "main.css";',
  }
  assert.equal(await faultOf(viaTailwind), 'css-import-loop at a.css:1')
})

test('a loop in a package is cut as a browser cuts it, with a warning', async () => {
  const { css, warnings } = await compileFirst({
    'main.css': '@import "loop/a.css";',
    'node_modules/loop/a.css': '@import "b.css"; a { top: 0 }',
    'node_modules/loop/b.css': '@import "a.css"; b { top: 1px }',
  })
  assert.equal(css, 'b{top:1px}a{top:0}')
  assert.deepEqual(
    warnings.map(({ code }) => code),
    ['css-import-loop'],
  )
})
