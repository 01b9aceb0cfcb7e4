// Editors, maps, WebAssembly packages and Node's polyfills, each used as its own manual says.
import assert from 'node:assert/strict'
import { cpSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { before, test } from 'node:test'
import { openPage, serveFolder } from '../support/browser.js'
import { startDev } from '../support/page-fixtures.js'
import { createProject, execute, repository } from '../support/project.js'
import { resultOf } from '../support/samples.js'

/** By app and page, what the page leaves in `window.result`. */
const RESULTS = {
  libraries: {
    ace: 'error',
    codemirror: 'const',
    comlink: [42, 42],
    maplibre: 'Point',
    monaco: 'Trailing comma',
    'monaco-alone': "Type 'string' is not assignable to type 'number'.",
    openlayers: 1,
    papaparse: [{ a: '1', b: '2' }],
    pdf: [120, true, 120],
    rapier: true,
    shiki: 'const',
    sqlite: 42,
    sqljs: 42,
    tiktoken: [31373, 995],
  },
  'polyfills-by-alias': { index: 'hi!' },
  'polyfills-by-plugin': { index: ['hi', 'b', 'd41d8cd98f00b204e9800998ecf8427e', true] },
}

const packages = createProject()

before(async () => {
  for (const file of ['.npmrc', 'package.json', 'package-lock.json'])
    cpSync(join(repository, 'fixtures/page-packages', file), packages.path(file))
  const { code, stderr } = await execute(
    'npm',
    ['ci', '--ignore-scripts', '--no-audit', '--prefer-offline'],
    { cwd: packages.dir },
  )
  assert.equal(code, 0, stderr)
})

async function serve(t, project, mode) {
  if (mode === 'dev') return startDev(t, project.dir)
  const { code, stderr } = await project.volt(['build'])
  assert.equal(code, 0, stderr)
  return `${await serveFolder(t, project.path('dist'))}/`
}

for (const [app, results] of Object.entries(RESULTS)) {
  for (const mode of ['build', 'dev']) {
    test(`${app} (${mode})`, async (t) => {
      const project = createProject({}, { fixture: `page-packages/${app}` })
      symlinkSync(packages.path('node_modules'), project.path('node_modules'), 'junction')
      const base = await serve(t, project, mode)
      for (const [name, expected] of Object.entries(results)) {
        await t.test(name, async (subtest) => {
          const page = await openPage(subtest, `${base}${name}.html`)
          const result = await resultOf(page).catch(String)
          assert.deepEqual({ result, errors: page.errors }, { result: expected, errors: [] })
        })
      }
    })
  }
}
