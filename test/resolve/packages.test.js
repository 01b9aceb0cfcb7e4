import assert from 'node:assert/strict'
import { test } from 'node:test'
import { importProjectPackage } from '../../lib/src/resolve/project-package.js'
import { EMPTY_MODULE, MISSING_MODULE } from '../../lib/src/resolve/resolution.js'
import { diagnosticsFrom, placeOf } from '../support/diagnostics.js'
import { empty, resolving } from './setup.js'

function inPackage(name, manifest, ...files) {
  const folder = `node_modules/${name}`
  return { [`${folder}/package.json`]: manifest, ...empty(...files.map((file) => `${folder}/${file}`)) }
}

test('`exports` follows conditions, patterns and exclusions', async () => {
  const exports = {
    '.': {
      node: './node.js',
      custom: './custom.js',
      production: { import: './esm.js', require: './cjs.js' },
    },
    './parts/*': './dist/*.js',
    './parts/private/*': null,
    './component': { svelte: './C.svelte' },
  }
  const files = inPackage(
    '@s/p',
    { exports },
    'node.js',
    'custom.js',
    'esm.js',
    'cjs.js',
    'dist/a.js',
    'dist/private/b.js',
    'C.svelte',
  )
  const { find } = await resolving(files)
  assert.equal(find('@s/p'), 'node_modules/@s/p/esm.js')
  assert.equal(find('@s/p', undefined, 'require'), 'node_modules/@s/p/cjs.js')
  assert.equal(find('@s/p/parts/a?raw'), 'node_modules/@s/p/dist/a.js?raw')
  assert.equal(find('@s/p/component'), 'node_modules/@s/p/C.svelte')
  assert.equal(find('@s/p/parts/private/b'), undefined)
  assert.equal(find('@s/p/esm.js'), undefined)
  assert.equal(
    (await resolving(files, { conditions: ['custom'] })).find('@s/p'),
    'node_modules/@s/p/custom.js',
  )
  assert.equal((await resolving(files, { mode: 'development' })).find('@s/p'), undefined)
})

const MAPS = {
  name: 'app',
  exports: { './self': './src/self.js' },
  imports: {
    '#lib/*': './src/lib/*',
    '#env': { browser: './src/browser.js', default: './src/node.js' },
    '#dep': 'dep',
  },
}

for (const [encoding, manifest] of Object.entries({
  'UTF-8': MAPS,
  'UTF-8 with a mark': `\ufeff${JSON.stringify(MAPS)}`,
  'UTF-16': Buffer.from(`\ufeff${JSON.stringify(MAPS)}`, 'utf16le'),
})) {
  test(`\`imports\` and self-reference work from a package.json in ${encoding}`, async () => {
    const { find, resolver, project } = await resolving({
      'package.json': manifest,
      ...empty('src/self.ts', 'src/lib/a.ts', 'src/browser.js', 'src/node.js'),
      ...inPackage('dep', { exports: './main.js' }, 'main.js'),
    })
    assert.equal(find('app/self'), 'src/self.ts')
    assert.equal(find('#lib/a'), 'src/lib/a.ts')
    assert.equal(find('#lib/a.js'), 'src/lib/a.ts')
    assert.equal(find('#env'), 'src/browser.js')
    assert.equal(find('#dep'), 'node_modules/dep/main.js')
    assert.equal(find('dep'), 'node_modules/dep/main.js')
    assert.equal(resolver.resolve('#lib', project.path('src/self.ts'), 'folder').id, project.path('src/lib'))
  })
}

test('main fields: browser, then module, and main for `require`', async () => {
  const { find } = await resolving({
    ...inPackage('all', { main: 'm.js', module: 'e.js', browser: 'b.js' }, 'm.js', 'e.js', 'b.js'),
    ...inPackage('dual', { main: 'm', module: 'esm' }, 'm.js', 'esm/index.js', 'sub/deep.js'),
    ...inPackage('stale', { module: 'gone.js', main: '' }, 'index.js'),
    ...inPackage('umd', { module: 'e.js', browser: 'b.js' }, 'e.js'),
    'node_modules/umd/b.js': 'typeof exports == "object" ? 1 : typeof define == "function" && define.amd',
  })
  assert.equal(find('all'), 'node_modules/all/b.js')
  assert.equal(find('dual'), 'node_modules/dual/esm/index.js')
  assert.equal(find('dual', undefined, 'require'), 'node_modules/dual/m.js')
  assert.equal(find('dual/sub/deep'), 'node_modules/dual/sub/deep.js')
  assert.equal(find('stale'), 'node_modules/stale/index.js')
  assert.equal(find('umd'), 'node_modules/umd/e.js')
  assert.equal(find('umd', undefined, 'require'), 'node_modules/umd/b.js')
})

