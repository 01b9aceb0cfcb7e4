// The graph that `volt dev` and `volt build --watch` keep. A plugin writes down every module that is loaded.
import assert from 'node:assert/strict'
import { chmodSync, symlinkSync } from 'node:fs'
import { test } from 'node:test'
import { codeOf, runDev } from '../dev/support.js'
import { readOutput } from '../support/build.js'
import { createProject, waitFor } from '../support/project.js'
import { startVolt } from '../support/running.js'

const CONFIG = `import { appendFileSync, readdirSync, readFileSync } from 'node:fs'
export default { entry: 'src/main.js', hash: false, plugins: [{
  name: 'witness',
  load(id) { appendFileSync('.loaded', id.slice(id.lastIndexOf('/') + 1) + '\\n') },
  transform(code, id) {
    if (!id.endsWith('/words.js')) return
    this.addWatchFile('words')
    const words = readdirSync('words').map((name) => readFileSync('words/' + name, 'utf8'))
    return 'export default ' + JSON.stringify(words.join('+'))
  },
}] }`

function createApp() {
  const project = createProject({
    'volt.config.js': CONFIG,
    'src/main.js': `import a from './a'; import b from './deep/b.js'; import words from './words.js'; console.log(a, b, words)`,
    'src/a/index.js': `import c from '../c.js'; export default 'first a' + c`,
    'src/deep/b.js': `export default 'b'`,
    'src/c.js': `export default 'c'`,
    'src/words.js': '',
    'words/1.txt': 'one',
    'elsewhere/word.txt': 'linked',
  })
  symlinkSync(project.path('elsewhere/word.txt'), project.path('words/2.txt'))
  return project
}

const MODES = {
  async dev(t, project) {
    const { url } = await runDev(t, project)
    return () => codeOf(url, '/src/main.js')
  },
  async watch(t, project) {
    await startVolt(t, project, ['build', '--watch']).printed(/Watching/)
    return () => project.read('dist/main.js')
  },
}

for (const [mode, start] of Object.entries(MODES)) {
  test(`an edit loads only what it reaches (${mode})`, async (t) => {
    const project = createApp()
    const output = await start(t, project)
    assert.match(await output(), /one\+linked/)
    async function loadedBy(files, text) {
      project.write({ '.loaded': '', ...files })
      await waitFor(async () => (await output()).includes(text), text)
      return [...new Set(project.read('.loaded').trim().split('\n'))]
    }
    assert.deepEqual(await loadedBy({ 'src/c.js': `export default 'second c'` }, 'second c'), ['c.js'])
    assert.equal(project.read('.loaded'), 'c.js\n')
    assert.deepEqual(await loadedBy({ 'words/3.txt': 'three' }, 'one+linked+three'), ['words.js'])
    assert.deepEqual(await loadedBy({ 'elsewhere/word.txt': 'moved' }, 'one+moved+three'), ['words.js'])
    assert.deepEqual(await loadedBy({ 'src/a.js': `export default 'rival'` }, 'rival'), ['main.js', 'a.js'])

    chmodSync(project.path('src/a.js'), 0o600)
    assert.deepEqual(
      await loadedBy({ 'src/unrelated.js': '', 'src/deep/b.js': `export default 'last b'` }, 'last b'),
      ['b.js'],
    )
  })
}

test('a watched build equals a clean one after imports come and go, and after an error', async (t) => {
  const project = createApp()
  const watch = startVolt(t, project, ['build', '--watch'])
  await watch.printed(/Watching/)
  const main = project.read('src/main.js')
  for (const [files, printed] of [
    [
      { 'src/lazy.js': `import './c.js'; export default 1`, 'src/main.js': `${main}; import('./lazy.js')` },
      /Built/,
    ],
    [{ 'src/c.js': 'export default (' }, /error\[/],
    [{ 'src/a/index.js': 'export default 2', 'src/lazy.js': 'export default 3' }, /Built/],
  ]) {
    project.write(files)
    await watch.printed(printed)
  }
  await project.volt(['build', '--no-cache', '--outdir', 'neat'])
  assert.deepEqual(readOutput(project.path('dist')), readOutput(project.path('neat')))
})
