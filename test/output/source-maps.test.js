import assert from 'node:assert/strict'
import { posix } from 'node:path'
import { test } from 'node:test'
import { decodedMappings, originalPositionFor, sourceContentFor, TraceMap } from '@jridgewell/trace-mapping'
import { buildProject, readOutput } from '../support/build.js'
import { withVariables } from '../support/in-volt.js'
import { createProject } from '../support/project.js'

// Each `at_…` is written once, as a property that is read, so it can be found in any output.
const FILES = {
  'src/main.ts': `/* 😀 A comment
   of two lines. */
import type { Shape } from './shapes'
import { area, value } from './shapes'
import legacy from 'legacy'
import { View } from './view'
enum Kind { Circle, Square }
interface Dropped { a: number }
const probe: any = globalThis
const shape: Shape = { side: probe.at_main as number }
console.log('😀😀', area(shape), probe.at_after_emoji, Kind[probe.at_enum], legacy, View, value)
console.log(process.env.NODE_ENV, probe.at_after_define, __STAMP__, probe.at_after_plugin)
probe.load = () => import('./lazy').then(probe.at_after_import)
export const isLibrary = true
probe.made = [/* @__PURE__ */ probe.at_pure(probe.at_inside_pure), probe.at_after_pure]
`,
  'src/shapes.ts': `export interface Shape { side: number }\r
const probe = globalThis as any\r
export const unused = 1, value = probe.at_crlf\r
export function area<T extends Shape>(shape: T): number {\r
\treturn shape.side * probe.at_tab\r
}\r
`,
  'src/view.jsx': `const h = (...parts) => parts
export const View = (props) => (
  <p title={props.at_attribute}>
    text {props.at_child}
  </p>
)
`,
  'src/lazy.js': `const probe = globalThis
const text = \`one
two \${probe.at_template}\`; export default [text, probe?.at_lazy ?? 0]
`,
  'node_modules/legacy/index.js': `var other = require('./other'); module.exports = other.at_package\n`,
  'node_modules/legacy/other.js': `exports.value = 010 + globalThis.at_after_octal\n`,
}

function edit(code, change) {
  const { default: MagicString } = require('magic-string')
  const text = new MagicString(code)
  change(text)
  return { code: text.toString(), map: text.generateMap({ hires: 'boundary' }) }
}

const plugins = withVariables({ edit }, [
  {
    name: 'stamp',
    transform: (code) =>
      code.includes('__STAMP__')
        ? edit(code, (text) =>
            text.replace('__STAMP__', '[\n"a longer stamp"\n]').prepend('// one\n// two\n'),
          )
        : undefined,
  },
  {
    name: 'indent',
    transform: (code, id) => (id.endsWith('.jsx') ? edit(code, (text) => text.indent('    ')) : undefined),
  },
  {
    name: 'wrap',
    renderChunk: (code) => edit(code, (text) => text.prepend('globalThis.wrapped = true;\n\n')),
  },
])

const CONFIG = {
  entry: { 'js/app': 'src/main.ts' },
  jsx: { runtime: 'classic', pragma: 'h' },
  define: { __STAMP__: '0' },
}

function positionOf(text, offset) {
  const lines = text.slice(0, offset).split('\n')
  return { line: lines.length, column: lines.at(-1).length }
}

const marksIn = (text) =>
  [...text.matchAll(/(?<=\.)at_\w+/g)].map((mark) => [mark[0], positionOf(text, mark.index)])

async function buildScripts(config) {
  const { outdir } = await buildProject(createProject(FILES), { ...CONFIG, ...config })
  const output = readOutput(outdir)
  return { output, scripts: Object.keys(output).filter((file) => file.endsWith('.js')) }
}

/** The path in the project of a map's source. */
const sourcePath = (script, source) => posix.join('dist', posix.dirname(script), source)

