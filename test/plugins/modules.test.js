import assert from 'node:assert/strict'
import { test } from 'node:test'
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import { buildFiles } from '../support/builds.js'
import { inTest, withVariables } from '../support/in-volt.js'
import { openModules } from '../support/modules.js'
import { failureOf } from '../support/pipeline.js'
import { createProject } from '../support/project.js'

function originOf({ code, map }, text) {
  const before = code.slice(0, code.indexOf(text)).split('\n')
  const found = originalPositionFor(new TraceMap(map), { line: before.length, column: before.at(-1).length })
  return `${found.source?.split('/').at(-1)}:${found.line}:${found.column}`
}

function prepending(text) {
  function transform(code) {
    const { default: MagicString } = require('magic-string')
    const edit = new MagicString(code).prepend(text)
    return { code: edit.toString(), map: edit.generateMap({ hires: true }) }
  }
  return withVariables({ text }, { name: 'prepend', transform })
}

test("hooks run by `enforce`, with a hook's own `order` on top", async () => {
  const tag = (name, enforce, order) => ({
    name,
    enforce,
    transform: { order, handler: withVariables({ name }, (code) => `${code} ${name}`) },
  })
  const plugins = [
    tag('last', 'pre', 'post'),
    tag('post', 'post'),
    tag('a'),
    tag('b'),
    tag('pre', 'pre'),
    tag('first', 'post', 'pre'),
  ]
  const { load } = openModules({ 'a.js': '//' }, { plugins })
  assert.equal((await load('a.js')).code, '// first pre a b post last')
})

test('filters take globs, regular expressions, substrings and loaders', async () => {
  const files = { 'src/a.js': 'one', 'src/b.js': 'two', 'src/c.ts': 'one', 'd.js': 'one' }
  const cases = [
    [{ id: 'src/*.js' }, 'a b'],
    [{ id: './src/*.{js,ts}', code: 'one' }, 'a c'],
    [{ id: '**/d.js' }, 'd'],
    [{ id: '../*/d.js' }, 'd'],
    [{ id: /\.js$/g }, 'a b d'],
    [{ id: { include: [/src/], exclude: '**/b.js' } }, 'a c'],
    [{ code: { exclude: /one/ } }, 'b'],
    [{ loader: ['ts'] }, 'c'],
    [{ moduleType: { include: ['ts'] } }, 'c'],
  ]
  const seen = cases.map(() => [])
  const plugins = cases.map(([filter], at) => ({
    name: `filter-${at}`,
    enforce: 'pre',
    transform: { filter, handler: inTest((_, id) => void seen[at].push(id.at(-4))) },
  }))
  const { load } = openModules(files, { plugins })
  for (const file of Object.keys(files)) await load(file)
  assert.deepEqual(
    seen.map((names) => names.join(' ')),
    cases.map(([, names]) => names),
  )
})

test('the first loader comes from `loaders`, the extension or a `lang` query', async () => {
  const files = { 'a.MTS': '', 'b.cjs': '', 'c.js': '', 'd.x.js': '', 'e.txt': '', bin: '' }
  const { load } = openModules(files, { loaders: { '.js': 'jsx', '.x.js': 'ts' } })
  const expected = {
    'a.MTS': 'ts',
    'b.cjs': 'js',
    'c.js': 'jsx',
    'd.x.js': 'ts',
    'b.cjs?part&lang.tsx': 'tsx',
    bin: 'js',
  }
  for (const [file, loader] of Object.entries(expected)) assert.equal((await load(file)).loader, loader, file)
})

test('a file that nothing handles says how to handle it', async () => {
  const plugins = [{ name: 'passes', transform: () => null }]
  for (const inline of [{}, { plugins }]) {
    const { load, project } = openModules({ 'a.glsl': 'void main() {}' }, inline)
    const { code, file, notes } = await failureOf(load('a.glsl'))
    assert.deepEqual([code, file], ['no-loader', project.path('a.glsl')])
    assert.match(notes[0], /loaders: \{ '\.glsl': 'text' \}.*add a plugin/)
  }
})

test('a `transform` hook may take a binary file, but text in a wrong encoding is an error', async () => {
  const files = {
    'a.bin': Buffer.from([0xc3, 0xc3, 0, 0, 1]),
    'a.dsl': Buffer.from('caf\xe9 noir', 'latin1'),
  }
  const { load } = openModules(files, {
    plugins: [{ name: 'all', transform: () => 'export default 1' }],
  })
  assert.equal((await load('a.bin')).code, 'export default 1')
  assert.match((await failureOf(load('a.dsl'))).message, /UTF-8/)
})

test("`pre` hooks see TypeScript, and other users' hooks plain JavaScript", async () => {
  const seen = {}
  const spy = (name, enforce, filter) => ({
    name,
    enforce,
    transform: { filter, handler: inTest((code) => void (seen[name] = code)) },
  })
  const plugins = [
    spy('pre', 'pre'),
    spy('asks', undefined, { loader: ['ts'] }),
    spy('normal', undefined, { id: /a\.ts/ }),
  ]
  const source = 'export const a: number = 1'
  const { load } = openModules({ 'a.ts': source, 'b.ts': source }, { plugins })
  assert.equal((await load('a.ts')).loader, 'js')
  assert.deepEqual(seen, { pre: source, asks: source, normal: 'export const a = 1;\n' })
  const untouched = await load('b.ts')
  assert.deepEqual([untouched.loader, untouched.code], ['ts', source])
})

