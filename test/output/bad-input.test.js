import assert from 'node:assert/strict'
import { existsSync } from 'node:fs'
import { test } from 'node:test'
import { buildProject } from '../support/build.js'
import { createProject } from '../support/project.js'

/** Runs a build that must fail cleanly, and gives what it printed. */
async function failedBuild(files, flags = ['--entry', 'main.ts']) {
  const project = createProject(files)
  const { code, stderr } = await project.volt(['build', ...flags])
  assert.equal(code, 1, stderr)
  assert.doesNotMatch(stderr, /^\s+at /m)
  assert.ok(!existsSync(project.path('dist/manifest.json')))
  return stderr
}

/** The report names the place of `text` in `file`, and underlines its start in the original line. */
function assertFrame(report, files, file, text) {
  const lines = files[file].split('\n')
  const line = lines.findIndex((each) => each.includes(text))
  const column = lines[line].indexOf(text)
  const gutter = ' '.repeat(String(line + 1).length)
  const frame = `${file}:${line + 1}:${column + 1}\n  ${line + 1} │ ${lines[line]}\n  ${gutter} │ ${' '.repeat(column)}^`
  assert.ok(report.includes(frame), `Expected\n${frame}\nin\n${report}`)
}

const TYPES = 'interface Moved {\n  away: true\n}\n'

test('every syntax error and unresolved import is reported, at its place in the original', async () => {
  const files = {
    'main.ts': `${TYPES}import './typed'\nimport './plain.js'\nimport './view'\nimport './data.json'\nimport './gone'\nimport('./lazy')`,
    'typed.ts': `${TYPES}const total: number = 1 + ;`,
    'plain.js': `// é and 中 come first\nconst 'é' = 1`,
    'view.tsx': `${TYPES}export const view = <p>text</div>`,
    'data.json': '{\n  "a": 1,\n  "b": oops\n}',
    'lazy.ts': `${TYPES}let twice: number\nexport * from 'not-installed'`,
  }
  const report = await failedBuild(files)
  assertFrame(report, files, 'typed.ts', ';')
  assertFrame(report, files, 'plain.js', "'é'")
  assertFrame(report, files, 'data.json', 'oops')
  assertFrame(report, files, 'main.ts', "'./gone'")
  assertFrame(report, files, 'lazy.ts', "'not-installed'")
  assert.match(report, /view\.tsx:4:\d+/)
})

test('errors that only scope analysis finds are reported too', async () => {
  const files = {
    'main.ts': `import './twice.js'\nimport './undeclared.js'\nimport './exported.js'`,
    'twice.js': 'let name = 1\nlet name = 2\nconsole.log(name)',
    'undeclared.js': 'export { nowhere }',
    'exported.js': 'export default 1\nexport default 2',
  }
  const report = await failedBuild(files, ['--entry', 'main.ts', '--no-minify'])
  for (const file of ['twice', 'undeclared', 'exported'])
    assert.match(report, new RegExp(`${file}\\.js:\\d:\\d`))
})

test('an unresolved import gives the chain that led there, and a suggestion', async () => {
  const files = {
    'main.ts': `import './pages/home'`,
    'pages/home.ts': `import './toolbar'`,
    'pages/toolbar.ts': `${TYPES}import Button from '@/components/Buton'\nconsole.log(Button as unknown)`,
    'src/components/Button.ts': 'export default 1',
    'volt.config.ts': `export default { aliases: { '@': 'src' } }`,
  }
  const report = await failedBuild(files)
  assert.match(report, /^error\[unresolved-import\]: Cannot find "@\/components\/Buton"/)
  assertFrame(report, files, 'pages/toolbar.ts', "'@/components/Buton'")
  assert.match(report, /Did you mean "@\/components\/Button"\?/)
  assert.match(report, /main\.ts/)
  assert.match(report, /pages\/home\.ts/)
})

test('every missing export is reported, with a suggestion', async () => {
  const files = {
    'main.ts': `${TYPES}import { type Options, formatDat, parse } from './dates'\nconsole.log(formatDat, parse)`,
    'dates.ts': 'export interface Options {}\nexport const formatDate = 1',
  }
  const report = await failedBuild(files)
  assertFrame(report, files, 'main.ts', 'formatDat')
  assertFrame(report, files, 'main.ts', 'parse')
  assert.match(report, /formatDate/)
})

test("a place is traced back through a plugin's map", async () => {
  const shift = (code) => {
    const { default: MagicString } = require('magic-string')
    const text = new MagicString(code).prepend('// one\n// two\n  ')
    return { code: text.toString(), map: text.generateMap({ hires: true }) }
  }
  for (const [source, column] of [
    [`import './gone.js'`, 8],
    ['const a = ;', 11],
  ]) {
    const config = { entry: 'main.js', plugins: [{ name: 'shift', transform: shift }] }
    await assert.rejects(
      buildProject(createProject({ 'main.js': source }), config),
      ({ diagnostics: [{ location }] }) => {
        assert.deepEqual([location.line, location.column, location.lineText], [1, column, source])
        return true
      },
    )
  }
})

test('a bad config names the key, its place and the nearest right one', async () => {
  const files = { 'main.ts': '', 'volt.config.ts': `${TYPES}export default {\n  outDir: 'out',\n}` }
  const report = await failedBuild(files)
  assertFrame(report, files, 'volt.config.ts', 'outDir')
  assert.match(report, /outdir/)
})

test('a broken package.json is named with its place', async () => {
  const files = {
    'main.ts': `import 'broken'`,
    'node_modules/broken/package.json': '{\n  "main": index.js\n}',
  }
  assertFrame(await failedBuild(files), files, 'node_modules/broken/package.json', 'index.js')
})

test('a missing entry is named', async () => {
  assert.match(await failedBuild({ 'mian.ts': '' }), /main\.ts/)
})

test('a Node built-in is an error in the app, and one warning in a package', async () => {
  const files = { 'main.ts': `import { join } from 'node:path'\nconsole.log(join)` }
  assertFrame(await failedBuild(files), files, 'main.ts', "'node:path'")

  const project = createProject({
    'main.js': `import { kind } from 'universal'\nconsole.log(kind)`,
    'node_modules/universal/index.js': `require('fs')\nexports.kind = typeof require('fs').readFileSync + require('./more.mjs').kind`,
    'node_modules/universal/more.mjs': `import { readFileSync } from 'fs'\nexport const kind = typeof readFileSync`,
  })
  const { warnings } = await buildProject(project, { entry: 'main.js', hash: false })
  assert.equal(warnings.length, 1)
  assert.match(warnings[0].message, /fs/)
  assert.equal((await project.node(['dist/main.js'])).stdout, 'undefinedundefined\n')
})
