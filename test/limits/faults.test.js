import assert from 'node:assert/strict'
import { test } from 'node:test'
import { edited, SITE, SITE_CONFIG } from '../output/site.js'
import { readOutput } from '../support/build.js'
import { createProject, execute } from '../support/project.js'
import { runtime, voltCommand } from '../support/runtime.js'
import { barrel } from './large-projects.js'

const diskFault = new URL('./disk-fault.js', import.meta.url).href
const ON_NODE = {
  skip: runtime === 'exe' && 'Only on Node can a test make node:fs fail with a code of its choice',
}

const createSite = (config) =>
  createProject({
    ...SITE,
    'volt.config.js': `export default ${JSON.stringify({ ...SITE_CONFIG, ...config })}`,
  })

function buildWithFault(project, folder, code, after) {
  const env = { DISK_FAULT_DIR: project.path(folder), DISK_FAULT_CODE: code, DISK_FAULT_AFTER: after }
  return project.volt(['build'], { env: { ...env, NODE_OPTIONS: `--import ${diskFault}` } })
}

function assertClearFailure({ code, stderr }, ...messages) {
  assert.equal(code, 1, stderr)
  assert.doesNotMatch(stderr, /^\s+at /m)
  for (const message of messages) assert.match(stderr, message)
}

for (const hash of [true, false]) {
  test(
    `a disk that fills up gives a clear error and leaves the last output (hash: ${hash})`,
    ON_NODE,
    async () => {
      const project = createSite({ hash })
      await project.volt(['build'])
      const before = readOutput(project.path('dist'))
      project.write({
        ...edited('js/report.ts', 'first', 'second'),
        ...edited('js/shared.ts', 'shared $', 'new $'),
      })
      assertClearFailure(await buildWithFault(project, 'dist', 'ENOSPC', 2), /dist/, /full|space/i)
      assert.deepEqual(readOutput(project.path('dist')), before)
    },
  )
}

test('a write that the system cuts short gives a clear error and leaves the last output', async () => {
  const project = createSite({ hash: false })
  await project.volt(['build'])
  const before = readOutput(project.path('dist'))
  project.write(edited('js/report.ts', 'first', 'long '.repeat(100_000)))
  const limited = ['-c', `trap '' XFSZ; ulimit -f 200; exec "$@"`, 'sh', ...voltCommand(['build']).flat()]
  assertClearFailure(await execute('sh', limited, { cwd: project.dir }), /dist/, /too large/i)
  assert.deepEqual(readOutput(project.path('dist')), before)
})

test('an outdir that may not be written gives a clear error', ON_NODE, async () => {
  assertClearFailure(await buildWithFault(createSite(), 'dist', 'EACCES', 0), /dist/, /who may write/)
})

test('a file in the place of outdir, or a folder in the place of an output, is named and left', async () => {
  for (const [obstacle, name] of [
    ['dist', /dist/],
    ['dist/app.js/notes.txt', /app\.js/],
  ]) {
    const project = createSite({ hash: false })
    project.write({ [obstacle]: 'mine' })
    assertClearFailure(await project.volt(['build']), name)
    assert.equal(project.read(obstacle), 'mine')
  }
})

test('a cache folder on a full disk does not fail the build', ON_NODE, async () => {
  const { code, stderr } = await buildWithFault(createSite(), '.volt', 'ENOSPC', 0)
  assert.equal(code, 0, stderr)
})

const DEATHS = {
  'as it starts': 'die()',
  'in the middle of its work': `worker.once('message', () => {
    const { postMessage } = worker
    worker.postMessage = (...args) => (postMessage.apply(worker, args), die())
  })`,
}

for (const [moment, code] of Object.entries(DEATHS)) {
  test(`a build outlives a worker thread that dies ${moment}`, async () => {
    const project = createProject({
      ...barrel(1500),
      // The barrel waits for a worker to answer or to end, or the main thread might finish alone.
      'volt.config.js': `import { writeFileSync } from 'node:fs'
        let deadline
        const started = new Promise((resolve) => {
          deadline = setTimeout(resolve, 60_000)
          process.on('worker', (worker) => {
            function die() {
              writeFileSync(__dirname + '/died', 'yes')
              worker.terminate()
            }
            worker.on('message', resolve).on('exit', resolve)
            ${code}
          })
        }).then(() => clearTimeout(deadline))
        export default { plugins: [{ name: 'wait', transform: { filter: { id: /barrel/ }, handler: () => started } }] }`,
    })
    const env = { VOLT_THREADS: '2' }
    const built = await project.volt(['build', '--entry', 'main.js', '--no-hash'], { env })
    assert.equal(built.code, 0, built.stderr)
    assert.equal(project.read('died'), 'yes')
    assert.equal((await project.node(['dist/main.js'])).stdout, '1500\n')
  })
}
