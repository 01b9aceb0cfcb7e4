// Packages that look at their own functions, which lowering and minifying change.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { openApp, waitForText } from '../support/app.js'
import { createProject } from '../support/project.js'

for (const target of ['es2015', 'es2022']) {
  test(`PapaParse's worker and Alpine's expressions run in a minified build for ${target}`, async (t) => {
    const project = createProject(
      {
        'package.json':
          '{ "type": "module", "dependencies": { "alpinejs": "^3.14.0", "papaparse": "^5.5.0" } }',
        'volt.config.js': `export default { target: '${target}' }`,
        'index.html': `<!doctype html>
<p id="sum" x-data="{ a: 2 }" x-text="await Promise.resolve(a + 3)"></p>
<p id="rows"></p>
<script type="module" src="/main.js"></script>`,
        'main.js': `import Alpine from 'alpinejs'
import Papa from 'papaparse'
Alpine.start()
const complete = ({ data }) => (document.querySelector('#rows').textContent = JSON.stringify(data))
Papa.parse('name,age\\nAda,36', { header: true, worker: true, complete })`,
      },
      { isolated: true },
    )
    const installed = await project.volt(['install'])
    assert.equal(installed.code, 0, installed.stderr)
    const page = await openApp(t, project, 'build')
    await waitForText(page, '#sum', '5')
    await waitForText(page, '#rows', '[{"name":"Ada","age":"36"}]')
  })
}
