// A dev server that has run before serves its packages from the disk, and never a pack that is out of date.
import assert from 'node:assert/strict'
import { readdirSync, statSync, writeFileSync } from 'node:fs'
import { test } from 'node:test'
import { openPage } from '../support/browser.js'
import { createProject } from '../support/project.js'
import { ask, loggingHtml, packPathsIn, runDev, waitForLog } from './support.js'

const library = (word) => `export const word = '${word}', filler = '${'x'.repeat(120_000)}'`

function createApp(more) {
  return createProject({
    'node_modules/lib/index.js': library('first'),
    'index.html': loggingHtml(),
    'main.js': `import { word } from 'lib'; log(word)`,
    ...more,
  })
}

/** Opens the page in one run of the server, and gives the packs that its HTML named beforehand. */
async function visit(t, project, word) {
  const dev = await runDev(t, project)
  const named = packPathsIn((await ask(dev.url, '/')).text)
  const page = await openPage(t, dev.url)
  await waitForLog(page, [word])
  assert.deepEqual(page.errors, [])
  const [packages] = packPathsIn((await ask(dev.url, '/@volt/entry/index.html')).text)
  const { sections } = JSON.parse((await ask(dev.url, `${packages}.map`)).text)
  assert.deepEqual(sections[0].map.sources, ['/node_modules/lib/index.js'])
  assert.deepEqual(packPathsIn((await ask(dev.url, '/')).text), [], 'a reload preloads nothing')
  await page.close()
  await dev.stop()
  return { named, packages }
}

function storedPacks(project) {
  const names = readdirSync(project.path('.volt')).filter((name) => name.endsWith('.pack'))
  return names.map((name) => project.path(`.volt/${name}`))
}

test('the page names the stored pack, which is used as it is', async (t) => {
  const project = createApp()
  const cold = await visit(t, project, 'first')
  assert.deepEqual(cold.named, [])
  const [file] = storedPacks(project)
  const { ino } = statSync(file)
  assert.deepEqual(await visit(t, project, 'first'), { named: [cold.packages], packages: cold.packages })
  assert.deepEqual([storedPacks(project), statSync(file).ino], [[file], ino])
})

test('a stored pack gives way to a changed package, define or plugin', async (t) => {
  const config = (word, ending) => `export default {
    define: { WORD: '"${word}"' },
    plugins: [{ name: 'ending', transform: (code) => code.replace('ENDING', '${ending}') }],
  }`
  const project = createApp({ 'volt.config.js': config('a', '.') })
  await visit(t, project, 'first')
  project.write({ 'node_modules/lib/index.js': library(`' + WORD + 'ENDING`) })
  await visit(t, project, 'a.')
  project.write({ 'volt.config.js': config('b', '.') })
  await visit(t, project, 'b.')
  project.write({ 'volt.config.js': config('b', '!') })
  await visit(t, project, 'b!')
})

test('a damaged pack is printed and stored again', async (t) => {
  const project = createApp()
  const { packages } = await visit(t, project, 'first')
  const [file] = storedPacks(project)
  writeFileSync(file, 'throw 1')
  await visit(t, project, 'first')
  assert.ok(statSync(file).size > 120_000)
  assert.deepEqual((await visit(t, project, 'first')).named, [packages])
})

test('the last entry is compiled before it is asked for, and no other is', async (t) => {
  const project = createApp({
    'other.html': loggingHtml().replace('main.js', 'other.js'),
    'other.js': '',
    'volt.config.js': `export default {
      entry: ['index.html', 'other.html'],
      plugins: [{ name: 'tells', transform: (code, id) => void console.log('sees ' + id) }],
    }`,
  })
  await visit(t, project, 'first')
  const dev = await runDev(t, project)
  await dev.printed(/sees .*lib\/index\.js/)
  assert.doesNotMatch(dev.output, /other\./)
})

test('a long compile keeps no other request waiting', async (t) => {
  const count = 300
  const project = createProject({
    ...Object.fromEntries(
      Array.from({ length: count }, (_, at) => [`m${at}.js`, `import './m${at + 1}.js'`]),
    ),
    [`m${count}.js`]: '',
    'volt.config.js': `let seen = 0
      export default { entry: 'm0.js', plugins: [{
        name: 'busy',
        transform() {
          if (seen++ === 0) console.log('started')
          for (const end = performance.now() + 5; performance.now() < end; );
        },
        configureServer: ({ middlewares }) => void middlewares.use('/seen', (_request, response) => response.end(String(seen))),
      }] }`,
  })
  const dev = await runDev(t, project)
  const entry = ask(dev.url, '/m0.js')
  await dev.printed(/started/)
  assert.ok(Number((await ask(dev.url, '/seen')).text) < count)
  assert.equal((await entry).status, 200)
})
