import assert from 'node:assert/strict'
import { readdirSync } from 'node:fs'
import { test } from 'node:test'
import { importUserFile } from '../../lib/src/config/import-file.js'
import { diagnosticsFrom, placeOf } from '../support/diagnostics.js'
import { inPluginContext } from '../support/modules.js'
import { createProject } from '../support/project.js'
import { runtime } from '../support/runtime.js'

const isolated = (files) => createProject(files, { isolated: true })
const load = (project, options) =>
  inPluginContext({ cwd: project.dir, configFile: true, ...options }, ({ config }) => ({
    ...config,
    plugins: [],
  }))

const FORMS = {
  'volt.config.ts':
    "import { defineConfig, type UserConfig } from 'volt'\nexport default defineConfig({ banner: 'ok' } satisfies UserConfig)",
  'volt.config.mts': "enum A { B = 'ok' }\nexport default Promise.resolve({ banner: A.B })",
  'volt.config.js':
    "const { defineConfig } = require('volt')\nmodule.exports = defineConfig({ banner: 'ok' })",
  'volt.config.mjs':
    "#!/usr/bin/env volt\nconst banner = await 'ok'\nexport default async () => ({ banner })",
  'volt.config.cjs': "exports.banner = 'ok'; if (010) return",
  'volt.config.cts': "import path = require('node:path')\nexport = { banner: path.basename('/ok') }",
}

for (const [name, text] of Object.entries(FORMS)) {
  test(`loads ${name} in CommonJS and ES module projects, and writes nothing`, async () => {
    for (const type of ['commonjs', 'module']) {
      const project = isolated({ [name]: text, 'package.json': JSON.stringify({ type }) })
      assert.equal((await load(project)).banner, 'ok')
      assert.deepEqual(readdirSync(project.dir), ['package.json', name])
    }
  })
}

test('a function gets the command and the mode, and flags win over what it gives', async () => {
  const project = isolated({
    'web/my.config.js':
      "export default (env) => ({ banner: JSON.stringify(env), minify: true, server: { port: 1, prefix: 'a' } })",
  })
  const configFile = 'web/my.config.js'
  assert.equal(
    (await load(project, { configFile, command: 'dev' })).banner,
    '{"command":"dev","mode":"development"}',
  )
  const config = await load(project, {
    configFile,
    mode: 'staging',
    minify: false,
    server: { port: 2 },
  })
  assert.equal(config.banner, '{"command":"build","mode":"staging"}')
  assert.deepEqual([config.minify, config.server.port, config.server.prefix], [false, 2, '/a/'])
  assert.equal(config.outdir, project.path('web/dist'))
})

test('imports local files and packages, knows its own place, and is read afresh each time', async () => {
  const project = isolated({
    'volt.config.ts': `
      import { fileURLToPath } from 'node:url'
      import * as volt from 'volt'
      import { word, here } from './config'
      import data from './data.json' with { type: 'json' }
      import legacy, { extra } from 'legacy'
      import { modern } from 'modern'
      const { late } = await import('./config/late.js')
      const own = [__dirname, import.meta.dirname, fileURLToPath(new URL('.', import.meta.url)).slice(0, -1)]
      export default { banner: [word, here, data.n, legacy(), extra, modern, late, new Set(own).size, typeof volt.entryTags].join() }`,
    'config/index.ts':
      "export * from './word.ts'\nconst __dirname = 'own'\nexport const here: string = __dirname",
    'config/word.ts': "import './index.ts'\nexport const word = 'one'",
    'config/late.ts': "export const late = require('./word.ts').word.length",
    'data.json': '{ "n": 1 }',
    'node_modules/legacy/index.js': "module.exports = Object.assign(() => 'cjs', { extra: 'named' })",
    'node_modules/modern/package.json': '{ "exports": { "browser": "./no.js", "import": "./a.mjs" } }',
    'node_modules/modern/a.mjs': "export const modern = 'esm'",
  })
  const config = await load(project)
  assert.equal(config.banner, 'one,own,1,cjs,named,esm,3,1,function')
  for (const file of [
    'volt.config.ts',
    'config/word.ts',
    'config/late.ts',
    'data.json',
    'node_modules/modern/package.json',
    '.env.production.local',
  ]) {
    assert.ok(config.configDependencies.includes(project.path(file)), file)
  }
  project.write({ 'config/word.ts': "export const word = 'three'", 'data.json': '{ "n": 2 }' })
  assert.equal((await load(project)).banner, 'three,own,2,cjs,named,esm,5,1,function')
})

