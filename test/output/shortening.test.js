// What Volt shortens before the minifier sees it. That all of it still runs is for test/semantics to show.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { openBuild, runUnbundled } from '../semantics/modes.js'
import { createProject } from '../support/project.js'

async function minified(files) {
  const project = createProject({ 'package.json': '{ "type": "module" }', ...files })
  const { scripts, run } = await openBuild(project, { entry: ['main.js'], outdir: 'dist' })
  assert.deepEqual(await run(['main.js']), await runUnbundled(project, ['main.js']))
  return Object.values(scripts)
}

const SMALL_FUNCTIONS = `
  var TAG = '[object Map]'
  function isMap(value, options) { return options?.isLenient || Object.prototype.toString.call(value) === TAG }
  function once(value) { return [value, 'only here'] }
  export const check = (value) => once(isMap(value) && !isMap(1))`

for (const [name, fillers] of [
  ['a chunk', 0],
  ['a section', 120],
]) {
  test(`in ${name}, single uses are inlined and parameters that nobody passes go`, async () => {
    const indexes = Array.from({ length: fillers }, (_, index) => index)
    const [code] = await minified({
      ...Object.fromEntries(
        indexes.map((index) => [`${index}.js`, `globalThis.filler = '${index}${'x'.repeat(20_000)}'`]),
      ),
      'main.js': `${indexes.map((index) => `import './${index}.js';`).join('')}
        import { check } from './small.js'
        console.log(String(check(new Map())), String(check(2)))`,
      'small.js': SMALL_FUNCTIONS,
    })
    assert.doesNotMatch(code, /isLenient/)
    assert.match(code, /===`\[object Map\]`/)
    assert.match(code, /function\(\w\)\{return\[\w,`only here`\]\}\(/)
  })
}

test('a rarely used import keeps its exported name, unless a scope of the chunk has that', async () => {
  const files = {
    'main.js': `import { rare, often } from './shared.js'; console.log(rare(), often()); import('./lazy.js')`,
    'shared.js': `export const rare = () => 'rare', often = () => 'often'`,
    'lazy.js': `import { rare, often } from './shared.js'; console.log('lazy', rare(), ${'often(), '.repeat(6)})`,
  }
  const importsOfLazy = async () =>
    /import\{(.*?)\}/.exec((await minified(files)).find((code) => code.includes('`lazy`')))[1].split(',')
  const [kept, renamed] = await importsOfLazy()
  assert.match(kept, /^[\w$]{2}$/)
  assert.match(renamed, / as \w$/)

  files['lazy.js'] += `; for (const ${kept} of [1, 2]) console.log(${kept}, rare())`
  assert.match((await importsOfLazy())[0], / as \w$/)
})

test('Day.js goes where only a barrel names it, and stays for its locales', async () => {
  const files = {
    'node_modules/dayjs/package.json': '{ "name": "dayjs", "main": "dayjs.min.js" }',
    'node_modules/dayjs/dayjs.min.js': `(function (make) { module.exports = make() })(() => ({ name: 'the dates' }))`,
    'node_modules/dayjs/locale/de.js': `console.log(require('dayjs').name)`,
    'node_modules/kit/package.json': '{ "type": "module", "main": "index.js", "sideEffects": false }',
    'node_modules/kit/index.js': `import dayjs from 'dayjs'; const button = 'button'; export { button, dayjs }`,
    'main.js': `import { button } from 'kit'; console.log(button)`,
  }
  assert.doesNotMatch((await minified(files))[0], /the dates/)
  files['main.js'] += `; import 'dayjs/locale/de.js'`
  assert.match((await minified(files))[0], /the dates/)
})
