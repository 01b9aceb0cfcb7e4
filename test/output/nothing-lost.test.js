import assert from 'node:assert/strict'
import { existsSync, statSync, symlinkSync, utimesSync } from 'node:fs'
import { test } from 'node:test'
import { buildProject, readOutput } from '../support/build.js'
import { createProject } from '../support/project.js'
import { edited, SITE, SITE_CONFIG } from './site.js'

const filesIn = (project) => Object.keys(readOutput(project.path('dist')))

/** Builds the site with a report of this title, and gives the name of the report's chunk. */
async function buildVersion(project, title, config) {
  project.write(edited('js/report.ts', 'first', title))
  const { manifest } = await buildProject(project, { ...SITE_CONFIG, ...config })
  return manifest['js/report.ts'].file
}

test('by default only the last build stays, its maps and compressed copies too', async () => {
  const [project, clean] = [createProject(SITE), createProject(SITE)]
  await buildVersion(project, 'one', { compress: ['gzip'], assetsDir: 'old/place' })
  await buildVersion(project, 'two')
  await buildVersion(clean, 'two')
  assert.deepEqual(filesIn(project), filesIn(clean))
})

test('`keep` holds on to the files of that many builds', async () => {
  const project = createProject(SITE)
  const build = (title) => buildVersion(project, title, { keep: 2 })
  const present = (...files) => files.map((file) => existsSync(project.path(`dist/${file}`)))
  const [one, two] = [await build('one'), await build('two')]
  assert.deepEqual(present(one, two), [true, true])

  await build('two')
  assert.deepEqual(present(one, two), [true, true], 'a build that changes nothing pushes none out')
  const three = await build('three')
  assert.deepEqual(present(one, `${one}.map`, two, three), [false, false, true, true])

  await build('two')
  const four = await build('four')
  assert.deepEqual(present(two, three, four), [true, false, true])
})

test('files that Volt did not write stay, even those named like its own', async () => {
  const foreign = { 'dist/robots.txt': 'mine', 'dist/app-00000000.js': 'mine', 'dist/uploads/a.png': 'mine' }
  const project = createProject({ ...SITE, ...foreign })
  for (const title of ['one', 'two']) await buildVersion(project, title)
  for (const file of Object.keys(foreign)) assert.equal(project.read(file), 'mine')
})

test('an old output that someone has replaced is not removed', async () => {
  const project = createProject({ 'a.js': 'console.log(1)', 'b.js': 'console.log(2)' })
  await buildProject(project, { entry: 'a.js', hash: false })
  project.write({ 'dist/a.js': 'written by hand' })
  await buildProject(project, { entry: 'b.js', hash: false })
  assert.equal(project.read('dist/a.js'), 'written by hand')
})

test('a manifest that names files outside outdir gets none of them removed', async () => {
  const manifest = JSON.stringify({ 'old.js': { file: '../precious.txt', integrity: 'sha384-' } })
  const project = createProject({ ...SITE, 'precious.txt': 'mine', 'dist/manifest.json': manifest })
  await buildVersion(project, 'one')
  assert.equal(project.read('precious.txt'), 'mine')
})

test('two configs can share an outdir', async () => {
  const project = createProject({ 'a.js': 'console.log(1)', 'b.js': 'console.log(2)' })
  const build = (name) => buildProject(project, { entry: `${name}.js`, manifest: `${name}.json` })
  const { manifest } = await build('a')
  await build('b')
  assert.ok(filesIn(project).includes(manifest['a.js'].file))
})

for (const hash of [true, false]) {
  test(`a file whose bytes are unchanged is not written again (hash: ${hash})`, async () => {
    const project = createProject({ ...SITE, 'public/robots.txt': 'copied' })
    const config = { hash, publicDir: 'public', compress: ['gzip'] }
    await buildVersion(project, 'one', config)
    const before = readOutput(project.path('dist'))
    for (const file in before) utimesSync(project.path(`dist/${file}`), 1000, 1000)
    await buildVersion(project, 'two', config)
    const after = Object.entries(readOutput(project.path('dist')))
    const unchanged = after.filter(([file, text]) => before[file] === text).map(([file]) => file)
    assert.ok(unchanged.includes('robots.txt') && unchanged.length < after.length)
    for (const file of unchanged) assert.equal(statSync(project.path(`dist/${file}`)).mtimeMs, 1000_000, file)
  })
}

test('an output that was damaged or deleted is written again', async () => {
  const project = createProject(SITE)
  const report = await buildVersion(project, 'one')
  const before = readOutput(project.path('dist'))
  project.write({ [`dist/${report}`]: 'x'.repeat(before[report].length) })
  project.remove(`dist/${report}.map`)
  await buildVersion(project, 'one')
  assert.deepEqual(readOutput(project.path('dist')), before)
})

test('a failed build leaves the last good output as it was', async () => {
  const project = createProject(SITE)
  await buildVersion(project, 'one')
  const before = readOutput(project.path('dist'))
  const failing = (hook) => ({
    plugins: [{ name: 'failing', [hook]: () => Promise.reject(new Error('no')) }],
  })
  await assert.rejects(buildVersion(project, "' syntax error"), /report\.ts/)
  await assert.rejects(buildVersion(project, 'two', failing('renderChunk')), /failing/)
  await assert.rejects(buildVersion(project, 'two', failing('generateBundle')), /failing/)
  await assert.rejects(buildVersion(project, 'two', { budgets: 1 }), /budget/i)
  assert.deepEqual(readOutput(project.path('dist')), before)
})

const SOURCES = {
  'src/main.js': `import './helper.js'\nimport './look.css'\nconsole.log('main')`,
  'src/helper.js': `console.log('helper')`,
  'src/look.css': `@import './base.css';`,
  'src/base.css': 'a { color: red }',
}
const OVERWRITES = {
  'the entry': [{ outdir: 'src' }, /main\.js/],
  'an imported module': [{ outdir: 'src', entry: { helper: 'src/main.js' } }, /helper\.js/],
  'a stylesheet behind @import': [{ outdir: 'src', entry: { base: 'src/look.css' } }, /base\.css/],
  'the entry, through a link': [{ outdir: 'link' }, /main\.js/],
  'a source, with the manifest': [{ outdir: 'src', hash: true, manifest: 'helper.js' }, /helper\.js/],
}

for (const [name, [config, message]] of Object.entries(OVERWRITES)) {
  test(`a build refuses to overwrite ${name}`, async () => {
    const project = createProject(SOURCES)
    symlinkSync(project.path('src'), project.path('link'), 'junction')
    const before = readOutput(project.path('src'))
    await assert.rejects(buildProject(project, { entry: 'src/main.js', hash: false, ...config }), message)
    assert.deepEqual(readOutput(project.path('src')), before)
  })
}

test('an old output that has become a source is not removed', async () => {
  const project = createProject({
    'library.js': 'export default 1',
    'main.js': `export { default } from './dist/library.js'`,
  })
  await buildProject(project, { entry: 'library.js', hash: false })
  await buildProject(project, { entry: 'main.js', hash: false })
  assert.ok(filesIn(project).includes('library.js'))
})
