// In dev, a barrel without side effects brings only the modules that are used, and gains more as they are.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { codeOf, loggingHtml, runDev, waitForLog } from '../dev/support.js'
import { edit, forbidReload } from '../support/app.js'
import { openPage } from '../support/browser.js'
import { createProject } from '../support/project.js'

const NAMES = ['add', 'bell', 'cog', 'door', 'egg']

test('a barrel gains names through hot updates and lazy imports, and runs once', async (t) => {
  const project = createProject({
    ...Object.fromEntries(
      NAMES.map((name) => [
        `node_modules/icons/${name}.js`,
        `log('runs ${name}'); export default '${name} icon'`,
      ]),
    ),
    'node_modules/icons/package.json': '{ "sideEffects": false }',
    'node_modules/icons/index.js': `export * from './all.js'; log('runs barrel')`,
    'node_modules/icons/all.js': NAMES.map(
      (name) => `export { default as ${name} } from './${name}.js'`,
    ).join('\n'),
    'index.html': loggingHtml(),
    'main.js': `import { add } from 'icons'; import './view.js'; log(add)
      window.openRoute = () => import('./route.js'); window.openAll = () => import('icons')`,
    'view.js': `import { add } from 'icons'; log('view ' + add); import.meta.hot.accept()`,
    'route.js': `import { cog } from 'icons'; log(cog)`,
  })
  const { url } = await runDev(t, project)
  const page = await openPage(t, url)
  const otherTab = await openPage(t, url)
  for (const tab of [page, otherTab])
    await waitForLog(tab, ['runs add', 'runs barrel', 'view add icon', 'add icon'])
  assert.doesNotMatch(await codeOf(url, '/@volt/entry/index.html'), /bell/, 'neither its code nor its name')
  const assertNotReloaded = await forbidReload(page)

  await page.evaluate(() => window.openRoute())
  await waitForLog(page, ['runs cog', 'cog icon'])

  edit(
    project,
    'view.js',
    `{ add } from 'icons'; log('view ' + add)`,
    `{ bell, cog } from 'icons'; log(bell + cog)`,
  )
  await waitForLog(page, ['runs bell', 'bell iconcog icon'])
  await waitForLog(otherTab, ['runs bell', 'runs cog', 'bell iconcog icon'])

  assert.deepEqual(
    await page.evaluate(async () => Object.values(await window.openAll())),
    NAMES.map((name) => `${name} icon`),
  )
  await waitForLog(page, ['runs door', 'runs egg'])
  await assertNotReloaded()
  assert.deepEqual([...page.errors, ...otherTab.errors], [])
})
