import assert from 'node:assert/strict'
import { statSync } from 'node:fs'
import { test } from 'node:test'
import { showProgress } from '../../lib/src/cli/progress.js'
import { sizeReport } from '../../lib/src/cli/build-run.js'
import { createProject } from '../support/project.js'

const BUILD = ['build', '--entry', 'app.js', '--no-hash']

test('reports sizes, in colour only when asked, and exits although a timer is left', async () => {
  const project = createProject({
    'app.js': 'console.log(1)',
    'volt.config.js': 'setInterval(() => {}, 1e6); export default {}',
  })
  const plain = await project.volt(BUILD)
  assert.deepEqual([plain.code, plain.stderr], [0, ''])
  assert.match(plain.stdout, /^dist\/app\.js +\d+ B {2}gzip +\d+ B\nBuilt 1 file in [\d.]+ m?s\n$/)
  const colored = await project.volt(BUILD, { env: { NO_COLOR: '', FORCE_COLOR: '1' } })
  assert.ok(colored.stdout.includes('\x1b[36mdist/app.js'))
})

test('--json prints only JSON, for success and for failure', async () => {
  const project = createProject({
    'app.js': 'console.log(1)',
    'volt.config.js': 'console.log("noise"); export default {}',
  })
  const { ok, files } = JSON.parse((await project.volt([...BUILD, '--json'])).stdout)
  assert.deepEqual(
    [ok, files[0].file, files[0].bytes],
    [true, 'app.js', statSync(project.path('dist/app.js')).size],
  )

  // These errors are more than a pipe holds at once.
  project.write({
    'app.js': Array.from({ length: 900 }, (_, at) => `import './missing-${at}.js'`).join('\n'),
  })
  const failed = await project.volt([...BUILD, '--json'])
  const { errors } = JSON.parse(failed.stdout)
  assert.deepEqual(
    [failed.code, errors.length, errors[899].code, errors[899].location.line],
    [1, 900, 'unresolved-import', 900],
  )
  assert.match(failed.stderr, /900 errors\n$/)
})

test('a job that cannot start exits with 1 and no stack', async () => {
  for (const [files, args, words] of [
    [{}, [], /nothing to build: index.html does not exist/],
    [{ 'app.js': '' }, ['--entry', 'ap.js'], /Cannot find the entry "ap.js"\n.*Did you mean "app.js"/],
    [{ 'web/app.js': '' }, ['--root', 'web', '--entry', 'app.js'], /not to root. Did you mean "web\/app.js"/],
    [{ 'volt.config.js': 'export default new Promise(() => {})' }, [], /never settles/],
  ]) {
    const { code, stderr } = await createProject(files).volt(['build', ...args])
    assert.equal(code, 1)
    assert.match(stderr, words)
    assert.doesNotMatch(stderr, /^\s+at /m)
  }
})

test('a long report folds the smallest files, but never an entry', () => {
  const files = Array.from({ length: 100 }, (_, at) => ({
    file: `${at}.js`,
    kind: 'script',
    bytes: at * 1000,
    gzip: 10,
    isEntry: at === 0,
  }))
  const lines = sizeReport(files, 'dist').split('\n')
  assert.equal(lines.length, 42)
  assert.match(lines[0], /^59 smaller scripts +1\.77 MB {2}gzip +590 B$/)
  assert.match(lines[1], /^dist\/0\.js /)
  assert.match(lines[41], /^dist\/99\.js +99\.00 kB/)
})

test('progress shows on a terminal once a build has taken a second, and is wiped after', (t) => {
  const { TERM = '' } = process.env
  process.env.TERM = 'xterm'
  t.after(() => (process.env.TERM = TERM))
  t.mock.method(performance, 'now', () => 5000)
  const written = (isTTY, startedAt) => {
    const texts = []
    const progress = showProgress({ isTTY, write: (text) => texts.push(text) }, startedAt)
    progress?.update('Reading', 12_345)
    progress?.stop()
    return texts
  }
  assert.deepEqual(written(true, 4500), [])
  assert.deepEqual(written(false, 0), [])
  const [line, wipe] = written(true, 3500)
  assert.match(line, /Reading, 12,345 modules \(1\.5 s\)/)
  assert.equal(wipe, '\r\x1b[2K')
})
