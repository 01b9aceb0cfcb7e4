import assert from 'node:assert/strict'
import { test } from 'node:test'
import { openPage } from '../support/browser.js'
import { createProject } from '../support/project.js'
import { loggingHtml, overlayGone, overlayShows, serve, waitForLog } from './support.js'

const kit = {
  'node_modules/kit/package.json': '{ "name": "kit", "type": "module", "sideEffects": false }',
  'node_modules/kit/index.js': `
    export { button } from './button.js'
    export { Chart } from './chart.js'
    export { Pie } from './pie.js'
    export { typo } from './typo.js'`,
  'node_modules/kit/button.js': `export const button = 'button'`,
  'node_modules/kit/chart.js': `import { Base } from 'optional-peer'; export class Chart extends Base {}`,
  'node_modules/kit/pie.js': `import { Chart } from './index.js'; export class Pie extends Chart {}`,
  'node_modules/kit/typo.js': 'export const typo = =',
}

test('a broken module of a package without side effects is an error only once it is used', async (t) => {
  const project = createProject({
    ...kit,
    'index.html': loggingHtml(),
    'main.js': `import { button } from 'kit'; log(button)`,
  })
  assert.equal((await project.volt(['build'])).code, 0)
  const page = await openPage(t, await serve(t, project))
  await waitForLog(page, ['button'])
  assert.deepEqual(page.errors, [])

  project.write({ 'main.js': `import { Pie } from 'kit'; log(new Pie().kind)` })
  await overlayShows(page, 'optional-peer')
  project.write({ 'node_modules/optional-peer/index.js': `export class Base { kind = 'base' }` })
  await waitForLog(page, ['base'])
})

test('a lazy import of a module that does not compile shows the error, and ends with the fix', async (t) => {
  const project = createProject({
    'index.html': loggingHtml(),
    'main.js': `log('main'); import('./lazy.js').then(({ text }) => log(text))`,
    'lazy.js': 'export const text = =',
  })
  const page = await openPage(t, await serve(t, project))
  await waitForLog(page, ['main'])
  await overlayShows(page, 'lazy.js:1:21')
  project.write({ 'lazy.js': `export const text = 'lazy'` })
  await waitForLog(page, ['lazy'])
  await overlayGone(page)
})

test('requiring an optional peer that is not installed throws at run time', async (t) => {
  const project = createProject({
    'node_modules/old/package.json': JSON.stringify({
      name: 'old',
      peerDependencies: { absent: '*' },
      peerDependenciesMeta: { absent: { optional: true } },
    }),
    'node_modules/old/index.js': `exports.load = () => require('absent')`,
    'index.html': loggingHtml(),
    'main.js': `import { load } from 'old'; try { load(); log('loaded') } catch ({ code }) { log(code) }`,
  })
  await waitForLog(await openPage(t, await serve(t, project)), ['MODULE_NOT_FOUND'])
})
