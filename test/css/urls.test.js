import assert from 'node:assert/strict'
import { test } from 'node:test'
import { compileFirst, cssOf, errorsOf, LARGE } from './styles.js'

const urlsOf = (css) => [...css.matchAll(/url\("?(.*?)"?\)[;}, ]/g)].map((match) => match[1])

test('a URL resolves from the file that it was written in', async () => {
  const css = await cssOf(
    {
      'css/main.css': '@import "parts/a.css"; .main { background: url(x.png) }',
      'css/parts/a.css': `
        .a { background: URL( 'x.png' ), url(../x.png?v=1#top), url("@/y.png"), url(pkg/z.png), url(~pkg/z.png) }
        .b { content: "url(no.png)"; /* url(no.png) */ cursor: url(/src/y.png), auto }`,
      'css/x.png': LARGE,
      'css/parts/x.png': `${LARGE}2`,
      'src/y.png': `${LARGE}3`,
      'css/parts/node_modules/pkg/z.png': `${LARGE}4`,
    },
    { aliases: { '@': 'src' } },
  )
  const inPackage = '@/css/parts/node_modules/pkg/z.png'
  assert.deepEqual(urlsOf(css.replace('"url(no.png)"', '')), [
    '@/css/parts/x.png',
    '@/css/x.png?v=1#top',
    '@/src/y.png',
    inPackage,
    inPackage,
    '@/src/y.png',
    '@/css/x.png',
  ])
})

test('the strings of image-set() are URLs, but for that of type()', async () => {
  const css = await cssOf(
    {
      'main.css': 'a { background: image-set("a.png" 1x type("image/png"), url(b.png) 2x) }',
      'a.png': LARGE,
      'b.png': `${LARGE}2`,
    },
    { target: 'chrome120' },
  )
  assert.equal(css, 'a{background:image-set("@/a.png" 1x type("image/png"),"@/b.png" 2x)}')
})

test('small files are inlined unless a fragment is used', async () => {
  const css = await cssOf({
    'main.css': 'a { background: url(a.png), url(s.svg#icon) }',
    'a.png': 'png',
    's.svg': '<svg/>',
  })
  assert.deepEqual(urlsOf(css), ['data:image/png;base64,cG5n', '@/s.svg#icon'])
})

test('what is no source file is left as it is', async () => {
  const urls = [
    '/missing.png',
    '/',
    '#mask',
    'https://example.test/a.png',
    '//example.test/a.png',
    'fonts/a.woff2',
    '/fonts/b.woff2',
    'data:image/png;base64,AA==',
    '/logo.png',
  ]
  const { css, warnings } = await compileFirst(
    {
      'main.css': '@import "parts/a.css";',
      'parts/a.css': `a { background: ${urls.map((url) => `url(${url})`)} }`,
      'fonts/b.woff2': LARGE,
      'public/logo.png': LARGE,
      'index.js': '',
    },
    { external: ['fonts/*', '/fonts/*'], publicDir: 'public' },
  )
  assert.deepEqual(urlsOf(css), urls)
  assert.deepEqual(warnings, [])
})

test('a file of publicDir is found under base', async () => {
  const files = {
    'main.css': '@import "/p.css"; a { background: url(/a%20b.png?v=1) }',
    'public/a b.png': '',
    'public/p.css': '',
  }
  const css = await cssOf(files, { publicDir: 'public', base: '/static/' })
  assert.equal(css, '@import "/static/p.css";a{background:url(/static/a%20b.png?v=1)}')
})

test('names with spaces, brackets, #, % and accents are found', async () => {
  const written = [
    '"a b.png"',
    'a%20b.png',
    String.raw`c\(1\).png`,
    'd%231.png',
    '"d#1.png"',
    '100%.png',
    'é.png',
    '%C3%A9.png',
  ]
  const names = ['a b.png', 'c(1).png', 'd#1.png', '100%.png', 'é.png']
  const { assets } = await compileFirst({
    'main.css': '@import "50%25 é%23/a.css";',
    '50% é#/a.css': `a { background: ${written.map((url) => `url(${url})`)} }`,
    ...Object.fromEntries(names.map((name) => [`50% é#/${name}`, LARGE + name])),
  })
  assert.deepEqual(assets.sort(), names.sort())
})

test('a URL in a custom property goes through a registered one only where it is relative', async () => {
  const files = { 'main.css': ':root { --hero: url(a.png) }', 'a.png': LARGE }
  assert.equal(await cssOf(files, { base: '/static/' }), ':root{--hero:url("@/a.png")}')
  assert.match(
    await cssOf(files),
    /^:root\{(--[\w-]+):url\("@\/a\.png"\);--hero:var\(\1\)\}@property \1\{syntax:"<url>/,
  )
})

test('a missing asset is named as it was written, though the importer has such a file', async () => {
  const errors = await errorsOf({
    'main.css': '@import "parts/a.css";\nb { background: url(gone.png) }',
    'parts/a.css': 'a {\n  top: 0;\n  background: url(./logo.png);\n}',
    'logo.png': '',
  })
  assert.deepEqual(
    errors.map(({ at }) => at),
    ['main.css:2', 'parts/a.css:3'],
  )
  assert.match(errors[1].message, /"\.\/logo\.png"/)
})

test('a missing asset of a package is a warning', async () => {
  const { warnings } = await compileFirst({
    'main.css': '@import "old/a.css";',
    'node_modules/old/a.css': 'a { background: url(gone.gif) }',
  })
  assert.deepEqual(
    warnings.map(({ at }) => at),
    ['node_modules/old/a.css:1'],
  )
})
