import assert from 'node:assert/strict'
import { test } from 'node:test'
import { openApp } from '../support/app.js'
import { problemsOf } from '../support/builds.js'
import { createProject } from '../support/project.js'
import { resultOf, wasm } from '../support/samples.js'
import { wasmCalling } from './wasm-sample.js'

/** Only a classic worker may call `importScripts`. */
const TELLS_ITS_TYPE = `try { self['import' + 'Scripts'](); postMessage('classic') } catch { postMessage('module') }`

async function workerTypes(t, files) {
  const project = createProject({
    'index.html': `<script type="module">
      import Plain from './plain.js?worker'
      import Importing from './importing.js?worker'
      const ask = (Worker) => new Promise((resolve) => (new Worker().onmessage = ({ data }) => resolve(data)))
      window.result = await Promise.all([Plain, Importing].map(ask))
    </script>`,
    'plain.js': `${TELLS_ITS_TYPE} // importScripts('a.js')`,
    'importing.js': `${TELLS_ITS_TYPE}; onmessage = ({ data }) => importScripts(data)`,
    ...files,
  })
  return resultOf(await openApp(t, project, 'build'))
}

test('?worker is a module unless it calls importScripts, or a Vite config says what it is', async (t) => {
  assert.deepEqual(await workerTypes(t, { 'volt.config.js': 'export default {}' }), ['module', 'classic'])
  assert.deepEqual(await workerTypes(t, { 'vite.config.js': 'export default {}' }), ['classic', 'classic'])
  const asModules = { 'vite.config.js': `export default { worker: { format: 'es' } }` }
  assert.deepEqual(await workerTypes(t, asModules), ['module', 'module'])
})

test('an inline worker that contains itself, or is shared, is reported', async () => {
  const main = `import Self from './main.js?worker&inline'; new Self()`
  assert.match((await problemsOf({ 'main.js': main })).join(), /^error .* would have to contain itself$/)
  const shared = { 'main.js': `import Shared from './a.js?sharedworker&inline'; new Shared()`, 'a.js': '' }
  assert.match((await problemsOf(shared)).join(), /^warning .* A shared worker is not inlined$/)
})

test('a .wasm file that cannot be a module is reported at the import that needs one', async () => {
  const problems = (bytes) =>
    problemsOf({ 'main.js': `import { call } from './a.wasm'; call()`, 'a.wasm': bytes })
  assert.deepEqual(await problems(wasmCalling('env')), [
    'error main.js:1:22 Cannot import "./a.wasm" as a module: it imports "env", which cannot be found',
  ])
  assert.match((await problems('text'))[0], /^error main\.js:1:22 Cannot import "\.\/a\.wasm" as a module: /)
})

test("a plugin's own exports for a .wasm file hold, and another plugin changes nothing", async (t) => {
  const project = createProject({
    'index.html': `<script type="module">
      import { size } from './own.wasm'
      import { add } from './add.wasm'
      window.result = add(size, 1)
    </script>`,
    'own.wasm': wasm,
    'add.wasm': wasm,
    'volt.config.js': `export default {
      plugins: [{ name: 'own', load: (id) => (id.endsWith('own.wasm') ? 'export const size = 2' : null) }],
    }`,
  })
  assert.equal(await resultOf(await openApp(t, project, 'build')), 3)
})
