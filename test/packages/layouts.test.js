// Packages and projects as people have them. Each build's output is run on Node.
import assert from 'node:assert/strict'
import { mkdirSync, readdirSync, symlinkSync } from 'node:fs'
import { dirname } from 'node:path'
import { test } from 'node:test'
import { originalPositionFor, sourceContentFor, TraceMap } from '@jridgewell/trace-mapping'
import { createProject } from '../support/project.js'

const json = JSON.stringify
const VOLT = { 'volt.config.js': `export default { entry: 'main.js', hash: false }` }
const viteConfig = (more = '') =>
  `export default { ${more} build: { rollupOptions: { input: 'main.js', output: { entryFileNames: 'main.js' } } } }`

function packageOf(folder, fields, files) {
  const manifest = { name: folder.split(/node_modules\/|packages\//).at(-1), version: '1.0.0', ...fields }
  const entries = Object.entries({ 'package.json': json(manifest), ...files })
  return Object.fromEntries(entries.map(([file, text]) => [`${folder}/${file}`, text]))
}

const open = (files) =>
  createProject({ 'package.json': json({ type: 'module' }), ...files }, { isolated: true })

async function buildAndRun(project, { folder = '.', env } = {}) {
  const build = await project.volt(['build'], { cwd: project.path(folder), env })
  assert.equal(build.code, 0, build.stderr)
  const run = await project.node([`${folder}/dist/main.js`])
  assert.equal(run.code, 0, run.stderr)
  return { printed: run.stdout.trim(), warnings: build.stderr }
}

test('a browser map replaces files that the package does not ship', async () => {
  const browser = { './store.js': './web.js', './server.js': './web.js', './disk.js': false }
  const project = open({
    ...VOLT,
    ...packageOf('node_modules/dual', { main: 'server.js', browser }, { 'web.js': `export default 'web'` }),
    'main.js': `import a from 'dual/store'; import b from 'dual'; import c from 'dual/disk.js'; console.log(a, b, c)`,
  })
  assert.equal((await buildAndRun(project)).printed, 'web web {}')
})

test('require and import share a package whose two builds look alike', async () => {
  const fields = { main: 'main.js', module: 'module.js' }
  const project = open({
    ...VOLT,
    ...packageOf('node_modules/state', fields, {
      'main.js': 'exports.store = {}',
      'module.js': '// It has no export default.\nexport const store = {}',
    }),
    ...packageOf('node_modules/call', fields, {
      'main.js': `module.exports = () => 'called'`,
      'module.js': `const call = () => 'called'; export { call as default }`,
    }),
    'old.cjs': `module.exports = [require('state').store, require('call')()]`,
    'main.js': `import { store } from 'state'; import old from './old.cjs'; console.log(store === old[0], old[1])`,
  })
  assert.equal((await buildAndRun(project)).printed, 'true called')
})

test('an ES module in the browser field is taken though it holds a UMD wrapper', async () => {
  const project = open({
    ...VOLT,
    ...packageOf(
      'node_modules/both',
      { browser: 'browser.js', module: 'node.js' },
      {
        'browser.js': `export const isAmd = () => typeof define && define.amd && typeof exports; export default 'browser'`,
        'node.js': `export default 'node'`,
      },
    ),
    'main.js': `import both from 'both'; console.log(both)`,
  })
  assert.equal((await buildAndRun(project)).printed, 'browser')
})

test('a linked package gets the framework of the app, and a second copy is warned of', async () => {
  const react = (folder, version) =>
    packageOf(`${folder}/node_modules/react`, { version }, { 'index.js': `exports.version = '${version}'` })
  const user = { 'index.js': `export { version } from 'react'` }
  const project = open({
    'web/volt.config.js': VOLT['volt.config.js'],
    ...react('web', '19.0.0'),
    ...react('packages/ui', '18.0.0'),
    ...packageOf('packages/ui', {}, user),
    'web/main.js': `import * as a from 'react'; import * as b from 'ui'; console.log(a.version, b.version)`,
  })
  symlinkSync(project.path('packages/ui'), project.path('web/node_modules/ui'))
  assert.deepEqual(await buildAndRun(project, { folder: 'web' }), { printed: '19.0.0 19.0.0', warnings: '' })

  project.write({
    ...packageOf('web/node_modules/widget', { dependencies: { react: '16' } }, user),
    ...react('web/node_modules/widget', '16.0.0'),
    'web/main.js': project.read('web/main.js').replace(`'ui'`, `'widget'`),
  })
  const { printed, warnings } = await buildAndRun(project, { folder: 'web' })
  assert.equal(printed, '19.0.0 16.0.0')
  assert.match(
    warnings,
    /16\.0\.0 in node_modules\/widget\/node_modules\/react and 19\.0\.0 in node_modules\/react/,
  )

  project.write({
    'web/volt.config.js': `export default { entry: 'main.js', hash: false, dedupe: ['react'] }`,
  })
  assert.deepEqual(await buildAndRun(project, { folder: 'web' }), { printed: '19.0.0 19.0.0', warnings: '' })
})

test('a broken tsconfig among the references matters only to the files beside it', async () => {
  const project = open({
    'tsconfig.json': json({ files: [], references: [{ path: './api' }, { path: './web' }] }),
    'api/tsconfig.json': json({ extends: '@acme/not-installed' }),
    'web/tsconfig.json': json({
      references: [{ path: '../api' }, { path: './broken.json' }],
      files: ['a.ts'],
    }),
    'web/broken.json': '{ nonsense',
    'web/a.ts': 'export default 3 as number',
    ...VOLT,
    'main.js': `import a from './web/a.ts'; console.log(a)`,
  })
  assert.equal((await buildAndRun(project)).printed, '3')
  project.write({ 'web/a.ts': `export { default } from './b.ts'`, 'web/b.ts': 'export default 4' })
  assert.match((await project.volt(['build'])).stderr, /error\[bad-tsconfig\][^]*broken\.json/)
})

test("a Vite project gets its Vite's rules", async () => {
  const flagged = `exports.__esModule = true; exports.default = 'inner'`
  const project = open({
    'vite.config.js': viteConfig(
      `resolve: { extensions: ['.js', '.ts', '.es6'], alias: { '@(a)/b': '/parts' } },`,
    ),
    ...packageOf('node_modules/flagged', {}, { 'index.js': flagged }),
    'fields.ts': 'class A { unset!: number; set = 1 }; export default Object.keys(new A())',
    'word.es6': `globalThis.word = 'es6'`,
    'other.txt': `export default 'txt'`,
    'parts/one.js': '',
    'report.lazy.js': 'export default 1',
    'main.js': `import flagged from 'flagged'; import fields from './fields'; import './word'; import other from './other.txt?x'
      if (globalThis.isServer) import('node:fs'), import('./report.lazy.js').then(console.log)
      console.log(typeof flagged, fields.join(), word, typeof other, Object.keys(import.meta.glob('@(a)/b/*.js')).join())`,
  })
  for (const [vite, type] of [
    ['^7.1.0', 'string'],
    ['^8.0.0', 'object'],
  ]) {
    project.write({ 'package.json': json({ type: 'module', devDependencies: { vite } }) })
    const { printed, warnings } = await buildAndRun(project)
    assert.equal(printed, `${type} set es6 string /parts/one.js`)
    assert.match(warnings, /warning\[node-builtin\]: The app imports Node's "fs"/)
  }
  assert.match(readdirSync(project.path('dist/assets')).join(), /report\.lazy-\w+\.js/)
})

test('without hashes, only entries and their stylesheets have plain names', async () => {
  const project = open({
    'volt.config.js': `export default { entry: 'main.js', hash: false, sourcemap: false, inlineLimit: 0 }`,
    'shared.js': 'export const word = String(Math.random())',
    'lazy.js': `import './lazy.css'; export { word } from './shared.js'`,
    'lazy.css': 'a { color: red }',
    'main.css': 'b { background: url(dot.png) }',
    'dot.png': 'dot',
    'main.js': `import './main.css'; import { word } from './shared.js'; globalThis.all = [word, () => import('./lazy.js')]`,
  })
  await buildAndRun(project)
  const names = readdirSync(project.path('dist')).map((name) => name.replace(/-[\da-f]{8}\./, '-HASH.'))
  assert.deepEqual(names.sort(), [
    'dot-HASH.png',
    'main-lazy-HASH.css',
    'main-lazy-HASH.js',
    'main-shared-HASH.js',
    'main.css',
    'main.js',
    'manifest.json',
  ])
})

test("maps lead on through a package's own, but never to a file outside the package", async () => {
  const compiled = (name) =>
    `export function ${name}() {\n  return '${name} text'\n}\n//# sourceMappingURL=${name}.map\n`
  // The second line comes from the fifth.
  const map = (source) => json({ version: 3, sources: [source], names: [], mappings: 'AAAA;AAIA' })
  const project = open({
    ...VOLT,
    'secret.js': 'SECRET',
    ...packageOf(
      'node_modules/built',
      {},
      {
        'lib/good.js': compiled('good'),
        'lib/good.map': map('../src/good.ts'),
        'src/good.ts': 'FIRST',
        'lib/nosy.js': compiled('nosy'),
        'lib/nosy.map': map('../../../secret.js'),
        'lib/lost.js': compiled('lost'),
      },
    ),
    'main.js': `import { good } from 'built/lib/good'; import { nosy } from 'built/lib/nosy'; import { lost } from 'built/lib/lost'
      globalThis.all = [good, nosy, lost]`,
  })
  async function origins() {
    await buildAndRun(project)
    const traced = new TraceMap(project.json('dist/main.js.map'))
    return ['good', 'nosy', 'lost'].map((name) => {
      const column = project.read('dist/main.js').indexOf(`${name} text`)
      const { source, line } = originalPositionFor(traced, { line: 1, column })
      return `${source.replace('../node_modules/built/', '')}:${line} ${sourceContentFor(traced, source).slice(0, 6)}`
    })
  }
  assert.deepEqual(await origins(), ['src/good.ts:5 FIRST', 'lib/nosy.js:2 export', 'lib/lost.js:2 export'])
  project.write({ 'node_modules/built/src/good.ts': 'SECOND' })
  assert.equal((await origins())[0], 'src/good.ts:5 SECOND')
})

test('what a plugin makes of data is a script only if it parses as a module', async () => {
  const project = open({
    'volt.config.js': `export default { entry: 'main.js', hash: false, loaders: { '.sample': 'text' }, plugins: [{
      name: 'edit', enforce: 'pre',
      transform(code, id) {
        if (id.endsWith('made.json')) return 'export function made() { return ' + code + ' }'
        if (id.endsWith('old.json')) return 'module.exports = ' + code
        return id.endsWith('.js') ? null : code.replace('OLD', 'NEW')
      } }] }`,
    'a.css': '/*\nexport default OLD\n*/\na { content: "OLD; export { a }" }',
    'a.sample': 'export default OLD',
    'made.json': '1',
    'old.json': '2',
    'main.js': `import './a.css'; import text from './a.sample'; import { made } from './made.json'; import old from './old.json'
      console.log(text, made(), old)`,
  })
  assert.equal((await buildAndRun(project)).printed, 'export default NEW 1 2')
  assert.match(project.read('dist/main.css'), /content:"OLD; export \{ a \}"/)
})

for (const [way, imports, value, cacheable] of [
  ['a computed name', '', `process.env['FLA' + 'VOUR']`, 'true'],
  ['destructuring', 'const { FLAVOUR } = process.env', 'FLAVOUR', 'true'],
  ['a package', `import { flavour } from 'options'`, 'flavour', 'true'],
  ['its own list', `import { flavour } from 'options'`, 'flavour', `{ env: ['FLAVOUR'] }`],
]) {
  test(`a cacheable plugin runs again when a variable changes that it reads through ${way}`, async () => {
    const project = open({
      ...packageOf('node_modules/options', {}, { 'index.js': 'exports.flavour = process.env.FLAVOUR' }),
      'volt.config.js': `${imports}
        export default { entry: 'main.js', hash: false, plugins: [{ name: 'flavour', cacheable: ${cacheable},
          transform: (code) => (console.error('RAN'), code.replace('TASTE', ${value})) }] }`,
      'main.js': `console.log('TASTE')`,
    })
    for (const FLAVOUR of ['mint', 'lime'])
      assert.equal((await buildAndRun(project, { env: { FLAVOUR } })).printed, FLAVOUR)
    const { warnings } = await buildAndRun(project, { env: { FLAVOUR: 'lime', UNRELATED: '1' } })
    assert.equal(warnings.includes('RAN'), way === 'a computed name' || way === 'a package')
  })
}

test('the package commands end at once in a folder with no package.json', async () => {
  const project = createProject({}, { isolated: true })
  mkdirSync(dirname(project.path('.git/HEAD')))
  for (const args of [['install'], ['why', 'vue']]) {
    const { code, stderr } = await project.volt(args)
    assert.deepEqual([code, /There is no package\.json/.test(stderr)], [1, true], stderr)
  }
})

test("a config of any name is Vite's if its defineConfig is", async () => {
  const project = open({
    'config/prod.js': `import { defineConfig } from 'vite'\n${viteConfig().replace(/\{.*/, 'defineConfig($&)')}`,
    'main.js': `console.log('built')`,
  })
  const { code, stderr } = await project.volt(['build', '--config', 'config/prod.js'])
  assert.equal(code, 0, stderr)
  assert.equal((await project.node(['dist/main.js'])).stdout, 'built\n')
})
