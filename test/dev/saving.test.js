// Files as editors, generators and git really write them.
import assert from 'node:assert/strict'
import fs, { mkdirSync, renameSync, symlinkSync, utimesSync } from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'
import { test } from 'node:test'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { createWatcher } from '../../lib/src/watch/watcher.js'
import { forbidReload, waitForText } from '../support/app.js'
import { openPage } from '../support/browser.js'
import { createProject, waitFor } from '../support/project.js'
import { html, overlayGone, overlayShows, serve } from './support.js'

const exporting = (value) => `export default ${JSON.stringify(value)}`
const showing = (specifier) =>
  `import value from "${specifier}"; out.textContent = value; import.meta.hot.accept()`

for (const poll of [false, true]) {
  test(`every way to save reaches the page${poll ? ', with server.poll' : ''}`, async (t) => {
    const project = createProject({
      '.gitignore': '_build',
      'app/index.html': html(),
      'app/main.js': showing('./gen/deep/value'),
      'app/gen/deep/value.ts': exporting('first'),
      '_build/dev/colocated/index.js': exporting('generated'),
      'packages/ui/package.json': '{ "name": "ui", "main": "dist/index.js" }',
      'packages/ui/dist/index.js': exporting('linked'),
    })
    mkdirSync(project.path('node_modules'))
    symlinkSync(project.path('packages/ui'), project.path('node_modules/ui'), 'junction')
    const page = await openPage(
      t,
      await serve(t, project, { root: 'app', resolveDirs: ['_build/dev'], server: { poll } }),
    )
    await waitForText(page, '#out', 'first')
    const assertNotReloaded = await forbidReload(page)
    const move = (from, to) => renameSync(project.path(from), project.path(to))
    const step = (name, save) =>
      t.test(name, async () => {
        await save(exporting(name))
        await waitForText(page, '#out', name)
        await overlayGone(page)
        await assertNotReloaded()
      })
    const file = 'app/gen/deep/value.ts'

    for (const name of ['by rename', 'by rename again']) {
      await step(name, (text) => {
        project.write({ [`${file}.tmp`]: text })
        move(`${file}.tmp`, file)
      })
    }
    await step('truncated, then written', async (text) => {
      project.write({ [file]: '' })
      await nextTurn()
      project.write({ [file]: text })
    })
    await step('in a burst', async (text) => {
      for (let count = 0; count < 200; count++) await nextTurn(project.write({ [file]: exporting(count) }))
      project.write({ [file]: text })
    })
    await step('a folder deleted and written at once', (text) => {
      project.remove('app/gen')
      project.write({ [file]: text })
    })
    await step('a folder deleted and written later', async (text) => {
      project.remove('app/gen')
      await overlayShows(page, './gen/deep/value')
      project.write({ [file]: text })
    })
    await step('a folder swapped for another', (text) => {
      project.write({ 'app/next/deep/value.ts': text })
      move('app/gen', 'app/previous')
      move('app/next', 'app/gen')
    })
    await step('an edit in that folder', (text) => project.write({ [file]: text }))
    await step('.ts renamed to .js', (text) => {
      move(file, 'app/gen/deep/value.js')
      project.write({ 'app/gen/deep/value.js': text })
    })
    await step('a missing import created later', async (text) => {
      project.write({ 'app/main.js': showing('./new/thing') })
      await overlayShows(page, './new/thing')
      project.write({ 'app/new/thing/index.js': text })
    })
    await step('a new file that wins resolution', (text) => project.write({ 'app/new/thing.js': text }))
    await step('a branch switch', (text) => {
      project.remove('app/new')
      project.write({ 'app/main.js': showing('./branch/0.js') })
      for (let at = 0; at < 50; at++)
        project.write({ [`app/branch/${at}.js`]: `export { default } from "./${at + 1}.js"` })
      project.write({ 'app/branch/50.js': text })
    })
    for (const [specifier, first, path] of [
      ['ui', 'linked', 'packages/ui/dist/index.js'],
      ['colocated', 'generated', '_build/dev/colocated/index.js'],
    ]) {
      await step(`${path} outside root`, async (text) => {
        project.write({ 'app/main.js': showing(specifier) })
        await waitForText(page, '#out', first)
        project.write({ [path]: text })
      })
    }
  })
}

function watch(t, project) {
  const seen = { changes: [], warnings: [] }
  const watcher = createWatcher({
    projectDir: project.dir,
    ignore: [project.path('src/dist')],
    poll: false,
    onChange: (changes) =>
      seen.changes.push(
        ...changes.map(({ event, file }) => `${event} ${file.slice(project.dir.length + 1)}`),
      ),
    onWarning: ({ code }) => seen.warnings.push(code),
  })
  t.after(watcher.close)
  return { watcher, ...seen }
}

test('the watcher tells creating, updating and deleting apart, and skips what it should', async (t) => {
  const project = createProject({ 'src/a.js': '1', 'src/b.js': '1', 'src/still/d.js': '1' })
  // A file that is as new as the watcher may have been saved after it was read, and is reported.
  await waitFor(() => Date.now() > fs.statSync(project.path('src/still/d.js')).ctimeMs + 20)
  const { watcher, changes } = watch(t, project)
  watcher.addTree(project.path('src'))
  project.write({
    'src/node_modules/x.js': '1',
    'src/.git/x': '1',
    'src/dist/x.js': '1',
    'src/passing.tmp': '1',
  })
  project.remove('src/passing.tmp')
  project.remove('src/b.js')
  utimesSync(project.path('src/still'), 1, 1)
  project.write({ 'src/a.js': '2', 'src/new/c.js': '1' })
  await waitFor(() => changes.length >= 3)
  assert.deepEqual(changes.sort(), ['create src/new/c.js', 'delete src/b.js', 'update src/a.js'])
})

test("at the system's limit of watches, the watcher warns once and polls", async (t) => {
  const project = createProject({ 'a/a.js': '1', 'b/b.js': '1' })
  const exhausted = t.mock.method(fs, 'watch', () => {
    throw Object.assign(new Error('System limit for number of file watchers reached'), { code: 'ENOSPC' })
  })
  syncBuiltinESMExports()
  t.after(() => syncBuiltinESMExports(exhausted.mock.restore()))
  const { watcher, changes, warnings } = watch(t, project)
  for (const file of ['a/a.js', 'b/b.js']) watcher.addFile(project.path(file))
  project.write({ 'b/b.js': 'longer' })
  await waitFor(() => changes.includes('update b/b.js'))
  assert.deepEqual(warnings, ['watcher-limit'])
})