test('stand-ins reach `import`, `require` and the packages that depend on them', async () => {
  const project = isolated({
    'a.js': "import plugin from 'host/plugin'\nimport addon from 'addon'\nexport default [plugin(), addon]",
    'node_modules/addon/package.json': '{ "peerDependencies": { "host": "*" } }',
    'node_modules/addon/index.js': "module.exports = require('./inner')",
    'node_modules/addon/inner.js':
      "Object.assign(exports, { __esModule: true, default: require('host/plugin')() + 1 })",
  })
  const options = { provided: { 'host/plugin': () => 1 }, providesToPackages: true }
  assert.deepEqual((await importUserFile(project.path('a.js'), options)).exports.default, [1, 2])
})

const MISTAKES = [
  ['const é = "😀"; const a: = 1', 'syntax-error', 'volt.config.ts:1:26 =', /Unexpected token/],
  [
    'interface A {}\n\nconst a: A = missing\nexport default a',
    'config-threw',
    'volt.config.ts:3:14 missing',
    /ReferenceError/,
  ],
  [
    "import { boom } from './other'\nexport default () => boom()",
    'config-threw',
    // The engines differ in which word of `new Error()` they blame.
    runtime === 'exe' ? 'other.ts:3:13 Error' : 'other.ts:3:9 new',
    /^Boom$/,
  ],
  [
    "import { value } from './other'\n\nvalue()",
    'config-threw',
    'volt.config.ts:3:1 value',
    /TypeError: value is not a function/,
  ],
  [
    "import { bom } from './other'\nbom()",
    'missing-export',
    "volt.config.ts:1:21 './other'",
    /Did you mean "boom"/,
  ],
  ["import './othr'", 'unresolved-import', "volt.config.ts:1:8 './othr'", /Did you mean ".\/other"/],
  ["import 'some-plugin'", 'unresolved-import', "volt.config.ts:1:8 'some-plugin'", /volt add some-plugin/],
  ['export default {\n  outDir: "x",\n}', 'bad-config', 'volt.config.ts:2:3 outDir', /Did you mean "outdir"/],
  [
    'const port = { port: 1 }\nexport default () => ({ server: { port: "80" } })',
    'bad-config',
    'volt.config.ts:2:41 "80"',
    /"server.port" must be a whole number/,
  ],
  [
    "export default { compress: ['gzip', 'brotly'] }",
    'bad-config',
    "volt.config.ts:1:37 'brotly'",
    /Did you mean "brotli"/,
  ],
  [
    "export default { entry: 'pages/*.ts' }",
    'bad-config',
    "volt.config.ts:1:25 'pages/*.ts'",
    /No file matches/,
  ],
]

for (const [text, code, place, words] of MISTAKES) {
  test(`points at the mistake in: ${text.replaceAll('\n', ' ')}`, async () => {
    const other = 'export const value = 1\nexport function boom(): never {\n  throw new Error("Boom")\n}'
    const [diagnostic] = await diagnosticsFrom(() =>
      load(isolated({ 'volt.config.ts': text, 'other.ts': other })),
    )
    assert.deepEqual([diagnostic.code, placeOf(diagnostic)], [code, place])
    assert.match([diagnostic.message, ...(diagnostic.notes ?? [])].join(' '), words)
  })
}

test('a config that gives no object, or is missing, is named', async () => {
  const messageFor = async (text, options) =>
    (await diagnosticsFrom(() => load(isolated({ 'volt.config.js': text }), options)))[0].message
  assert.equal(await messageFor('export const config = {}'), 'The config has no default export')
  assert.equal(
    await messageFor('export default () => { minify: false }'),
    'The config does not give an object',
  )
  assert.equal(await messageFor('throw "plain"'), 'plain')
  assert.equal(await messageFor('', { configFile: 'gone.ts' }), 'Cannot find the config file gone.ts')
})
