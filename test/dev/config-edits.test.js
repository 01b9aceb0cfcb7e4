import assert from 'node:assert/strict'
import { existsSync, rmSync } from 'node:fs'
import { test } from 'node:test'
import { edit } from '../support/app.js'
import { createProject, waitFor } from '../support/project.js'
import { startVolt } from '../support/running.js'
import { codeOf, runDev } from './support.js'

/** In its config, `save` stands for an editor, and `slowly` for the time that real configs and plugins take. */
const projectWith = (code, hooks = '') =>
  createProject({
    'package.json': '{ "type": "module" }',
    'main.js': 'console.log(FROM_CONFIG, import.meta.env.VOLT_WORD)',
    'settings/word.js': 'export const word = "first"',
    '.env': 'VOLT_WORD=env-first',
    'volt.config.js': `
      import { writeFileSync } from 'node:fs'
      import { setTimeout } from 'node:timers/promises'
      import { word } from './settings/word.js'
      const save = (file, text) => writeFileSync(__dirname + '/' + file, text)
      const saveWord = (word) => save('settings/word.js', 'export const word = "' + word + '"')
      const slowly = (ms = 50) => setTimeout(ms)
      ${code}
      export default {
        entry: 'main.js',
        hash: false,
        define: { FROM_CONFIG: JSON.stringify('config-' + word) },
        plugins: [{ name: 'editor', ${hooks} }],
      }`,
  })

const COMMANDS = {
  async dev(t, project) {
    const { url } = await runDev(t, project)
    return () => codeOf(url, '/@volt/entry/main.js')
  },
  async 'build --watch'(t, project) {
    await startVolt(t, project, ['build', '--watch'], { stdin: 'pipe' }).printed(/Watching for changes/)
    return async () => (existsSync(project.path('dist/main.js')) ? project.read('dist/main.js') : '')
  },
}

for (const [command, start] of Object.entries(COMMANDS)) {
  const comesToHold = (read, text) => waitFor(async () => (await read()).includes(text), text, 20_000)

  test(`${command} follows saves that come while the config loads, at first and later`, async (t) => {
    const project = projectWith(`
      if (word === 'first') saveWord('second')
      await slowly()
      if (word === 'third') saveWord('fourth')`)
    const read = await start(t, project)
    await comesToHold(read, 'config-second')
    project.write({ 'settings/word.js': 'export const word = "third"' })
    await comesToHold(read, 'config-fourth')
  })

  test(`${command} follows a save of .env while plugins are set up`, async (t) => {
    const hook = `async configResolved({ env }) {
      if (env.VOLT_WORD === 'env-first') save('.env', 'VOLT_WORD=env-second')
      await slowly()
    }`
    await comesToHold(await start(t, projectWith('', hook)), 'env-second')
  })

  test(`${command} follows a save of .env that comes after it was read`, async (t) => {
    // A promised plugin is awaited only after .env has been read.
    const project = projectWith(`
      const promised = {
        async then(resolve) {
          if (!globalThis.hasSaved) save('.env', 'VOLT_WORD=env-second')
          globalThis.hasSaved = true
          await slowly()
          resolve({ name: 'promised' })
        },
      }`)
    edit(project, 'volt.config.js', 'plugins: [', 'plugins: [promised, ')
    await comesToHold(await start(t, project), 'env-second')
  })

  test(`${command} loads once a config that writes .env before that is read`, async (t) => {
    const project = projectWith(`
      globalThis.loads = (globalThis.loads ?? 0) + 1
      save('.env', 'VOLT_WORD=load-' + globalThis.loads)
      await slowly()`)
    const read = await start(t, project)
    project.write({ 'main.js': 'console.log("edited", import.meta.env.VOLT_WORD)' })
    await comesToHold(read, 'edited')
    assert.match(await read(), /load-1\b/)
  })
}

test('a save of the config during a slow first start of the dev server restarts it', async (t) => {
  const hook = `async buildStart() {
    if (word !== 'first') return
    saveWord('second')
    await slowly(600)
  }`
  const dev = await runDev(t, projectWith('', hook))
  await dev.printed(/restarted/)
  assert.match(await codeOf(dev.url, '/@volt/entry/main.js'), /config-second/)
})

test('deleting the config restarts the dev server once', async (t) => {
  const project = projectWith('')
  project.write({ 'index.html': '<script type="module" src="/main.js"></script>' })
  const dev = await runDev(t, project)
  rmSync(project.path('volt.config.js'))
  await dev.printed(/restarted/)
  project.write({ '.env': 'VOLT_WORD=env-second' })
  await dev.printed(/restarted.*\.env changed/)
  assert.equal(dev.output.match(/restarted/g).length, 2)
})