function assertMarksLeadHome(scripts, output, mapOf) {
  const traced = scripts.flatMap((script) => {
    const map = new TraceMap(mapOf(script))
    return marksIn(output[script].replace(/\/\/# sourceMappingURL=.*/, '')).map(([mark, position]) => {
      const { source, line, column } = originalPositionFor(map, position)
      assert.ok(source, `${mark} has no mapping`)
      assert.equal(sourceContentFor(map, source), FILES[sourcePath(script, source)])
      return `${mark} ${sourcePath(script, source)}:${line}:${column}`
    })
  })
  const written = Object.entries(FILES).flatMap(([file, text]) =>
    marksIn(text).map(([mark, { line, column }]) => `${mark} ${file}:${line}:${column}`),
  )
  assert.deepEqual(traced.sort(), written.sort())
}

const VARIANTS = {
  unminified: { minify: false },
  minified: {},
  'with plugins': { minify: false, plugins },
  'with plugins, minified': { plugins },
  'with a banner': { banner: '/* one\n two */', footer: '/* end */' },
  'as iife': { format: 'iife', plugins },
  'lowered and unsplit': { target: 'es2017', codeSplitting: false, minify: false },
}

for (const [name, config] of Object.entries(VARIANTS)) {
  test(`maps lead to the original line and column: ${name}`, async () => {
    const { output, scripts } = await buildScripts(config)
    assertMarksLeadHome(scripts, output, (script) => {
      const url = /\n\/\/# sourceMappingURL=(\S+)\s*$/.exec(output[script])?.[1]
      assert.equal(url, `${posix.basename(script)}.map`)
      return output[`${script}.map`]
    })
  })
}

test('every mapping lies inside the output and its source, and packages are ignored', async () => {
  const { output, scripts } = await buildScripts({ plugins })
  const ignored = []
  for (const script of scripts) {
    const map = JSON.parse(output[`${script}.map`])
    ignored.push(...(map.ignoreList ?? []).map((index) => sourcePath(script, map.sources[index])))
    const lines = output[script].split('\n')
    for (const [line, segments] of decodedMappings(new TraceMap(map)).entries()) {
      for (const [column, source, sourceLine, sourceColumn] of segments.filter(({ length }) => length > 1)) {
        assert.ok(column <= lines[line].length, `${script}:${line}:${column} is past the end of its line`)
        const original = map.sourcesContent[source].split('\n')[sourceLine]
        assert.ok(
          sourceColumn <= original?.length,
          `${map.sources[source]}:${sourceLine}:${sourceColumn} is no place`,
        )
      }
    }
  }
  assert.deepEqual(
    ignored.filter((file) => file in FILES).sort(),
    Object.keys(FILES).filter((file) => file.startsWith('node_modules/')),
  )
})

test('an inline map is in the script, and a hidden one is not named by it', async () => {
  const inline = await buildScripts({ sourcemap: 'inline' })
  assert.ok(!Object.keys(inline.output).some((file) => file.endsWith('.map')))
  assertMarksLeadHome(inline.scripts, inline.output, (script) =>
    Buffer.from(/sourceMappingURL=data:.*base64,(\S+)/.exec(inline.output[script])[1], 'base64').toString(),
  )

  const { output, scripts } = await buildScripts({ sourcemap: 'hidden' })
  for (const script of scripts) assert.doesNotMatch(output[script], /sourceMappingURL/)
  assertMarksLeadHome(scripts, output, (script) => output[`${script}.map`])
})

test('without maps none is written or named, not even one that a package names', async () => {
  const project = createProject({
    'main.js': `import 'mapped'`,
    'node_modules/mapped/index.js': 'exports.a = console.log(1)\n//# sourceMappingURL=index.js.map\n',
  })
  const { outdir } = await buildProject(project, { entry: 'main.js', sourcemap: false, minify: false })
  for (const [file, text] of Object.entries(readOutput(outdir)))
    assert.doesNotMatch(file + text, /\.map|sourceMappingURL/)
})

test('a stack trace from a minified bundle names the original place', async () => {
  const project = createProject({
    'main.ts': `import { explode } from './bomb'\nconst delay: number = 1\nsetTimeout(explode, delay)\n`,
    'bomb.ts': `type Unused = 1\nexport function explode(): never {\n  throw new DOMException('boom')\n}\n`,
  })
  await buildProject(project, { entry: 'main.ts', hash: false })
  const { stderr } = await project.node(['--enable-source-maps', 'dist/main.js'])
  assert.ok(stderr.includes(`${project.path('bomb.ts')}:3:9`), stderr)
})
