// Real packages from npm still work after bundling. The programs are in fixtures/packages.
import assert from 'node:assert/strict'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { openBuild, openDev, runUnbundled } from '../semantics/modes.js'
import { openPage, serveFolder } from '../support/browser.js'
import { createProject, repository } from '../support/project.js'

const NEED_A_PAGE = ['react.jsx', 'vue.js']

/** Text from parts of a package that its program does not use. */
const SHAKEN_OUT = {
  'date-fns.js': 'il y a',
  'd3.js': 'node not found',
  'lodash-es.js': '__lodash_placeholder__',
  'react.jsx': 'Download the React DevTools',
  'rxjs.js': 'Timeout has occurred',
  'three.js': 'PositionalAudio',
  'vue.js': '[Vue warn]',
}

function assertShaken(entry, scripts) {
  if (!(entry in SHAKEN_OUT)) return
  assert.ok(!Object.values(scripts).join('').includes(SHAKEN_OUT[entry]), `It holds "${SHAKEN_OUT[entry]}"`)
}

const programs = readdirSync(join(repository, 'fixtures/packages'))
for (const entry of programs.filter((file) => !NEED_A_PAGE.includes(file))) {
  test(`${entry} prints what it does on Node`, async (t) => {
    const project = createProject({}, { fixture: 'packages' })
    const expected = await runUnbundled(project, [entry])
    assert.ok(expected.length > 0)
    assert.doesNotMatch(expected.join('\n'), /^uncaught:/m)

    for (const config of [{ minify: true }, { minify: false, format: 'iife', sourcemap: false }]) {
      const { run, scripts, warnings } = await openBuild(project, { entry, ...config })
      assert.deepEqual(await run([entry]), expected)
      assert.deepEqual(warnings, [])
      if (config.minify) assertShaken(entry, scripts)
    }
    const dev = await openDev(project, { entry })
    t.after(dev.close)
    assert.deepEqual(await dev.run([entry]), expected)
  })
}

test('d3 keeps the method that one of its packages adds as a side effect', async () => {
  const project = createProject({
    'main.js': `import { selectAll } from 'd3'\nconsole.log(selectAll([]).transition().duration(5).size())`,
  })
  const { run } = await openBuild(project, { entry: 'main.js' })
  assert.deepEqual(await run(['main.js']), ['0'])
})

for (const entry of NEED_A_PAGE) {
  test(`${entry} renders and answers a click`, async (t) => {
    const project = createProject({}, { fixture: 'packages' })
    const { outdir, manifest, scripts, warnings } = await openBuild(project, { entry })
    assert.deepEqual(warnings, [])
    assertShaken(entry, scripts)

    const html = `<main></main><script type="module" src="/${manifest[entry].file}"></script>`
    const page = await openPage(t, await serveFolder(t, outdir, { pages: { '/': html } }))
    await page.getByRole('button', { name: 'doubled 0' }).click()
    await page.waitForFunction(() => document.title === 'count 1')
    assert.equal(await page.textContent('button'), 'doubled 2')
    assert.equal(await page.textContent('body > p'), 'clicked')
    assert.deepEqual(page.errors, [])
  })
}