test('a hook may turn JSON or CSS into a module without naming the loader', async () => {
  const wrap = { name: 'wrap', enforce: 'pre', transform: (code) => `export default ${JSON.stringify(code)}` }
  const { load } = openModules({ 'a.json': '{ not json', 'a.css': 'a {}' }, { plugins: [wrap] })
  assert.equal((await load('a.json')).code, 'export default "{ not json"')
  const files = { 'index.js': "export { default } from './a.css'", 'a.css': 'a { top: 0 }' }
  const plugins = [{ ...wrap, transform: { filter: { id: /\.css$/ }, handler: wrap.transform } }]
  const { code, css } = await buildFiles(files, { entry: 'index.js', plugins })
  assert.deepEqual([code.includes('a { top: 0 }'), css], [true, ''])
})

test('maps chain through `load`, TypeScript and transforms', async () => {
  const loader = {
    name: 'loader',
    load: {
      filter: { id: /a\.ts$/ },
      handler: () => ({
        code: 'type A = 1\nexport const marker: A = 1',
        map: JSON.stringify({ version: 3, sources: ['a.dsl'], names: [], mappings: ';AAIA,aAAE' }),
      }),
    },
  }
  const unmoved = { name: 'unmoved', transform: (code) => ({ code: `${code}\n// end`, map: null }) }
  const { load } = openModules({}, { plugins: [loader, prepending('// a\n'), unmoved, prepending('  ')] })
  assert.equal(originOf(await load('a.ts'), 'marker'), 'a.dsl:5:2')
})

test('lines that a hook without a map leaves alone keep their places', async () => {
  const files = { 'a.js': 'first()\nmiddle()\n  last()\n' }
  const above = openModules(files, {
    plugins: [{ name: 'a', transform: (code) => `a()\nb()\n${code}\nc()` }],
  })
  assert.equal(originOf(await above.load('a.js'), 'last'), 'a.js:3:2')
  const within = openModules(files, {
    plugins: [{ name: 'b', transform: (code) => code.replace('middle()', 'x()\ny()') }],
  })
  const source = await within.load('a.js')
  assert.deepEqual(
    ['first', 'y()', 'last'].map((text) => originOf(source, text)),
    ['a.js:1:0', 'undefined:null:null', 'a.js:3:2'],
  )
})

test('plugins resolve after aliases and externals, and before the file system', async () => {
  const seen = []
  const answers = {
    'virtual:a': '\0virtual:a',
    cdn: false,
    lib: { id: 'https://example.com/lib.js', external: true },
  }
  const plugins = [
    { name: 'spy', resolveId: inTest((specifier) => (seen.push(specifier), answers[specifier])) },
  ]
  const { resolve, project } = openModules(
    { 'src/a.js': '' },
    { plugins, aliases: { '@': 'src' }, external: ['vue'] },
  )
  assert.equal((await resolve('@/a')).id, project.path('src/a.js'))
  assert.equal((await resolve('vue')).external, true)
  assert.deepEqual(seen, [project.path('src/a')])
  assert.equal((await resolve('virtual:a')).id, '\0virtual:a')
  assert.deepEqual(await resolve('cdn'), { id: 'cdn', external: true, meta: {} })
  assert.deepEqual(await resolve('lib'), { ...answers.lib, meta: {} })
})

test('two plugins that each ask `this.resolve` first do not go round in circles', async () => {
  const proxy = (name) =>
    withVariables(
      { name },
      {
        name,
        async resolve(specifier, importer, options) {
          const { id } = await this.resolve(specifier, importer, { custom: { from: name } })
          return `${id}?${name}:${options.custom?.from}`
        },
      },
    )
  const { resolve, project } = openModules({ 'a.js': '' }, { plugins: [proxy('one'), proxy('two')] })
  assert.equal((await resolve('./a')).id, project.path('a.js?two:one?one:undefined'))
})

test('`this.load` runs a module through the hooks once, and `meta` is shared', async () => {
  const transformed = []
  let info
  const plugin = {
    name: 'peek',
    async transform(code, id) {
      noteTransform(id.at(-4))
      if (code.includes('peek'))
        noteInfo(await this.load({ ...(await this.resolve('./b.js', id)), resolveDependencies: true }))
      return { meta: { peek: { length: code.length } } }
    },
  }
  const notes = {
    noteTransform: inTest((name) => transformed.push(name)),
    noteInfo: inTest((loaded) => (info = loaded)),
  }
  const files = { 'a.js': "import './b.js' // peek", 'b.js': "import './a.js'" }
  const project = createProject(files)
  await buildFiles(files, { entry: 'a.js', plugins: [withVariables(notes, plugin)] }, project)
  assert.deepEqual(transformed, ['a', 'b'])
  assert.deepEqual(
    [info.code, info.importedIds, info.meta],
    ["import './a.js'", [project.path('a.js')], { peek: { length: 15 } }],
  )
})
