import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { readdirSync, readFileSync } from 'node:fs'
import { test } from 'node:test'
import fc from 'fast-check'
import { createProject } from '../support/project.js'
import { voltCommand } from '../support/runtime.js'

const seed = Number(process.env.SEED ?? 1)
const KILLS = process.env.TEST_SUITE === 'slow' ? 100 : 32
const routes = Array.from({ length: 10 }, (_, index) => `route${index}.js`)

const SIGNAL = '<hook>'

// VERSION changes every chunk. The plugin says when the writing begins and ends.
const FILES = {
  ...Object.fromEntries(routes.map((route) => [route, `export default [VERSION, '${route.repeat(2000)}']`])),
  'main.js': `export default [${routes.map((route) => `() => import('./${route}')`)}]`,
  'volt.config.js': `import { writeSync } from 'node:fs'
    const signal = () => void writeSync(1, '${SIGNAL}')
    export default {
      entry: 'main.js',
      minify: false,
      define: { VERSION: process.env.VERSION },
      plugins: [{ name: 'signal', generateBundle: signal, writeBundle: signal }],
    }`,
}

/** Starts a build. `signals` is its output, which starts with a word from each of the plugin's hooks. */
function startBuild(project, version) {
  const child = spawn(...voltCommand(['build']), {
    cwd: project.dir,
    env: { ...process.env, VERSION: version },
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  return { child, signals: child.stdout.resume(), closed: once(child, 'close') }
}

/** How long a build takes until it writes, and how long it then writes. */
async function timeBuild(project, version) {
  const start = performance.now()
  const { signals, closed } = startBuild(project, version)
  const times = []
  signals.on('data', (text) => text.includes(SIGNAL) && times.push(performance.now() - start))
  assert.deepEqual(await closed, [0, null])
  return { preparing: times[0], writing: times.at(-1) - times[0] }
}

function assertWhole(project) {
  const records = Object.values(project.json('dist/manifest.json'))
  assert.ok(records.length > routes.length)
  for (const { file, integrity } of records) {
    const digest = createHash('sha384').update(readFileSync(project.path(`dist/${file}`)))
    assert.equal(`sha384-${digest.digest('base64')}`, integrity, `${file} is not whole`)
  }
}

test(`after each of ${KILLS} kills the manifest names whole files, and the next build tidies up`, async () => {
  const project = createProject(FILES)
  await timeBuild(project, 0)
  const { preparing, writing } = await timeBuild(project, -1)
  const cleanCount = readdirSync(project.path('dist')).length

  let interrupted = 0
  for (const [index, percent] of fc.sample(fc.noBias(fc.nat(100)), { seed, numRuns: KILLS }).entries()) {
    const { child, signals, closed } = startBuild(project, index + 1)
    const killAfter = (duration) => setTimeout(() => child.kill('SIGKILL'), (duration * percent) / 100)
    // Most kills fall in the short time of writing, where they can do harm.
    if (index % 4 === 0) killAfter(preparing)
    else signals.once('data', () => killAfter(writing))
    const [code, signal] = await closed
    if (signal) interrupted++
    else assert.equal(code, 0)
    assertWhole(project)
  }
  assert.ok(interrupted > 0)

  await timeBuild(project, 0)
  assertWhole(project)
  assert.equal(readdirSync(project.path('dist')).length, cleanCount)
})
