// Run by `npm run test:vite`. Their packages take a minute to install.
import assert from 'node:assert/strict'
import { existsSync } from 'node:fs'
import { test } from 'node:test'
import { entryTags } from '../../lib/src/index.js'
import { edit, forbidReload, waitForStyle } from '../support/app.js'
import { openPage, serveFolder } from '../support/browser.js'
import { readOutput } from '../support/build.js'
import { startDev } from '../support/page-fixtures.js'
import { waitFor } from '../support/project.js'
import {
  buildApp,
  countToOne,
  createApp,
  editHeading,
  installPackages,
  openBuiltApp,
  waitForImages,
} from '../support/vite-apps.js'

await installPackages({ slow: true })

const TEAL = 'rgb(0, 128, 128)'

async function goToCart(page) {
  await page.getByRole('heading', { name: 'Home' }).waitFor()
  await page.getByRole('link', { name: 'Cart' }).click()
  await countToOne(page)
}

for (const { app, prefix, cart } of [
  { app: 'vue-router', prefix: '/shop/', cart: 'src/pages/cart.vue' },
  { app: 'tanstack', prefix: '/', cart: 'src/routes/cart.tsx' },
]) {
  test(`${app}: a route is a chunk of its own`, async (t) => {
    const project = createApp(app)
    const page = await openBuiltApp(t, project, { prefix })
    await goToCart(page)
    const files = Object.entries(readOutput(project.path('dist'))).filter(([, text]) =>
      text.includes('Get started'),
    )
    assert.equal(files.length, 1)
    assert.match(files[0][0], /^assets\/cart-\w+\.js$/)
    assert.deepEqual(page.errors, [])
  })

  test(`${app}: a route is updated in dev, and one that is added is found`, async (t) => {
    const project = createApp(app)
    const url = await startDev(t, project.dir)
    const page = await openPage(t, url)
    await goToCart(page)
    await editHeading(page, project, cart)
    assert.deepEqual(page.errors, [])

    project.write({
      [cart.replace('cart', 'till')]: project.read(cart).replace('Edited', 'Till').replace('/cart', '/till'),
    })
    await waitFor(async () => {
      await page.goto(`${url}till`, { waitUntil: 'networkidle' }).catch(() => {})
      return page.getByRole('heading', { name: 'Till' }).isVisible()
    })
  })
}

for (const mode of ['production', 'own-worker']) {
  test(`pwa (${mode}): the built app opens offline`, async (t) => {
    const project = createApp('pwa')
    await buildApp(project, ['--mode', mode])
    assert.equal(project.json('dist/manifest.webmanifest').name, 'Notes')
    const page = await openPage(t, await serveFolder(t, project.path('dist')))
    await page.waitForFunction(() => navigator.serviceWorker.controller?.state === 'activated')
    // The server now has nothing to give.
    project.remove('dist')
    await page.reload()
    await waitForStyle(page, 'h1', 'color', TEAL)
    assert.equal(await page.getAttribute('link[rel=manifest]', 'href'), '/manifest.webmanifest')
  })
}

test('pwa: dev serves the web manifest and a service worker, and swaps CSS', async (t) => {
  const project = createApp('pwa')
  const url = await startDev(t, project.dir)
  const page = await openPage(t, url)
  await waitForStyle(page, 'h1', 'color', TEAL)
  assert.equal((await (await fetch(`${url}manifest.webmanifest`)).json()).name, 'Notes')
  await page.waitForFunction(() => navigator.serviceWorker.controller)
  edit(project, 'src/style.css', TEAL, 'rgb(1, 2, 3)')
  await waitForStyle(page, 'h1', 'color', 'rgb(1, 2, 3)')
  assert.deepEqual(page.errors, [])
})

const backendPage = (tags) => `<!doctype html>${tags}<h1 class="p-4">Welcome</h1>`

