import assert from 'node:assert/strict'
import { cpSync, existsSync, readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs'
import { test } from 'node:test'
import { openStore } from '../../lib/src/cache/store.js'
import { putString, takeString } from '../../lib/src/base/encoding.js'
import { readOutput } from '../support/build.js'
import { createProject, waitFor } from '../support/project.js'

const FILES = {
  'volt.config.js': `
    import { appendFileSync } from 'node:fs'
    const counted = {
      name: 'counted',
      cacheable: true,
      transform: {
        filter: { id: /note\\.js$/ },
        handler(code) {
          appendFileSync(new URL('./calls/log', import.meta.url), 'x')
          return code.replace('NOTE', 'a note')
        },
      },
    }
    export default { entry: 'main.ts', plugins: [counted] }`,
  'calls/log': '',
  'main.ts': `import './note.js'\nconst answer: number = 42\nconsole.log(answer)\nimport('./lazy.js')`,
  'note.js': `console.log('NOTE')`,
  'lazy.js': `console.log('lazy')`,
}

const cacheFiles = (project) =>
  readdirSync(project.path('.volt')).filter((name) => /\.(shard|record)$/.test(name))

async function build(project, ...flags) {
  const result = await project.volt(['build', ...flags], { env: { VOLT_PROFILE: '1' } })
  assert.equal(result.code, 0, result.stderr)
  return result
}

async function builtProject() {
  const project = createProject(FILES)
  await waitFor(async () => !(await build(project)).stderr.includes('Reading'), 'a build that is skipped')
  return project
}

test('a cache that is cut short, damaged or foreign costs only time', async () => {
  const project = await builtProject()
  const expected = readOutput(project.path('dist'))
  const harms = [
    (file) => truncateSync(file, statSync(file).size >> 1),
    (file) =>
      writeFileSync(
        file,
        readFileSync(file).map((byte, at) => (at % 97 === 96 ? byte ^ 1 : byte)),
      ),
    (file) => writeFileSync(file, '{"from":"another tool"}'),
    (file) => writeFileSync(file, ''),
  ]
  for (const harm of harms) {
    for (const name of cacheFiles(project)) harm(project.path(`.volt/${name}`))
    assert.match((await build(project)).stderr, /Reading/)
    assert.deepEqual(readOutput(project.path('dist')), expected)
  }
})

test('a cache that cannot be written costs only time', async () => {
  const project = createProject({ ...FILES, '.volt': 'a file in the way' })
  await build(project)
  assert.equal(
    (await project.node([`dist/${project.json('dist/manifest.json')['main.ts'].file}`])).stdout,
    'a note\n42\nlazy\n',
  )
  assert.equal(project.read('.volt'), 'a file in the way')
})

test('the cache still hits in a copy at another path with new mtimes', async () => {
  const project = await builtProject()
  const copy = createProject()
  cpSync(project.dir, copy.dir, { recursive: true })
  copy.remove('dist')
  copy.write({ 'calls/log': '' })
  // What is known of files by their stamps holds only in one place.
  const portable = () => cacheFiles(copy).filter((name) => /^(modules|results|chunks)-/.test(name))
  const shards = portable()
  await build(copy)
  assert.deepEqual(readOutput(copy.path('dist')), readOutput(project.path('dist')))
  assert.equal(copy.read('calls/log'), '', 'no hook ran')
  assert.deepEqual(portable(), shards, 'nothing was compiled or minified')
})

test('several Volts at once do not harm each other', async () => {
  const project = createProject(FILES)
  await Promise.all(['a', 'b', 'c'].map((outdir) => build(project, '--outdir', outdir)))
  await build(project, '--outdir', 'd')
  for (const outdir of ['b', 'c', 'd'])
    assert.deepEqual(readOutput(project.path(outdir)), readOutput(project.path('a')))
})

test('--no-cache neither reads nor writes a cache', async () => {
  const project = createProject(FILES)
  await build(project, '--no-cache')
  await build(project, '--no-cache')
  assert.equal(project.read('calls/log'), 'xx')
  assert.equal(existsSync(project.path('.volt')), false)
})

test('the cache stays bounded as entries and configs come and go', () => {
  const project = createProject()
  const cacheDir = project.path('.volt')
  const text = (key) => `${key} é😀 `.repeat(100)
  for (let round = 0; round < 40; round++) {
    const store = openStore(cacheDir, 'modules-same')
    if (round > 0) assert.equal(takeString(store.get('kept')), text('kept'))
    for (const key of round === 0 ? ['kept'] : Array.from({ length: 50 }, (_, at) => `${round}-${at}`)) {
      store.set(key, (encoder) => putString(encoder, text(key)))
    }
    store.save()
  }
  const bytes = cacheFiles(project).reduce((sum, name) => sum + statSync(`${cacheDir}/${name}`).size, 0)
  assert.ok(
    bytes < 400 * Buffer.byteLength(text('00-00')),
    `${bytes} bytes hold far more than the 51 entries in use`,
  )

  for (let round = 0; round < 140; round++) {
    const store = openStore(cacheDir, `modules-config${round}`)
    store.set('key', (encoder) => putString(encoder, 'value'))
    store.save()
  }
  assert.equal(cacheFiles(project).length, 128)
})
