// After a deploy, a returning visitor should download what changed and little else.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { parseSync } from 'oxc-parser'
import { openPage, serveFolder } from '../support/browser.js'
import { buildProject, readOutput } from '../support/build.js'
import { createProject } from '../support/project.js'

const ROUTES = ['home', 'users', 'orders', 'reports', 'settings', 'help']
const SMALL = 3000

const route = (name, text = name) => `
  import './${name}.css'
  import { go } from '../router.js'
  import { format, upper } from '../tools.js'
  export const render = () => format(upper('${text}'))
  export const leave = go
  export const openDialog = () => import('./dialog.js')`

const APP = {
  'main.js': `
    import { go, first } from './router.js'
    import { library } from './library.js'
    Object.assign(window, { go, first, library, entryUrl: import.meta.url })`,
  'admin.js': `window.admin = () => import('./routes/settings.js')`,
  'library.js': `export const library = '${'a large library '.repeat(3000)}'`,
  'router.js': `
    import { format } from './tools.js'
    const routes = { ${ROUTES.map((name) => `${name}: () => import('./routes/${name}.js')`)} }
    export const go = (name) => routes[name]()
    export const first = go('home').then(({ render }) => format(render()))`,
  'tools.js': `
    export const added = () => 'added'
    export const format = (text) => '[' + text + ']'
    export const upper = (text) => text.toUpperCase()`,
  'routes/dialog.js': `export const title = 'dialog'`,
  ...Object.fromEntries(ROUTES.map((name) => [`routes/${name}.js`, route(name)])),
  ...Object.fromEntries(ROUTES.map((name, at) => [`routes/${name}.css`, `body { z-index: ${at + 1} }`])),
}

async function build(changes = {}, config = {}) {
  const result = await buildProject(createProject({ ...APP, ...changes }), {
    entry: 'main.js',
    sourcemap: false,
    ...config,
  })
  return { ...result, output: readOutput(result.outdir) }
}

const newFiles = (before, after) => Object.keys(after.output).filter((file) => !(file in before.output))

test('an edit inside a lazy route renames that route, the entry and its table', async () => {
  const before = await build()
  const edits = {
    users: { 'routes/users.js': route('users', 'edited') },
    orders: { 'routes/orders.css': 'body { z-index: 99 }' },
    dialog: { 'routes/dialog.js': `export const title = 'edited'` },
  }
  for (const [name, edit] of Object.entries(edits)) {
    const after = await build(edit)
    const others = newFiles(before, after).filter((file) => !file.includes(name))
    assert.equal(newFiles(before, after).length, 3, `${newFiles(before, after)}`)
    assert.equal(others.length, 2)
    for (const file of others) assert.ok(after.output[file].length < SMALL, `${file} is small`)
  }
})

test('stableChunks: false names lazy chunks where they are imported', async () => {
  const { output, manifest } = await build({}, { stableChunks: false })
  const router = output[manifest[manifest['main.js'].imports.at(-1)].file]
  for (const name of ROUTES) assert.ok(router.includes(manifest[`routes/${name}.js`].file))
})

test('the names by which chunks import stay when another export is added', async () => {
  const importedBy = ({ output, manifest }) =>
    parseSync('a.js', output[manifest['routes/users.js'].file]).module.staticImports.flatMap(({ entries }) =>
      entries.map(({ importName }) => importName.name),
    )
  const usesMore = `${route('help')}\nimport { added } from '../tools.js'\nconsole.log(added)`
  const [before, after] = [await build(), await build({ 'routes/help.js': usesMore })]
  assert.ok(importedBy(before).length >= 3)
  assert.deepEqual(importedBy(after), importedBy(before))
})

test('lazy imports work through the table: at once, nested, and from two entries on a page', async (t) => {
  const { outdir, manifest } = await build({}, { entry: ['main.js', 'admin.js'] })
  const tag = (entry) => `<script type="module" src="/static/${manifest[entry].file}?vsn=d"></script>`
  const pages = { '/page': `<body>${tag('admin.js')}${tag('main.js')}` }
  const page = await openPage(t, `${await serveFolder(t, outdir, { prefix: '/static/', pages })}/page`)
  assert.equal(await page.evaluate(() => window.first), '[[HOME]]')
  assert.match(await page.evaluate(() => window.entryUrl), /\?vsn=d$/)

  const asked = []
  page.on('request', (request) => asked.push(request.url().split('/').at(-1)))
  const shown = await page.evaluate(async () => [
    (await window.go('users')).render(),
    getComputedStyle(document.body).zIndex,
  ])
  assert.deepEqual(shown, ['[USERS]', '2'])
  const { file, css } = manifest['routes/users.js']
  assert.deepEqual(asked.sort(), [file, ...css].sort(), 'nothing else had to be fetched first')
  assert.equal(await page.evaluate(async () => (await (await window.admin()).openDialog()).title), 'dialog')
  assert.deepEqual(page.errors, [])
})