test('the `browser` map replaces files and packages, or empties them', async () => {
  const browser = { './main.js': './web.js', './lib/tty': false, fs: false, http: 'shim', os: './web.js' }
  const { find, resolve } = await resolving({
    ...inPackage('p', { name: 'p', main: 'main.js', browser }, 'main.js', 'web.js', 'lib/tty.js'),
    ...inPackage('shim', {}, 'index.js'),
  })
  const from = 'node_modules/p/web.js'
  assert.equal(find('p'), 'node_modules/p/web.js')
  assert.equal(find('http', from), 'node_modules/shim/index.js')
  assert.equal(find('os', from), 'node_modules/p/web.js')
  assert.deepEqual(resolve('fs', from), { id: `${EMPTY_MODULE}fs` })
  assert.deepEqual(resolve('./lib/tty.js', from), { id: `${EMPTY_MODULE}p/lib/tty` })
  assert.equal(find('constructor', from), undefined)
})

test('a Node built-in fails in the app, and is empty with a warning in a package', async () => {
  const { find, resolve, explain } = await resolving(inPackage('buffer', {}, 'index.js'))
  assert.equal(find('node:fs'), undefined)
  assert.match(explain('fs/promises'), /^node-builtin/)
  assert.equal(find('buffer'), 'node_modules/buffer/index.js')
  const { id, warning } = resolve('node:fs', 'node_modules/buffer/index.js')
  assert.equal(id, `${EMPTY_MODULE}fs`)
  assert.equal(warning.code, 'node-builtin')
})

test('`sideEffects` is a boolean or globs, and holds past a stub package.json', async () => {
  const { resolve, resolver, project } = await resolving({
    ...inPackage('pure', { name: 'pure', sideEffects: false }, 'index.js', 'esm/a.js'),
    'node_modules/pure/esm/package.json': { type: 'module' },
    ...inPackage(
      'some',
      { sideEffects: ['*.css', './setup/**', 'lib/{a,b}.js'] },
      'index.js',
      'x/y.css',
      'setup/x/z.js',
      'lib/b.js',
    ),
    ...inPackage('plain', {}, 'index.js'),
  })
  const pure = ['pure', 'pure/esm/a', 'some', 'some/x/y.css', 'some/setup/x/z', 'some/lib/b', 'plain'].filter(
    (specifier) => resolve(specifier).sideEffects === false,
  )
  assert.deepEqual(pure, ['pure', 'pure/esm/a', 'some'])
  const followsNode = [
    'node_modules/pure/esm/a.js',
    'node_modules/pure/index.js',
    'src/a.mts',
    'src/a.js',
  ].map((file) => resolver.followsNodeInterop(project.path(file)))
  assert.deepEqual(followsNode, [true, false, true, false])
})

test('a pnpm layout gives each package its own dependencies', async () => {
  const store = 'node_modules/.pnpm'
  const { find } = await resolving(
    {
      ...inPackage('.pnpm/a@1/node_modules/a', { exports: './a.js' }, 'a.js'),
      ...inPackage('.pnpm/b@2/node_modules/b', {}, 'index.js'),
    },
    {},
    {
      'node_modules/a': '.pnpm/a@1/node_modules/a',
      [`${store}/a@1/node_modules/b`]: '../../b@2/node_modules/b',
    },
  )
  assert.equal(find('a'), `${store}/a@1/node_modules/a/a.js`)
  assert.equal(find('b', find('a')), `${store}/b@2/node_modules/b/index.js`)
  assert.equal(find('b'), undefined)
})

