// Very large chunks are minified in sections, with names of Volt's choosing.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import { createProject } from '../support/project.js'

const COUNT = 120
const PADDING = 'x'.repeat(20_000)

const moduleText = (index, label = 'same') => `
import { next, calls } from './counter.js'
import legacy from './legacy.cjs'
${index > 0 ? `import { Shape as Base, early } from './m${index - 1}.js'` : 'class Base {}; const early = () => 0'}
const padding = '${index}${PADDING}'
export class Shape extends Base { size() { const ee = 1, eee = 2; return padding.length + ee + eee } }
function late() { return '${label}' }
export { late as early }
export function mark${index}() { throw new Error('mark ${index}') }
console.log(${index}, next(), calls, new Shape().size(), early(), legacy.twice(${index}), \`two
lines\`)`

function largeProject() {
  const indexes = Array.from({ length: COUNT }, (_, index) => index)
  return createProject({
    'package.json': '{ "type": "module" }',
    'counter.js': 'export let calls = 0\nexport const next = () => ++calls',
    'legacy.cjs': 'exports.twice = (number) => number * 2',
    'lazy.js': `import { calls } from './counter.js'\nconsole.log('lazy', calls)`,
    ...Object.fromEntries(indexes.map((index) => [`m${index}.js`, moduleText(index)])),
    'main.js': `${indexes.map((index) => `import * as m${index} from './m${index}.js'`).join('\n')}
      console.log([${indexes.map((index) => `m${index}`)}].map((space) => Object.keys(space)).join())
      import('./lazy.js')
      export const last = m${COUNT - 1}.early()`,
  })
}

function largestFile(project, outdir) {
  const files = Object.values(project.json(`${outdir}/manifest.json`)).map(({ file }) => `${outdir}/${file}`)
  return files.sort((a, b) => project.read(b).length - project.read(a).length)[0]
}

for (const format of ['esm', 'iife']) {
  test(`a chunk in sections runs as its source does and maps back to it (${format})`, async () => {
    const project = largeProject()
    const flags = ['--entry', 'main.js', '--format', format, '--no-hash']
    const check = async () => {
      assert.equal((await project.volt(['build', ...flags])).code, 0)
      assert.deepEqual(await project.node(['dist/main.js']), await project.node(['main.js']))
      const file = largestFile(project, 'dist')
      const lines = project.read(file).split('\n')
      const map = new TraceMap(project.read(`${file}.map`))
      for (let index = 0; index < COUNT; index++) {
        const line = lines.findIndex((text) => text.includes(`mark ${index}\``))
        const found = originalPositionFor(map, {
          line: line + 1,
          column: lines[line].indexOf(`mark ${index}\``) - 1,
        })
        const column = moduleText(index).split('\n')[8].indexOf(`'mark`)
        assert.deepEqual([found.source, found.line, found.column], [`../m${index}.js`, 9, column])
      }
      return lines.filter((line) => !line.startsWith('//# sourceMappingURL'))
    }
    const before = await check()
    project.write({ 'm60.js': moduleText(60, 'edited') })
    const after = await check()
    assert.equal(after.filter((line, at) => line !== before[at]).length, 1, 'an edit changes one section')
    assert.ok(
      after.filter((line) => line.startsWith('var ') || line.startsWith('function')).length > 5,
      'there are several',
    )

    assert.equal((await project.volt(['build', ...flags, '--no-cache', '--outdir', 'clean'])).code, 0)
    const file = largestFile(project, 'dist')
    for (const path of [file, `${file}.map`])
      assert.equal(project.read(path.replace('dist', 'clean')), project.read(path))
  })
}
