import assert from 'node:assert/strict'
import { test } from 'node:test'
import { edit, forbidReload, waitForStyle } from '../support/app.js'
import { openPage } from '../support/browser.js'
import { createProject, waitFor } from '../support/project.js'
import { loggingHtml, overlayGone, overlayShows, runDev, serve, waitForLog } from './support.js'

test('errors show in the overlay as text and in the terminal, and a fix keeps the page', async (t) => {
  const project = createProject({
    'index.html': loggingHtml(),
    'main.js': 'import "./a.css"; import { value } from "./a.ts"; log(value); import.meta.hot.accept()',
    'a.ts': 'export const value: string = "one"',
    'a.css': '#out { order: 1 }',
  })
  const dev = await runDev(t, project)
  const page = await openPage(t, dev.url)
  await waitForLog(page, ['one'])
  const assertNotReloaded = await forbidReload(page)

  edit(project, 'a.ts', '"one"', ') "<img src=x onerror=log(1)>"')
  await overlayShows(page, /a\.ts:1:30.*1 │ export const value: string = \) "<img src=x/s)
  await dev.printed(/a\.ts:1:30/)
  // What is saved meanwhile comes with the fix.
  edit(project, 'main.js', 'log(value)', 'log(value + "!")')
  project.write({ 'a.ts': 'export const valeu = "two"' })
  await overlayShows(page, /main\.js:1:28.*Did you mean "valeu"/s)
  project.write({ 'a.ts': 'export const value = "two"' })
  await waitForLog(page, ['two!'])
  await overlayGone(page)

  project.write({ 'a.css': '@import "./later/b.css";' })
  await overlayShows(page, /a\.css:1.*later\/b\.css/s)
  await waitForStyle(page, '#out', 'order', '1')
  project.write({ 'later/b.css': '#out { order: 2 }' })
  await waitForStyle(page, '#out', 'order', '2')
  await overlayGone(page)
  await assertNotReloaded()
})

test('a page that never started does so once it is fixed, and a lazy import waits for its fix', async (t) => {
  const project = createProject({
    'index.html': loggingHtml(),
    'main.js': 'log("main"); import("./lazy.js").then(({ value }) => log(value)); )',
    'lazy.js': 'export const value = ;',
  })
  const page = await openPage(t, await serve(t, project))
  await overlayShows(page, 'main.js:1')
  edit(project, 'main.js', '; )', '')
  await waitForLog(page, ['main'])
  await overlayShows(page, 'lazy.js:1')
  const assertNotReloaded = await forbidReload(page)
  edit(project, 'lazy.js', ';', '"lazy"')
  await waitForLog(page, ['lazy'])
  await overlayGone(page)
  await assertNotReloaded()
})

test('a broken page shows its error and then itself, whatever the files are called', async (t) => {
  const folder = 'my app (é) #1 100%'
  const project = createProject({
    [`${folder}/index.html`]: loggingHtml('<img src="./later.png">'),
    [`${folder}/main.js`]: 'import("./a #%41.js")',
    [`${folder}/a #%41.js`]: 'log("one"); import.meta.hot.accept()',
  })
  const page = await openPage(t, await serve(t, { dir: project.path(folder) }))
  await overlayShows(page, /later\.png.*index\.html:1/s)
  project.write({ [`${folder}/later.png`]: 'picture' })
  await waitForLog(page, ['one'])
  edit(project, `${folder}/a #%41.js`, 'one', 'two')
  await waitForLog(page, ['two'])
})

test('a fix restarts what threw, and a lazy import that throws on purpose costs no reloads', async (t) => {
  const project = createProject({
    'index.html': loggingHtml(),
    'main.js': 'import "./part.js"; import("./optional.js").catch(() => log("main"))',
    'part.js': 'import.meta.hot.accept(); broken("one")',
    'optional.js': 'throw new Error("not supported")',
  })
  const page = await openPage(t, await serve(t, project))
  assert.deepEqual(page.errors, ['broken is not defined'])
  edit(project, 'part.js', 'broken', 'log')
  await waitForLog(page, ['one', 'main'])
  const assertNotReloaded = await forbidReload(page)
  edit(project, 'part.js', 'one', 'two')
  await waitForLog(page, ['two'])
  await assertNotReloaded()
})

