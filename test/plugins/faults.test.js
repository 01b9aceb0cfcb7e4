import assert from 'node:assert/strict'
import { test } from 'node:test'
import { problemsOf } from '../support/builds.js'
import { withVariables } from '../support/in-volt.js'
import { openModules } from '../support/modules.js'
import { failureOf, placeOf } from '../support/pipeline.js'
import { createProject } from '../support/project.js'

const TYPED = 'interface A {\n  a: 1\n}\nexport const a: A = forbidden()\n'

async function failureIn(plugin, file = 'main.js') {
  const { load } = openModules({ 'a.ts': TYPED }, { plugins: [{ name: 'faulty', ...plugin }] })
  return failureOf(load(file))
}

test('a hook that throws is named with the file', async () => {
  for (const thrown of [new Error('no good'), 'no good', { message: 'no good' }]) {
    const { message, file, notes } = await failureIn({
      load: withVariables({ thrown }, () => Promise.reject(thrown)),
    })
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
    const { message, notes } = await failureIn({ transform: withVariables({ result }, () => result) })
    assert.match(message, pattern)
    assert.match(notes[0], /transform hook of the plugin "faulty"/)
  }
  const { resolve } = openModules({}, { plugins: [{ name: 'faulty', resolveId: () => ({ path: 'a' }) }] })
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
    const transform = withVariables({ thrower }, function (code) {
      return thrower(this, code)
    })
    const failure = await failureIn({ transform }, 'a.ts')
    assert.equal(placeOf(failure), 'a.ts:4:21')
    assert.equal(failure.location.lineText, 'export const a: A = forbidden()')
  }
})

test('a syntax error behind an earlier hook points into the original', async () => {
  const plugins = [
    { name: 'header', enforce: 'pre', transform: (code) => `// one\n// two\n${code}` },
    { name: 'needs-javascript', transform() {} },
  ]
  const { load } = openModules({ 'a.ts': 'let a = 1\nlet b = = 2\n' }, { plugins })
  assert.equal(placeOf(await failureOf(load('a.ts'))), 'a.ts:2:9')
})

test('an emitted file cannot lie outside outdir', async () => {
  for (const fileName of ['../a.txt', '/a.txt', 'a/../../b.txt']) {
    const load = withVariables({ fileName }, function () {
      this.emitFile({ type: 'asset', fileName, source: '' })
    })
    const { message } = await failureIn({ load })
    assert.match(message, /must be a path inside outdir/)
  }
})

test('a virtual module that no plugin loads is named', async () => {
  assert.match((await failureOf(openModules({}).load('\0lost'))).message, /No plugin loads.*lost/)
})

test("a plugin's warnings reach the result, with their places", async () => {
  const plugin = {
    name: 'wary',
    buildStart() {
      this.warn('early')
    },
    transform(code, id) {
      if (id.endsWith('a.ts')) this.warn('careful', code.indexOf('forbidden'))
    },
  }
  const warnings = await problemsOf({ 'a.ts': TYPED }, { entry: 'a.ts', plugins: [plugin] })
  assert.deepEqual(warnings.sort(), ['warning a.ts:4:21 [wary] careful', 'warning undefined [wary] early'])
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

test('a hook that puts the wrong thing among the styles or into the bundle is named', async () => {
  const hooks = {
    generateBundle: `generateBundle(_, bundle) { bundle['a.txt'] = 'text' }`,
    renderStyles: `transform: (code) => code.includes('log') ? 'import "./a.css"' : null, renderStyles(styles) { styles.set('a', 'p {}') }`,
  }
  for (const [name, hook] of Object.entries(hooks)) {
    const { stderr } = await createProject({
      'main.js': 'console.log(1)',
      'a.css': 'a { top: 0 }',
      'volt.config.js': `export default { entry: 'main.js', plugins: [{ name: 'odd', ${hook} }] }`,
    }).volt(['build'])
    assert.match(stderr, new RegExp(`\\[odd\\] It put a string into[^]*${name} hook`))
  }
})
