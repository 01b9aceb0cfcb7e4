import assert from 'node:assert/strict'
import { basename } from 'node:path'
import { test } from 'node:test'
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import { compileFirst, cssOf, errorsOf, faultOf, LARGE, openStyles } from './styles.js'

const lower = (code, target) => cssOf({ 'a.css': code }, { target })

test('nesting and prefixes follow the target', async () => {
  const code = 'a { user-select: none; & b { top: 0 } }'
  assert.equal(await lower(code), 'a{-webkit-user-select:none;user-select:none}a b{top:0}')
  assert.equal(await lower(code, 'chrome130'), 'a{user-select:none;& b{top:0}}')
})

test('minifying brings in no syntax that the target lacks', async () => {
  const code = '@media (width >= 1px) { a { inset: 0; color: rgb(0 0 0 / 50%) } }'
  assert.equal(
    await lower(code, 'chrome60'),
    '@media (min-width:1px){a{top:0;bottom:0;left:0;right:0;color:rgba(0,0,0,.5)}}',
  )
})

test('a filter survives the -webkit- form that follows it', async () => {
  for (const target of ['es2022', 'chrome130', 'safari14']) {
    for (const property of ['backdrop-filter', 'filter']) {
      for (const between of [';', '} a {']) {
        const css = await lower(
          `a { ${property}: blur(1px) ${between} -webkit-${property}: blur(1px) }`,
          target,
        )
        assert.match(css, new RegExp(`[{;]${property}:blur\\(1px\\)`))
        assert.match(css, new RegExp(`-webkit-${property}:blur\\(1px\\)`))
      }
    }
  }
})

test('translate, rotate and scale stay apart from transform', async () => {
  const css = await lower('a { translate: 1px; transform: none; rotate: 2deg; scale: 3 }')
  assert.deepEqual(css.slice(2, -1).split(';').sort(), [
    'rotate:2deg',
    'scale:3',
    'transform:none',
    'translate:1px',
  ])
})

test('custom media are filled in, and one that is not defined is named', async () => {
  const files = (name) => ({
    'main.css': `@import "a.css";\n@media (${name}) { a { top: 0 } }`,
    'a.css': '\n\n@custom-media --wide (min-width: 9px);',
  })
  assert.equal(await cssOf(files('--wide')), '@media (min-width:9px){a{top:0}}')
  const { warnings } = await compileFirst(files('--gone'))
  assert.deepEqual(
    warnings.map(({ code, at }) => `${code} at ${at}`),
    ['css-custom-media at main.css:2'],
  )
})

test('a layer does not move up past other rules of its own', async () => {
  const code = '@layer a{b{top:0}}@media print{@layer a{b{top:1px}}}@layer a{b{top:2px}}'
  assert.equal(await lower(`${code}@layer a{c{top:3px}}`), `${code.slice(0, -1)}c{top:3px}}`)
})

test('light-dark() and :dir() are left for the browser', async () => {
  const css = await lower('a:dir(rtl) { color-scheme: light dark; color: light-dark(red, tan) }', 'chrome80')
  assert.equal(css, 'a:dir(rtl){color-scheme:light dark;color:light-dark(red,tan)}')
})

test('hacks are left out with one warning, and what is around them stays', async () => {
  const { css, warnings } = await compileFirst({
    'a.css': String.raw`
      a { *zoom: 1; top: 0; color: red\9; color: red !ie; $width: 1px; --kept: a\9 }
      @keyframes k { to { *zoom: 1; top: 0 } }
      @media screen\9 { a { top: 1px } }
      @media screen and (min-width: 0\0), print { a { top: 2px } }`,
  })
  assert.match(css, /^a\{top:0;--kept:a\\9 ?\}@keyframes k\{to\{top:0\}\}@media print\{a\{top:2px\}\}$/)
  assert.deepEqual(
    warnings.map(({ code, at }) => `${code} at ${at}`),
    ['css-hack at a.css:2'],
  )
})

