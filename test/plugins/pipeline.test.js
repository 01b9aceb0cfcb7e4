// What the pipeline keeps about a module, which no plugin or user can see. It runs in this process.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { openPipeline, placeOf } from '../support/pipeline.js'

const TYPED = 'interface A {\n  a: 1\n}\nexport const a: A = forbidden()\n'

test('a module takes no promise unless a hook makes one', async () => {
  const plugins = [
    { name: 'slow', transform: { filter: { id: /slow/ }, handler: async (code) => `${code}!` } },
    { name: 'quick', transform: { filter: { id: /quick/ }, handler: (code) => `${code}!` } },
  ]
  const { pipeline, project } = await openPipeline(
    { 'a.js': 'a', 'quick.js': 'b', 'slow.js': 'c' },
    { plugins },
  )
  assert.equal(pipeline.resolve('./a', project.path('main.js'), 'import').id, project.path('a.js'))
  assert.equal(pipeline.load(project.path('a.js')).code, 'a')
  assert.equal(pipeline.load(project.path('quick.js')).code, 'b!')
  assert.equal((await pipeline.load(project.path('slow.js'))).code, 'c!')
})

test('only what `cacheable` hooks saw may be remembered', async () => {
  const plugin = (name, cacheable) => ({
    name,
    cacheable,
    resolve: { filter: { id: new RegExp(name) }, handler() {} },
    transform: { filter: { id: new RegExp(`${name}\\.js`) }, handler() {} },
  })
  const asks = {
    name: 'asks',
    cacheable: true,
    transform: {
      filter: { id: /asks\.js/ },
      async handler(code, id) {
        await this.resolve(code, id)
      },
    },
  }
  const files = { 'sure.js': '', 'loose.js': '', 'a-asks.js': './sure.js', 'b-asks.js': './loose.js' }
  const { pipeline, load, project } = await openPipeline(files, {
    plugins: [plugin('sure', true), plugin('loose'), asks],
  })
  assert.deepEqual(['./sure', './loose', './other'].map(pipeline.isResolveCacheable), [true, false, true])
  const sources = await Promise.all(Object.keys(files).map(load))
  assert.deepEqual(
    sources.map((source) => source.cacheable),
    [true, false, true, false],
  )
  assert.equal(sources[2].lookups[0].id, project.path('sure.js'))
  assert.equal(pipeline.cacheable, false)
  assert.equal((await openPipeline({}, { plugins: [asks] })).pipeline.cacheable, true)
  assert.equal(
    (await openPipeline({}, { plugins: [{ ...asks, writeBundle() {} }] })).pipeline.cacheable,
    false,
  )
})

test("an emitted file's ref does not depend on where the project lies", async () => {
  const plugin = {
    name: 'emit',
    transform(_, id) {
      this.addWatchFile('data.txt')
      return [
        this.emitFile({ type: 'asset', name: 'a.txt', originalFileName: id }),
        this.emitFile({ type: 'chunk', id }),
        this.emitFile({ type: 'asset', name: 'late.txt' }),
        this.emitFile({ type: 'asset', name: 'late.txt' }),
      ].join()
    },
  }
  const [one, two] = await Promise.all([1, 2].map(() => openPipeline({}, { plugins: [plugin] })))
  const source = await one.load('main.js')
  assert.equal(source.code, (await two.load('main.js')).code)
  assert.equal(new Set(source.emitted.map((file) => file.ref)).size, 4)
  assert.deepEqual(source.watchFiles, [one.project.path('data.txt')])
})

test('VOLT_PROFILE counts calls by plugin and hook', async (t) => {
  process.env.VOLT_PROFILE = '1'
  t.after(() => delete process.env.VOLT_PROFILE)
  const { pipeline, load } = await openPipeline(
    { 'a.js': '' },
    { plugins: [{ name: 'timed', load() {}, async transform() {} }] },
  )
  await Promise.all([load('a.js'), load('main.js')])
  const own = [...pipeline.profile.timings.values()].filter(({ plugin }) => plugin === 'timed')
  assert.deepEqual(
    own.map(({ hook, calls }) => [hook, calls]),
    [
      ['load', 2],
      ['transform', 2],
    ],
  )
})

test('a module that no hook wants keeps its code, and has no map', async () => {
  const plugins = [{ name: 'other', transform: { filter: { id: /a\.ts/ }, handler() {} } }]
  const source = 'export const a: number = 1'
  const { loader, code, map } = await (await openPipeline({ 'b.ts': source }, { plugins })).load('b.ts')
  assert.deepEqual([loader, code, map], ['ts', source, undefined])
})

test('warnings stay with their module, or else with the pipeline', async () => {
  const plugin = {
    name: 'wary',
    buildStart() {
      this.warn('early')
    },
    transform(code) {
      this.warn('careful', code.indexOf('forbidden'))
    },
  }
  const { load, pipeline } = await openPipeline({ 'a.ts': TYPED }, { plugins: [plugin] })
  assert.deepEqual((await load('a.ts')).warnings.map(placeOf), ['a.ts:4:21'])
  assert.deepEqual(
    pipeline.takeWarnings().map(({ message }) => message),
    ['[wary] early'],
  )
})
