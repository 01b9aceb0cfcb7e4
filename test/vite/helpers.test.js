import assert from 'node:assert/strict'
import { test } from 'node:test'
import { applyHtmlResult } from '../../lib/src/vite/index-html.js'
import { providedModules } from '../../lib/src/vite/provide-vite.js'
import { createProject } from '../support/project.js'

const { vite } = await providedModules()

test('mergeConfig joins objects and lists, puts later aliases first, and changes neither argument', () => {
  const base = {
    a: { b: 1, list: [1] },
    keep: 1,
    resolve: { alias: { x: '1' } },
    build: { rollupOptions: { input: 'a' } },
  }
  const copy = structuredClone(base)
  const merged = vite.mergeConfig(base, {
    a: { c: 2, list: 2 },
    keep: undefined,
    resolve: { alias: [{ find: 'y', replacement: '2' }] },
    build: { rolldownOptions: { external: ['e'] } },
  })
  assert.deepEqual([merged.a, merged.keep], [{ b: 1, c: 2, list: [1, 2] }, 1])
  assert.deepEqual(
    merged.resolve.alias.map(({ find }) => find),
    ['y', 'x'],
  )
  assert.deepEqual(merged.build.rollupOptions, { input: 'a', external: ['e'] })
  assert.deepEqual(base, copy)
  assert.throws(() => vite.mergeConfig(() => ({}), {}), /function/)
})

test('createFilter takes globs and regular expressions', () => {
  const filter = vite.createFilter(['src/**/*.md', '../shared/*.md', /\.txt$/g], '**/draft.md', {
    resolve: '/app (1)/web',
  })
  const passing = ['/app (1)/web/src/a/b.md', '/app (1)/shared/a.md', '/a.txt', '/b.txt']
  const failing = ['/app (1)/web/a.md', '/app (1)/web/src/draft.md', '\0a.txt', undefined]
  assert.deepEqual([...passing, ...failing].filter(filter), passing)
  assert.equal(vite.createFilter()('/any'), true)
})

test('loadEnv, normalizePath, isCSSRequest and searchForWorkspaceRoot', () => {
  const project = createProject({
    '.env.test': 'VITE_A=1\nOTHER=2',
    'package.json': '{ "workspaces": [] }',
    'web/package.json': '{}',
  })
  assert.deepEqual(vite.loadEnv('test', project.dir), { VITE_A: '1' })
  assert.equal(vite.loadEnv('test', project.dir, '').OTHER, '2')
  assert.equal(vite.normalizePath('/a/b/../c'), '/a/c')
  assert.deepEqual(['a.scss?inline', 'a.css.js'].map(vite.isCSSRequest), [true, false])
  assert.equal(vite.searchForWorkspaceRoot(project.path('web')), project.dir)
})

test('parseAst and the two transforms', async () => {
  assert.equal(vite.parseAst('export default 1').body[0].type, 'ExportDefaultDeclaration')
  assert.throws(() => vite.parseAst('let = = 1'))
  const classic = await vite.transformWithEsbuild('const a: B = <i />', 'a.svg?x', {
    loader: 'tsx',
    jsx: 'transform',
    jsxFactory: 'h',
  })
  assert.match(classic.code, /const a = .*h\("i", null\)/)
  assert.ok(classic.map.mappings)
  assert.match((await vite.transformWithOxc('<i />', 'a.jsx')).code, /react\/jsx-runtime/)
  await assert.rejects(vite.transformWithOxc('<i', 'a.jsx'), /a\.jsx/)
})

test('an export that Volt lacks says so when it is called', () => {
  assert.throws(() => vite.createBuilder(), /createBuilder\(\) from "vite", which Volt does not have/)
})

test('tags go to their places, with attributes escaped', async () => {
  const page = '<!-- <head> --><html><head><title>a</title></head><body class="b"><p></p></body></html>'
  const html = await applyHtmlResult(page, [
    { tag: 'meta', attrs: { content: '"$&<', n: 1, on: true, off: false } },
    { tag: 'style', children: 'a>b{}', injectTo: 'head' },
    { tag: 'div', children: [{ tag: 'i' }], injectTo: 'body-prepend' },
    { tag: 'script', injectTo: 'body' },
  ])
  assert.equal(
    html.replace(/\n */g, ''),
    '<!-- <head> --><html><head><meta content="&quot;$&amp;&lt;" n="1" on><title>a</title><style>a>b{}</style></head>' +
      '<body class="b"><div><i></i></div><p></p><script></script></body></html>',
  )
})

test('tags are added to a page that leaves out head and body', async () => {
  const html = await applyHtmlResult('', {
    html: '<!doctype html><header></header>',
    tags: [
      { tag: 'b', injectTo: 'body' },
      { tag: 'link', injectTo: 'head' },
    ],
  })
  assert.equal(html.replace(/\n */g, ''), '<!doctype html><link><header></header><b></b>')
  await assert.rejects(applyHtmlResult('', 5), /returned a number/)
})

test('a tag that an attribute, a style or a title only mentions is no place for tags', async () => {
  const page = `<head><%= a %><title></head></title><style>/* </head> */</style></head><body><p title="</body>"></p></body>`
  const html = await applyHtmlResult(page, [
    { tag: 'link', injectTo: 'head' },
    { tag: 'b', injectTo: 'body' },
  ])
  assert.equal(html.replace(/\n */g, ''), page.replace('</style>', '$&<link>').replace('</p>', '$&<b></b>'))
})