test('an error concerns only the tabs that run the module', async (t) => {
  const project = createProject({
    'index.html': loggingHtml(),
    'main.js': 'log("one"); import.meta.hot.accept()',
    'admin.js': ')',
  })
  const url = await serve(t, project, { entry: ['index.html', 'admin.js'] })
  await fetch(`${url}admin.js`)
  const page = await openPage(t, url)
  await waitForLog(page, ['one'])
  edit(project, 'main.js', 'one', 'two')
  await waitForLog(page, ['two'])
  await overlayGone(page)
})

test('what the browser does not catch reaches the terminal with its place in the source', async (t) => {
  const source =
    'type T = 1\n\nfunction boom(): T {\n  throw new TypeError("first")\n}\nsetTimeout(boom)\nimport.meta.hot.accept()'
  const project = createProject({ 'index.html': loggingHtml(), 'main.js': 'import "./a.ts"', 'a.ts': source })
  const dev = await runDev(t, project)
  await openPage(t, dev.url)
  await dev.printed(/TypeError: first\n\s+at boom \(a\.ts:4:9\)/)
  project.write({
    'a.ts': `\n${source.replace('first', 'second').replace('setTimeout', 'Promise.resolve().then')}`,
  })
  await dev.printed(/TypeError: second\n\s+at boom \(a\.ts:5:9\)/)
})

test('a page that is still loading when the server restarts comes to run the new code', async (t) => {
  const project = createProject({
    'index.html': loggingHtml(),
    'main.js': 'log(FROM_CONFIG)',
    'volt.config.js': 'export default { define: { FROM_CONFIG: "1" } }',
  })
  const dev = await runDev(t, project)
  const page = await openPage(t, 'about:blank')
  const restartFirst = async (route) => {
    edit(project, 'volt.config.js', '"1"', '"2"')
    await dev.printed(/restarted/)
    await route.continue()
  }
  await page.route('**/@volt/pack/*', restartFirst, { times: 1 })
  await page.goto(dev.url, { waitUntil: 'commit' })
  await waitFor(() => page.evaluate(() => window.lines?.at(-1) === 2).catch(() => false), 'the new value')
})

test('config and .env changes restart the server, and a broken config leaves it running', async (t) => {
  const project = createProject({
    'index.html': loggingHtml(),
    'main.js': 'log(FROM_CONFIG + " " + import.meta.env.VOLT_NAME)',
    'volt.config.ts':
      'import { value } from "./settings.ts"; export default { define: { FROM_CONFIG: value } }',
    'settings.ts': 'export const value = "1"',
  })
  const dev = await runDev(t, project)
  const page = await openPage(t, dev.url)
  await waitForLog(page, ['1 undefined'])
  project.write({ '.env': 'VOLT_NAME=ann' })
  await waitForLog(page, ['1 ann'])
  await dev.printed(/restarted.*\.env changed/)

  edit(project, 'volt.config.ts', 'define', 'defnie')
  await dev.printed(/Did you mean "define"/)
  await overlayShows(page, 'defnie')
  await page.reload()
  await waitForLog(page, ['1 ann'])
  project.write({ 'settings.ts': 'export const value = "2"' })
  edit(project, 'volt.config.ts', 'defnie', 'define')
  await waitForLog(page, ['2 ann'])

  await dev.stop()
  edit(project, '.env', 'ann', 'bob')
  await runDev(t, project, new URL(dev.url).port)
  await waitForLog(page, ['2 bob'])
})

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

test("a project's first config restarts the server", async (t) => {
  const project = createProject({ 'index.html': loggingHtml(), 'main.js': 'log(typeof FROM_CONFIG)' })
  const page = await openPage(t, (await runDev(t, project)).url)
  await waitForLog(page, ['undefined'])
  project.write({ 'volt.config.js': 'export default { define: { FROM_CONFIG: "1" } }' })
  await waitForLog(page, ['number'])
})
