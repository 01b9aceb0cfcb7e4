// What repaired code does is judged by fixtures/semantics/syntax-*. These are the things that a program cannot print.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import { createProject } from '../support/project.js'

function placeOf(text, word) {
  assert.ok(text.includes(word), `${word} is missing`)
  const lines = text.slice(0, text.indexOf(word)).split('\n')
  return { line: lines.length, column: lines.at(-1).length }
}

async function build(files, config) {
  const project = createProject({
    ...files,
    'package.json': '{ "type": "module" }',
    'volt.config.js': `export default { entry: 'main.ts', outdir: 'dist', hash: false, ${config} }`,
  })
  return { project, ...(await project.volt(['build'])) }
}

test('maps lead through every kind of repair to the source', async () => {
  const source = `const probe: any = globalThis // 😀
namespace Store { export let value = probe.at_namespace; value += probe.at_after_namespace }
class Base { set size(value: number) {} }
class Box extends Base {
  constructor(public id = probe.at_parameter) { if (id) super() }
  async grow({ by = probe.at_moved_default }) { super.size += by + probe.at_after_super }
}
try { probe.run(Store, Box) } catch ({ reason = probe.at_catch }) { probe.at_after_catch(reason) }
`
  const { project, code, stderr } = await build({ 'main.ts': source }, `target: 'es2015', sourcemap: true`)
  assert.equal(code, 0, stderr)
  const map = new TraceMap(project.read('dist/main.js.map'))
  for (const word of source.match(/at_\w+/g)) {
    const { line, column } = originalPositionFor(map, placeOf(project.read('dist/main.js'), word))
    assert.deepEqual({ word, line, column }, { word, ...placeOf(source, word) })
  }
})

test('a plugin may compile standard decorators, but none is dropped on the way to it', async () => {
  const main = 'const twice = 2\nclass Cart { @twice count: number = 4 }\nconsole.log(new Cart().count)\n'
  const plugins = `plugins: [{ name: 'decorators', transform: (code) => code.replace(/@twice\\s+count = /, 'count = twice * ') }]`
  const compiled = await build({ 'main.ts': main }, plugins)
  assert.equal(compiled.code, 0, compiled.stderr)
  const { stdout } = await compiled.project.node(['dist/main.js'])
  assert.equal(stdout, '8\n')

  const tsconfig = '{ "compilerOptions": { "useDefineForClassFields": false } }'
  const refused = await build({ 'main.ts': main, 'tsconfig.json': tsconfig }, plugins)
  assert.equal(refused.code, 1)
  assert.match(refused.stderr, /standard decorators[^]*main\.ts:2:14[^]*enforce: 'pre'/)
})

test('a missing import is still an error when more than decorator metadata reads it', async () => {
  const { code, stderr } = await build(
    {
      'tsconfig.json':
        '{ "compilerOptions": { "experimentalDecorators": true, "emitDecoratorMetadata": true } }',
      'parts.ts': 'export interface Clock {}\nexport const mark = () => {}',
      'main.ts': `import { Clock, mark } from './parts'\n@mark class Job { constructor(clock: Clock) {} }\nnew Job(new Clock())`,
    },
    '',
  )
  assert.equal(code, 1)
  assert.match(stderr, /no export named "Clock"/)
})
