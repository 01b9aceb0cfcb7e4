import assert from 'node:assert/strict'
import { test } from 'node:test'
import { edited, SITE, SITE_CONFIG } from '../output/site.js'
import { readOutput } from '../support/build.js'
import { cli, createProject } from '../support/project.js'
import { barrel } from './large-projects.js'

const diskFault = new URL('./disk-fault.js', import.meta.url).href

const createSite = (config) =>
  createProject({
    ...SITE,
    'volt.config.js': `export default ${JSON.stringify({ ...SITE_CONFIG, ...config })}`,
  })

function buildWithFault(project, folder, code, after) {
  const env = { DISK_FAULT_DIR: project.path(folder), DISK_FAULT_CODE: code, DISK_FAULT_AFTER: after }
  return project.node(['--import', diskFault, cli, 'build'], { env })
}

function assertClearFailure({ code, stderr }, ...messages) {
  assert.equal(code, 1, stderr)
  assert.doesNotMatch(stderr, /^\s+at /m)
  for (const message of messages) assert.match(stderr, message)
}

for (const hash of [true, false]) {
  test(`a disk that fills up gives a clear error and leaves the last output (hash: ${hash})`, async () => {
    const project = createSite({ hash })
    await project.volt(['build'])
    const before = readOutput(project.path('dist'))
    project.write({
      ...edited('js/report.ts', 'first', 'second'),
      ...edited('js/shared.ts', 'shared $', 'new $'),
    })
    assertClearFailure(await buildWithFault(project, 'dist', 'ENOSPC', 2), /dist/, /full|space/i)
    assert.deepEqual(readOutput(project.path('dist')), before)
  })
}

test('an outdir that may not be written gives a clear error', async () => {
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

test('a cache folder on a full disk does not fail the build', async () => {
  const { code, stderr } = await buildWithFault(createSite(), '.volt', 'ENOSPC', 0)
  assert.equal(code, 0, stderr)
})

const DEATHS = {
  'as it starts': 'die()',
  'in the middle of its work': 'MessagePort.prototype.postMessage = die',
}

for (const [moment, code] of Object.entries(DEATHS)) {
  test(`a build outlives a worker thread that dies ${moment}`, async () => {
    const project = createProject({
      ...barrel(1500),
      'death.cjs': `const { isMainThread, MessagePort } = require('node:worker_threads')
        function die() {
          require('node:fs').writeFileSync(__dirname + '/died', 'yes')
          process.exit(1)
        }
        if (!isMainThread) ${code}`,
    })
    const env = { VOLT_THREADS: '2', NODE_OPTIONS: `--require ${JSON.stringify(project.path('death.cjs'))}` }
    const built = await project.volt(['build', '--entry', 'main.js', '--no-hash'], { env })
    assert.equal(built.code, 0, built.stderr)
    assert.equal(project.read('died'), 'yes')
    assert.equal((await project.node(['dist/main.js'])).stdout, '1500\n')
  })
}
