import assert from 'node:assert/strict'
import { test } from 'node:test'
import { resolveConfig } from '../../lib/src/config/resolve-config.js'
import { diagnosticsFrom } from '../support/diagnostics.js'
import { createProject } from '../support/project.js'

const sources = [
  'index.html',
  'js/app.ts',
  'js/app.js',
  'js/types.d.ts',
  'css/app.css',
  'pages/a/index.ts',
  'pages/b/index.ts',
  'pages/[id].ts',
]
const project = createProject({
  ...Object.fromEntries(sources.map((file) => [file, ''])),
  '.env': 'VOLT_A=1\nAPP_B=2\nSECRET=3',
  '.env.debug': 'NODE_ENV=development',
})
const resolve = (user, command = 'build') => resolveConfig(user, { command, projectDir: project.dir })

function assertHas(config, expected) {
  assert.deepEqual(Object.fromEntries(Object.keys(expected).map((key) => [key, config[key]])), expected)
}

test('`true` means what it does to Vite', async () => {
  const config = await resolve({ manifest: true, server: { host: true, allowedHosts: true } })
  assert.equal(config.manifest, 'manifest.json')
  assertHas(config.server, { host: '0.0.0.0', allowedHosts: true })
})

test('the defaults, with a page and without one', async () => {
  assertHas(await resolve({}), {
    root: project.dir,
    entries: [{ name: 'index', path: project.path('index.html') }],
    outdir: project.path('dist'),
    assetsDir: 'assets',
    base: undefined,
    publicDir: project.path('public'),
    target: ['es2022'],
    format: 'esm',
    minify: true,
    hash: true,
    codeSplitting: true,
    sourcemap: true,
    env: { VOLT_A: '1', BASE_URL: '/', MODE: 'production', DEV: false, PROD: true, SSR: false },
    inlineLimit: 4096,
    manifest: 'manifest.json',
    keep: 1,
    cacheDir: project.path('.volt'),
  })
  const config = await resolve({ entry: 'js/app.ts', root: 'js' })
  assertHas(config.define, { 'process.env.NODE_ENV': '"production"', __VUE_OPTIONS_API__: 'true' })
  assertHas(config, { assetsDir: '', publicDir: undefined, rootIsSubfolder: true })
  assertHas(config.server, { host: 'localhost', port: undefined, prefix: '/', poll: false, proxy: [] })
})

test('a build is for production unless its mode or NODE_ENV says development', async () => {
  const calls = [[{}, 'dev'], [{ mode: 'staging' }], [{ mode: 'development' }], [{ mode: 'debug' }]]
  const configs = await Promise.all(calls.map((call) => resolve(...call)))
  assert.deepEqual(
    configs.map(
      ({ env, define, conditions }) =>
        `${env.MODE} ${env.PROD} ${define['process.env.NODE_ENV']} ${conditions.at(-1)}`,
    ),
    [
      'development false "development" development',
      'staging true "production" production',
      'development false "development" development',
      'debug false "development" development',
    ],
  )
})

test('values are brought into one form', async () => {
  const config = await resolve({
    base: 'https://cdn.test/app',
    assetsDir: './static/',
    target: ['ES2020, safari16.4', 'safari9', 'esnext'],
    envPrefix: ['APP_'],
    define: { A: '"text"', B: false, M: 'import.meta.url', C: { d: 1 } },
    budgets: 1000,
    server: { poll: true, proxy: { '/api': 'http://localhost:1', '^/v\\d': 'http://localhost:2' } },
    plugins: [
      [{ name: 'a' }, null],
      Promise.resolve([{ name: 'b', apply: 'build' }]),
      false,
      { name: 'c', apply: 'serve' },
    ],
  })
  assertHas(config, {
    base: 'https://cdn.test/app/',
    assetsDir: 'static',
    target: ['es2020', 'safari9'],
    budgets: { '*': 1000 },
  })
  assertHas(config.env, { APP_B: '2', VOLT_A: undefined, BASE_URL: 'https://cdn.test/app/' })
  assertHas(config.define, { A: '"text"', B: 'false', C: '{"d":1}' })
  assert.deepEqual(
    config.server.proxy.map(({ match }) => match),
    ['/api', /^\/v\d/],
  )
  assert.deepEqual(
    config.plugins.map(({ name }) => name),
    ['a', 'b'],
  )
})

test('entries are named after their files, and keep folders only to differ', async () => {
  const names = async (entry, rest) => (await resolve({ entry, ...rest })).entries.map(({ name }) => name)
  assert.deepEqual(await names(['js/app.ts', './js/app.ts', 'css/app.css', 'virtual:boot']), [
    'app',
    'app',
    'boot',
  ])
  assert.deepEqual(await names('pages/*/index.ts'), ['a/index', 'b/index'])
  assert.deepEqual(await names(['pages/**/index.ts', '!pages/a/**', 'js/*.ts', 'pages/[id].ts']), [
    'index',
    'app',
    '[id]',
  ])
  assert.deepEqual(await names({ 'js/app.js': 'js/app.ts' }, { tailwind: { css: 'css/app.css' } }), [
    'js/app',
    'app',
  ])
  assert.deepEqual(await names({ 'css/app': 'css/app.css' }, { tailwind: { css: 'css/app.css' } }), [
    'css/app',
  ])
})

const REFUSALS = [
  [{ entry: ['js/app.ts', 'js/app.js'] }, /js\/app.ts and js\/app.js would both be called "app"/],
  [{ entry: { '../out': 'js/app.ts' } }, /A key of "entry" must be a path inside outdir/],
  [{ manifest: '../m.json' }, /"manifest" must be a path inside outdir, true or false/],
  [{ root: 'gone' }, /root folder gone does not exist/],
  [{ target: 'es5' }, /oldest target is "es2015"/],
  [{ target: ['chorme100'] }, /Did you mean "chrome100"/],
  [{ format: 'es' }, /must be "esm", "cjs", "umd" or "iife", not "es" Did you mean "esm"/],
  [{ envPrefix: '' }, /"envPrefix" must be a string that is not empty/],
  [{ loaders: { glsl: 'text' } }, /an extension with its dot/],
  [{ loaders: { '.glsl': 'txt' } }, /"loaders\['.glsl'\]" must be .* Did you mean "text"/],
  [
    { define: { API: 'https://a.test' } },
    /not a JavaScript expression.*JSON.stringify\("https:\/\/a.test"\)/,
  ],
  [{ keep: 0 }, /at least 1/],
  [{ port: 80 }, /Did you mean "server.port"/],
  [{ build: {} }, /at the top level/],
  [{ server: { proxy: { '/a': { target: 'http://localhost', rewrit() {} } } } }, /Did you mean "rewrite"/],
  [{ server: { proxy: 'localhost:4000' } }, /"server.proxy" must be a URL/],
  [{ server: { proxy: { '^(': 'http://localhost' } } }, /A key of "server.proxy"/],
  [{ plugins: [function markdown() {}] }, /Call it to get the plugin: markdown\(\)/],
  [{ tailwind: { sources: [{ base: 'lib' }] } }, /needs the key "pattern"/],
]

for (const [user, words] of REFUSALS) {
  test(`refuses ${JSON.stringify(user)}`, async () => {
    const [{ message, notes = [] }] = await diagnosticsFrom(() => resolve(user))
    assert.match([message, ...notes].join(' '), words)
  })
}

test('all mistakes are reported at once', async () => {
  assert.equal(
    (await diagnosticsFrom(() => resolve({ minfy: true, hash: 'no', server: { hots: 'a' } }))).length,
    3,
  )
})
