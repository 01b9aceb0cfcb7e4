import assert from 'node:assert/strict'
import { test } from 'node:test'
import { runJob } from '../../scripts/test/run-jobs.js'
import { jobsOf } from '../../scripts/test/suites.js'
import { createProject, repository } from '../support/project.js'

function runSource(source, options) {
  const file = createProject({ 'a.mjs': `import { test } from 'node:test'\n${source}` }).path('a.mjs')
  return runJob({ file, runtime: 'exe' }, { minutes: 1, ...options })
}

test('a file that fails, crashes, hangs or has no test is counted as failed', async () => {
  const countsOf = async (source, options) => {
    const { passed, failed, skipped } = await runSource(source, options)
    return [passed, failed, skipped]
  }
  const mixed = `test('a', () => {}); test('b', { skip: 'why' }); test('c', () => Promise.reject(new Error()))`
  assert.deepEqual(await countsOf(mixed), [1, 1, 1])
  assert.deepEqual(await countsOf(`test('a', () => process.exit(0))`), [0, 1, 0])
  assert.deepEqual(await countsOf(''), [0, 1, 0])
  assert.deepEqual(await countsOf('setInterval(() => {}, 1000)', { minutes: 0.005 }), [0, 1, 0])
})

test('the fast suite refuses a browser, and any host but this one', async () => {
  const { passed, failed, report } = await runSource(
    `import assert from 'node:assert/strict'
    import { once } from 'node:events'
    import { createServer, get } from 'node:http'
    import { launchBrowser } from '../../scripts/browser.js'
    test('browser', () => assert.throws(launchBrowser, /may not open a browser/))
    test('network', async (t) => {
      const server = createServer((_, response) => response.end()).listen(0, '127.0.0.1')
      t.after(() => server.close().closeAllConnections())
      await once(server, 'listening')
      const { port } = server.address()
      assert.equal((await fetch('http://127.0.0.1:' + port)).status, 200)
      // Even with no guard, this name would lead to the server above.
      const lookup = (_host, _options, done) => done(null, [{ address: '127.0.0.1', family: 4 }])
      assert.throws(() => get({ host: 'other.test', port, lookup }), /may not connect to other.test/)
    })`,
    { env: { TEST_SUITE: 'fast' }, nodeFlags: ['--import', `${repository}scripts/test/offline.js`] },
  )
  assert.deepEqual([passed, failed], [2, 0], report)
})

test('each suite takes its files, on its runtimes', () => {
  const namesIn = (suite, ...paths) =>
    jobsOf(suite, { paths }).map(({ file, runtime }) => `${file} ${runtime}`)
  const [fast, usual, slow] = ['fast', 'usual', 'slow'].map((suite) => namesIn(suite))
  assert.ok(fast.every((name) => usual.includes(name)) && usual.every((name) => slow.includes(name)))
  assert.ok(
    fast.includes('test/plugins/output.test.js exe') && !fast.includes('test/plugins/guide.test.js exe'),
  )
  assert.ok(!usual.some((name) => name.includes('/slow-')))
  assert.ok(slow.includes('test/vite/slow-starters.js node'))
  assert.deepEqual(namesIn('usual', 'test/limits/slow-soak.js'), ['test/limits/slow-soak.js exe'])
  assert.deepEqual(namesIn('usual', 'test/harn'), [])
})
