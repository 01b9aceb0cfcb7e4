import assert from 'node:assert/strict'
import { test } from 'node:test'
import { failureOf, openPipeline, placeOf } from '../support/pipeline.js'
import { createProject } from '../support/project.js'

const TYPED = 'interface A {\n  a: 1\n}\nexport const a: A = forbidden()\n'

async function failureIn(plugin, file = 'main.js') {
  const { load } = await openPipeline({ 'a.ts': TYPED }, { plugins: [{ name: 'faulty', ...plugin }] })
  return failureOf(load(file))
}

test('a hook that throws is named with the file', async () => {
  for (const thrown of [new Error('no good'), 'no good', { message: 'no good' }]) {
    const { message, file, notes } = await failureIn({ load: () => Promise.reject(thrown) })
    assert.equal(message, '[faulty] no good')
    assert.match(file, /main\.js$/)
    assert.deepEqual(notes, ['From the load hook of the plugin "faulty".'])
  }
})

test('a result of the wrong shape is named', async () => {
  const cases = [
    [42, /a number/],
    [['code'], /an array/],
    [Buffer.from('a'), /bytes/],
    [{ contents: 'a' }, /\{ contents: string \}/],
    [{ code: 1 }, /\{ code: number \}/],
    [{ code: 'a', map: {} }, /`mappings`/],
    [{ code: 'a', loader: 'perl' }, /"perl"/],
  ]
  for (const [result, pattern] of cases) {
    const { message, notes } = await failureIn({ transform: () => result })
    assert.match(message, pattern)
    assert.match(notes[0], /transform hook of the plugin "faulty"/)
  }
  const { resolve } = await openPipeline(
    {},
    { plugins: [{ name: 'faulty', resolveId: () => ({ path: 'a' }) }] },
  )
  assert.match(
    (await failureOf(resolve('./a'))).notes[0],
    /resolveId hook of the plugin "faulty", resolving "\.\/a"/,
  )
  assert.match(
    (await failureIn({ transform: { handle() {} } })).message,
    /transform hook.*"faulty" is not a function/,
  )
})

test("a place in a hook's code becomes the place in the user's file", async () => {
  const throwers = [
    (context, code) => context.error('no', code.indexOf('forbidden')),
    (context, code) => context.error({ message: 'no' }, { line: 1, column: code.indexOf('forbidden') }),
    (_, code) =>
      Promise.reject(Object.assign(new Error('no'), { loc: { line: 1, column: code.indexOf('forbidden') } })),
    (_, code) =>
      Promise.reject(Object.assign(new Error('no'), { line: 1, column: code.indexOf('forbidden') + 1 })),
  ]
  for (const thrower of throwers) {
    const failure = await failureIn(
      {
        transform(code) {
          return thrower(this, code)
        },
      },
      'a.ts',
    )
    assert.equal(placeOf(failure), 'a.ts:4:21')
    assert.equal(failure.location.lineText, 'export const a: A = forbidden()')
  }
})

test('a syntax error behind an earlier hook points into the original', async () => {
  const plugins = [
    { name: 'header', enforce: 'pre', transform: (code) => `// one\n// two\n${code}` },
    { name: 'needs-javascript', transform() {} },
  ]
  const { load } = await openPipeline({ 'a.ts': 'let a = 1\nlet b = = 2\n' }, { plugins })
  assert.equal(placeOf(await failureOf(load('a.ts'))), 'a.ts:2:9')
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

test('an emitted file cannot lie outside outdir', async () => {
  for (const fileName of ['../a.txt', '/a.txt', 'a/../../b.txt']) {
    const { message } = await failureIn({
      load() {
        this.emitFile({ type: 'asset', fileName, source: '' })
      },
    })
    assert.match(message, /must be a path inside outdir/)
  }
})

test('a virtual module that no plugin loads is named', async () => {
  const { pipeline } = await openPipeline({})
  assert.match((await failureOf((async () => pipeline.load('\0lost'))())).message, /No plugin loads.*lost/)
})

function buildWith(plugins, env) {
  const config = `export default {\n  entry: 'main.js',\n  plugins: [${plugins}],\n}`
  return createProject({ 'main.js': 'console.log(1)', 'volt.config.ts': config }).volt(['build'], { env })
}

test("a fault in a plugin's own code gives the line that threw", async () => {
  const { code, stderr } = await buildWith(`{ name: 'typo', transform: (code: string) => code.nothing() }`)
  assert.equal(code, 1)
  assert.match(stderr, /\[typo\].*nothing[^]*main\.js[^]*Thrown at .*volt\.config\.ts:3:/)
})

test('the hook that never settles is named, not the one that waits for it', async () => {
  const { code, stderr } = await buildWith(`
    { name: 'patient', async transform() { await this.resolve('trap') } },
    { name: 'stuck', resolve: (specifier) => specifier === 'trap' ? new Promise(() => {}) : null }`)
  assert.equal(code, 1)
  assert.match(stderr, /resolve hook of the plugin "stuck": it never settled/)
  assert.doesNotMatch(stderr, /patient/)
})

test('a hook that never settles is named while a timer keeps the process alive', async () => {
  const stuck = `{ name: 'stuck', generateBundle: () => new Promise(() => setInterval(() => {}, 50)) }`
  const { code, stderr } = await buildWith(stuck, { VOLT_HOOK_TIMEOUT: '1' })
  assert.equal(code, 1)
  assert.match(stderr, /generateBundle hook of the plugin "stuck"[^]*VOLT_HOOK_TIMEOUT/)
})
