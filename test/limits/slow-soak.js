// Soaks `volt dev`: many edits with broken saves among them, many tabs, and a restart.
// Every tab must end on the last content, and the server's memory must level off.
import assert from 'node:assert/strict'
import { renameSync } from 'node:fs'
import { test } from 'node:test'
import { setTimeout as delay } from 'node:timers/promises'
import { openPage } from '../support/browser.js'
import { createProject } from '../support/project.js'
import { startVolt } from '../support/running.js'

const EDITS = 1000
const TABS = 10
const PARTS = 20
const SAMPLES = 10
/** Over the last 200 edits. Keeping each edit would add several times that. */
const MOST_GROWTH_MB = 4
/** The parser reserves address space in such blocks. They count as in use until it lets them go. */
const PARSER_BUFFER_BYTES = 2 ** 31

let state = Number(process.env.SEED ?? 1)
const random = (below) => (state = (state * 48271) % 2147483647) % below

const values = Array.from({ length: PARTS }, () => 0)
let order = 0
// Each part is large, so that anything kept for each edit shows in the memory.
const partSource = (value) =>
  `export default ${value}\nexport const padding = '${String(value).padEnd(50_000, '.')}'\n`
const styleSource = (value) => `#out { order: ${value} }\n`

const project = createProject({
  'index.html': '<!doctype html><p id="out"></p><script type="module" src="/main.js"></script>',
  'main.js': `import './style.css'
    ${values.map((_, index) => `import part${index} from './part${index}.js'`).join('\n')}
    out.textContent = [${values.map((_, index) => `part${index}`)}].join()
    import.meta.hot.accept()`,
  'style.css': styleSource(order),
  ...Object.fromEntries(values.map((value, index) => [`part${index}.js`, partSource(value)])),
  'volt.config.js': `import { setFlagsFromString } from 'node:v8'
    import { runInNewContext } from 'node:vm'
    function collectGarbage() {
      if (globalThis.Bun) return Bun.gc(true)
      setFlagsFromString('--expose-gc')
      runInNewContext('gc')()
    }
    process.on('SIGUSR2', () => {
      collectGarbage()
      const { heapUsed, arrayBuffers } = process.memoryUsage()
      console.log('bytes in use:', heapUsed + arrayBuffers)
    })
    export default {}`,
  'package.json': '{ "type": "module" }',
})

async function startServer(t, port) {
  const { child, printed, exited } = startVolt(t, project, ['dev', '--host', '127.0.0.1', '--port', port])
  const [url] = await printed(/http:\/\/[\d.:]+\//)
  return {
    url,
    async megabytes() {
      child.kill('SIGUSR2')
      return ((await printed(/bytes in use: (\d+)\n/))[1] % PARSER_BUFFER_BYTES) / 1e6
    },
    stop() {
      child.kill()
      return exited
    },
  }
}

async function save(file, text) {
  const way = random(10)
  if (way < 2) project.write({ [file]: way === 0 ? '' : '@import "./missing.css"; export default (' })
  else if (way === 2) project.remove(file)
  if (way <= 2) await delay(random(40))
  project.write({ [way < 7 ? file : `${file}.tmp`]: text })
  if (way >= 7) renameSync(project.path(`${file}.tmp`), project.path(file))
  await delay(random(20))
}

async function edit(value) {
  const index = random(PARTS + 4)
  if (index < PARTS) await save(`part${index}.js`, partSource((values[index] = value)))
  else await save('style.css', styleSource((order = value)))
}

async function assertTabsAreCurrent(pages) {
  const isCurrent = (expected) => {
    const out = document.querySelector('#out')
    return (
      !document.querySelector('volt-overlay') &&
      `${out?.textContent} ${out && getComputedStyle(out).order}` === expected
    )
  }
  const describe = () => {
    const out = document.querySelector('#out')
    const overlay = document.querySelector('volt-overlay')?.shadowRoot?.querySelector('main')?.textContent
    return `"${out?.textContent} ${out && getComputedStyle(out).order}", overlay: ${overlay}`
  }
  const expected = `${values} ${order}`
  for (const [index, page] of pages.entries()) {
    await page.waitForFunction(isCurrent, expected, { polling: 50, timeout: 120_000 }).catch(async () => {
      assert.fail(`Tab ${index} should show "${expected}", but has ${await page.evaluate(describe)}`)
    })
  }
}

test(`after ${EDITS} edits all ${TABS} tabs are current, and the memory has levelled off`, async (t) => {
  let server = await startServer(t, '0')
  const pages = [await openPage(t)]
  while (pages.length < TABS) pages.push(await pages[0].context().newPage())
  for (const page of pages) await page.goto(server.url)

  const samples = []
  for (let count = 1; count <= EDITS; count++) {
    await edit(count)
    if (count % (EDITS / SAMPLES) !== 0) continue
    await assertTabsAreCurrent(pages)
    samples.push(await server.megabytes())
    t.diagnostic(`${count} edits: ${samples.at(-1).toFixed(1)} MB`)
    if (samples.length !== 2) continue
    await server.stop()
    await edit(-1)
    server = await startServer(t, new URL(server.url).port)
  }
  const growth = samples.at(-1) - samples.at(-3)
  assert.ok(
    growth < MOST_GROWTH_MB,
    `The server's memory grew by ${growth.toFixed(1)} MB over the last edits`,
  )
})