async function openBackendPage(t, project, tags) {
  const page = await openPage(
    t,
    await serveFolder(t, project.path('public'), { pages: { '/': backendPage(tags) } }),
  )
  await waitForStyle(page, 'h1', 'color', TEAL)
  await waitForImages(page)
  return page
}

function devTags(base, stylesheet, script) {
  const scripts = ['@vite/client', script].map(
    (path) => `<script type="module" src="${base}/${path}"></script>`,
  )
  return `<link rel="stylesheet" href="${base}/${stylesheet}">${scripts.join('')}`
}

async function swapCss(page, project, file) {
  const assertNotReloaded = await forbidReload(page)
  edit(project, file, TEAL, 'rgb(1, 2, 3)')
  await waitForStyle(page, 'h1', 'color', 'rgb(1, 2, 3)')
  await assertNotReloaded()
}

test('laravel: the manifest is where Laravel reads it', async (t) => {
  const project = createApp('laravel')
  await buildApp(project)
  const manifest = project.json('public/build/manifest.json')
  assert.match(manifest['resources/images/badge.svg'].file, /^assets\/badge-\w+\.svg$/)
  const tags = ['resources/css/app.css', 'resources/js/app.js'].map((entry) =>
    entryTags(manifest, entry, { base: '/build/' }),
  )
  const page = await openBackendPage(t, project, tags.join(''))
  await waitForStyle(page, 'h1', 'padding', '16px')
  assert.deepEqual(page.errors, [])
})

test('laravel: the hot file leads to the dev server, and a view reloads the page', async (t) => {
  // The plugin refuses to serve where CI is set.
  process.env.LARAVEL_BYPASS_ENV_CHECK = '1'
  const project = createApp('laravel')
  await t.test('while it runs', async (t) => {
    await startDev(t, project.dir)
    const base = await waitFor(() => existsSync(project.path('public/hot')) && project.read('public/hot'))
    const page = await openBackendPage(
      t,
      project,
      devTags(base, 'resources/css/app.css', 'resources/js/app.js'),
    )
    assert.equal((await fetch(`${base}/resources/images/badge.svg`)).status, 200)
    await swapCss(page, project, 'resources/css/app.css')
    edit(project, 'resources/views/welcome.blade.php', 'Welcome', 'Hello')
    await page.waitForFunction(() => !window.notReloaded)
    assert.deepEqual(page.errors, [])
  })
  assert.equal(existsSync(project.path('public/hot')), false)
})

test('ruby: both manifests are where vite_ruby reads them', async (t) => {
  const project = createApp('ruby')
  await buildApp(project)
  const manifest = project.json('public/vite/.vite/manifest.json')
  assert.match(manifest['entrypoints/application.js'].file, /^assets\/application-\w+\.js$/)
  const { file } = project.json('public/vite/.vite/manifest-assets.json')['images/logo.svg']
  assert.equal(project.read(`public/vite/${file}`), project.read('app/frontend/images/logo.svg'))
  const tags = ['css', 'js'].map((kind) =>
    entryTags(manifest, `entrypoints/application.${kind}`, { base: '/vite/' }),
  )
  assert.deepEqual((await openBackendPage(t, project, tags.join(''))).errors, [])
})

test('ruby: dev serves under /vite-dev/, and keeps the rest of the Rails app private', async (t) => {
  const project = createApp('ruby')
  const { origin } = new URL(await startDev(t, project.dir))
  assert.equal(project.json('tmp/vite-ruby.json').url, origin)
  const tags = devTags(`${origin}/vite-dev`, 'entrypoints/application.css', 'entrypoints/application.js')
  const page = await openBackendPage(t, project, tags)
  await swapCss(page, project, 'app/frontend/entrypoints/application.css')
  assert.deepEqual(page.errors, [])
  const response = await fetch(`${origin}/vite-dev/@fs${project.path('config/database.yml')}`)
  assert.doesNotMatch(await response.text(), /password/)
})
