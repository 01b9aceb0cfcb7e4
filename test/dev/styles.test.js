import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import { edit, forbidReload, waitForStyle } from '../support/app.js'
import { openPage, serveFolder } from '../support/browser.js'
import { createProject } from '../support/project.js'
import { serve, startBackend } from './support.js'

/** Opens a page of another origin, with tags for the dev server. */
async function openBackendPage(t, project, config, tags) {
  const url = await serve(t, project, config)
  const page = `<!doctype html><head>${tags(url)}</head><p id="out" class="a">text</p>`
  return {
    url,
    page: await openPage(t, await serveFolder(t, project.path('none'), { pages: { '/': page } })),
  }
}

const script = (url) => `<script type="module" src="${url}app.js"></script>`
const TAGS = {
  'a script tag alone': script,
  'a link and a script tag': (url) => `<link rel="stylesheet" href="${url}@volt/css/app.js">${script(url)}`,
}

for (const [name, tags] of Object.entries(TAGS)) {
  describe(`with ${name}`, () => {
    test('styles swap in place and keep the cascade', async (t) => {
      const project = createProject({
        'app.js':
          'import "./first.css"; import "./second.scss"; import.meta.hot.accept(); window.runs = (window.runs ?? 0) + 1',
        'first.css': '@import "./part.css"; .a { order: 1; z-index: 1 }',
        'part.css': '.a { top: 1px }',
        'second.scss': '@use "./vars"; .a { order: vars.$order }',
        '_vars.scss': '$order: 2;',
      })
      const { page } = await openBackendPage(t, project, { entry: 'app.js' }, tags)
      const has = (property, value) => waitForStyle(page, '#out', property, value)
      await has('order', '2')
      const assertNotReloaded = await forbidReload(page)

      edit(project, 'first.css', 'z-index: 1', 'z-index: 5')
      await has('z-index', '5')
      await has('order', '2')
      edit(project, 'part.css', '1px', '7px')
      await has('top', '7px')
      edit(project, '_vars.scss', '2', '3')
      await has('order', '3')
      assert.equal(await page.evaluate(() => window.runs), 1)

      edit(
        project,
        'app.js',
        'import "./first.css"; import "./second.scss"',
        'import "./second.scss"; import "./first.css"',
      )
      await has('order', '1')
      edit(project, 'app.js', 'import "./first.css"', '')
      await has('z-index', 'auto')
      await page.waitForFunction(() => document.styleSheets.length === 1)
      await assertNotReloaded()
      assert.deepEqual(page.errors, [])
    })

    test('CSS Modules and pictures update, and their URLs lead to the dev server', async (t) => {
      const project = createProject({
        'app.js':
          'import names from "./a.module.css"; out.className = Object.values(names).join(" "); import.meta.hot.accept()',
        'a.module.css': '.one { order: 1; background: url(./a.svg) }',
        'a.svg': '<svg xmlns="http://www.w3.org/2000/svg" id="old"/>',
      })
      const { page, url } = await openBackendPage(t, project, { entry: 'app.js', inlineLimit: 0 }, tags)
      await waitForStyle(page, '#out', 'background-image', `url("${url}a.svg")`)
      const assertNotReloaded = await forbidReload(page)

      edit(project, 'a.module.css', '}', '} .two { order: 2 }')
      await waitForStyle(page, '#out', 'order', '2')
      const picture = page.waitForResponse(/\/@volt\/file\/.*a\.svg/)
      edit(project, 'a.svg', 'old', 'new')
      assert.match(await (await picture).text(), /"new"/)
      await assertNotReloaded()
    })
  })
}

test('a new Tailwind class in a template swaps the stylesheet, with no reload', async (t) => {
  const project = createProject(
    {
      'assets/app.css': '@import "tailwindcss" source("..");',
      'lib/web/home.heex': '<p class="order-1">',
      '.gitignore': '_build',
      '_build/ignored.txt': '',
    },
    { isolated: true },
  )
  const tags = (url) =>
    `<link rel="stylesheet" href="${url}app.css"><script type="module" src="${url}@vite/client"></script>`
  const { page } = await openBackendPage(t, project, { root: 'assets', entry: 'assets/app.css' }, tags)
  const assertNotReloaded = await forbidReload(page)
  await page.evaluate(() => (document.querySelector('#out').className = 'order-2 z-30 opacity-50'))

  edit(project, 'lib/web/home.heex', 'order-1', 'order-2')
  await waitForStyle(page, '#out', 'order', '2')
  project.write({ 'lib/web/new/folder/card.heex': '<p class="z-30">' })
  await waitForStyle(page, '#out', 'z-index', '30')
  project.write({ 'fresh/deep/page.heex': '<p class="opacity-50">' })
  await waitForStyle(page, '#out', 'opacity', '0.5')
  await assertNotReloaded()
})

test("a linked sheet finds the backend's files, and updates though a remote @import fails", async (t) => {
  const gone = await startBackend(t, (request) => request.socket.destroy())
  const project = createProject({
    'app.js': 'import "./a.css"',
    'a.css': `@import url("${gone.url}/font.css");
      .a { order: 1; background: url(/img/back.png), url(./own.png), url(/public.png); --text: "url(/x)" }`,
    'own.png': 'png',
    'public/public.png': 'png',
  })
  const tags = (url) => `<meta name="referrer" content="same-origin">${TAGS['a link and a script tag'](url)}`
  const { url, page } = await openBackendPage(
    t,
    project,
    { entry: 'app.js', inlineLimit: 0, publicDir: 'public' },
    tags,
  )
  const images = [`${page.url()}img/back.png`, `${url}own.png`, `${url}public.png`]
  await waitForStyle(page, '#out', 'background-image', images.map((image) => `url("${image}")`).join(', '))
  await waitForStyle(page, '#out', '--text', '"url(/x)"')

  edit(project, 'a.css', 'order: 1', 'order: 2')
  await waitForStyle(page, '#out', 'order', '2')
  await page.waitForFunction(() => document.querySelectorAll('link').length === 1)
})