test('`resolveDirs` and NODE_PATH hold packages with or without a package.json', async (t) => {
  const files = {
    'deps/phoenix/package.json': { exports: { import: './priv/phoenix.mjs' } },
    ...empty(
      'deps/phoenix/priv/phoenix.mjs',
      '_build/colocated/app/index.js',
      'assets/node_modules/chart/index.js',
    ),
  }
  const first = await resolving(files, { root: 'assets', resolveDirs: ['deps', '_build', 'missing'] })
  assert.equal(first.find('phoenix'), 'deps/phoenix/priv/phoenix.mjs')
  assert.equal(first.find('colocated/app'), '_build/colocated/app/index.js')
  assert.equal(first.find('chart', '_build/colocated/app/index.js'), 'assets/node_modules/chart/index.js')

  const before = process.env.NODE_PATH ?? ''
  t.after(() => (process.env.NODE_PATH = before))
  process.env.NODE_PATH = first.project.path('deps')
  assert.equal((await resolving({})).find('phoenix'), first.project.path('deps/phoenix/priv/phoenix.mjs'))
})

test('a broken package.json is shown with its line and column', async () => {
  const { find } = await resolving(inPackage('bad', '{\n  "main": "a.js",\n  "type" "module"\n}', 'a.js'))
  const [diagnostic] = await diagnosticsFrom(() => find('bad'))
  assert.equal(diagnostic.message, 'package.json is not valid JSON: colon expected')
  assert.equal(placeOf(diagnostic), 'package.json:3:10 "module"')
})

test("the project's own package is loaded as Node would, or the command that adds it is given", async () => {
  const { config } = await resolving({
    'package.json': { devDependencies: { less: '*' } },
    ...inPackage('compiler', { exports: { browser: './browser.js', require: './node.js' } }, 'browser.js'),
    'node_modules/compiler/node.js': 'module.exports = Object.assign({}, { version: 3 })',
  })
  assert.equal((await importProjectPackage(config, 'compiler')).version, 3)
  const advice = async (name) =>
    (await diagnosticsFrom(() => importProjectPackage(config, name)))[0].notes.join()
  assert.match(await advice('vue/compiler-sfc'), /`volt add vue`/)
  assert.match(await advice('less'), /`volt install`/)
})

test('the `browser` map holds for files that were not published', async () => {
  const browser = { './native.js': './web.js', './tty.js': false }
  const { find, resolve } = await resolving(inPackage('p', { name: 'p', browser }, 'web.js'))
  const from = 'node_modules/p/web.js'
  assert.equal(find('./native', from), from)
  assert.deepEqual(resolve('./tty.js', from), { id: `${EMPTY_MODULE}p/tty` })
  assert.equal(find('./other.js', from), undefined)
})

test('an optional peer that is not installed does not stop the build', async () => {
  const peerDependenciesMeta = { absent: { optional: true }, present: { optional: true }, needed: {} }
  const { find, resolve } = await resolving({
    ...inPackage('p', { name: 'p', peerDependenciesMeta }, 'index.js'),
    ...inPackage('present', {}, 'index.js'),
  })
  const from = 'node_modules/p/index.js'
  assert.equal(resolve('absent', from).warning.code, 'missing-peer')
  assert.deepEqual(resolve('absent/a', from, 'require'), { id: `${MISSING_MODULE}absent/a` })
  assert.deepEqual(resolve('absent', from, 'dynamic'), { id: `${MISSING_MODULE}absent` })
  assert.equal(find('present/typo', from), undefined)
  assert.equal(find('needed', from), undefined)
  assert.equal(find('absent'), undefined)
})

test('Moment and its locales are one copy, however they are asked for', async () => {
  const fields = { main: 'moment.js', 'jsnext:main': 'dist/moment.js' }
  const { find } = await resolving(
    inPackage('moment', fields, 'moment.js', 'locale/de.js', 'dist/moment.js', 'dist/locale/de.js'),
  )
  assert.equal(find('moment'), find('moment', undefined, 'require'))
  assert.equal(find('moment/dist/locale/de'), 'node_modules/moment/locale/de.js')
})

test('an importer whose path a plugin joined by hand finds its packages', async () => {
  const { resolver, project } = await resolving({
    ...inPackage('p', {}, 'src/a.js', 'node_modules/q/index.js'),
  })
  const wanted = resolver.resolve('q', project.path('node_modules/p/src/a.js')).id
  for (const rest of ['//src/a.js?x', '/src/../src/a.js'])
    assert.equal(resolver.resolve('q', project.path('node_modules/p') + rest).id, wanted)
})