test('broken CSS names the file and the line', async () => {
  const cases = [
    'b { color: red',
    'b { color red; }',
    'b..c { top: 0 }',
    '} b { top: 0 }',
    '/* open',
    'b { top: calc(1px }',
    '// no\nb { top: 0 }',
    'b { content: "open\n}',
  ]
  for (const broken of cases) {
    const [error] = await errorsOf({
      'main.css': '@import "a.css"; c { top: 0 }',
      'a.css': `a { top: 0 }\n${broken}`,
    })
    assert.equal(`${error.code} at ${error.at}`, 'css-syntax at a.css:2', broken)
  }
})

test('broken CSS in a package warns, and harms nothing after it', async () => {
  const { css, warnings } = await compileFirst({
    'main.css': '@import "old/a.css"; c { top: 2px }',
    'node_modules/old/a.css': 'a..b { top: 0 }\n@media print { b { top: 1px',
  })
  assert.equal(css, '@media print{b{top:1px}}c{top:2px}')
  assert.deepEqual(warnings.map(({ at }) => at).sort(), [
    'node_modules/old/a.css:1',
    'node_modules/old/a.css:2',
  ])
})

test('syntax that is newer than the compiler passes with a warning', async () => {
  const { css, warnings } = await compileFirst({ 'a.css': '@novel x;\na:novel { top: 0 }' })
  assert.equal(css, '@novel x;a:novel{top:0}')
  assert.deepEqual(
    warnings.map(({ at }) => at),
    ['a.css:1', 'a.css:2'],
  )
})

test('nesting past the limit is refused, and a huge data URL is not', async () => {
  assert.equal(await faultOf({ 'a.css': 'a{'.repeat(100_000) }), 'css-too-deep at a.css:1')
  assert.equal(await faultOf({ 'a.css': `a{top:${'calc('.repeat(100_000)}` }), 'css-too-deep at a.css:1')
  const data = `data:image/png;base64,${'A'.repeat(5_000_000)}`
  assert.ok((await lower(`a { background: url(${data}), url("${data}") }`)).length > 10_000_000)
})

test('joined styles keep their licences, namespaces and encoding', async () => {
  const code = await cssOf({
    'main.js': 'import "./a.css"; import "./b.css"',
    'a.css': '/*! A */ a { content: "é" } /* gone */ /** @license B */',
    'b.css': '/*! C */ @namespace svg url(http://www.w3.org/2000/svg); svg|a { top: 0 }',
  })
  assert.match(code, /^@charset "UTF-8";\n/)
  assert.deepEqual(code.match(/\/\*.*\*\//g).sort(), ['/*! A */', '/*! C */', '/** @license B */'])
  assert.match(code, /\n@namespace svg "[^"]+";a\{content:"é"\}svg\|a\{top:0\}$/)
})

test('maps lead each rule to its file, line and column', async () => {
  const { compile } = await openStyles({
    'main.css': '@import "parts/a.css" print;\n@import "parts/b.scss";\n\n.main { top: 0 }',
    'parts/a.css':
      '/*! A\n */.zero{--list:a,\r\n  b;font:var(--a,\n /* c\n */ d)\n}.half{top:0}\n.one{content:"😀é";background:url(a.png)}.two{top:2px}',
    'parts/b.scss': '@use "c";\n\n  .three { top: 3px }',
    'parts/_c.scss': '\n\n\n\n.four { top: 4px }',
    'parts/a.png': LARGE,
  })
  const expected = {
    '.half': 'a.css:6:1',
    '.one': 'a.css:7:0',
    '.two': 'a.css:7:41',
    '.three': 'b.scss:3:2',
    '.four': '_c.scss:5:0',
    '.main': 'main.css:4:0',
  }
  for (const minify of [true, false]) {
    const { css, map } = (await compile('main.css', { minify })).readWithMap()
    for (const [selector, place] of Object.entries(expected)) {
      const lines = css.slice(0, css.indexOf(selector)).split('\n')
      const found = originalPositionFor(new TraceMap(map), {
        line: lines.length,
        column: lines.at(-1).length,
      })
      assert.equal(`${basename(found.source)}:${found.line}:${found.column}`, place)
    }
  }
})
