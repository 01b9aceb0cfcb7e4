// Every way in which a stylesheet names a file, loaded by Chromium from a build and from the dev server.
import assert from 'node:assert/strict'
import { cpSync } from 'node:fs'
import { test } from 'node:test'
import { openApp } from '../support/app.js'
import { openPage, serveFolder } from '../support/browser.js'
import { backgroundWidths } from '../support/computed-style.js'
import { startDev } from '../support/page-fixtures.js'
import { createProject } from '../support/project.js'
import { packagePath } from './packages.js'

/** By id: the value that is written in src/css/main.css, and the file that it names. */
const FORMS = {
  bare: ['url(img/a.svg)', 'src/css/img/a.svg'],
  upper: ["URL( '../b.svg' )", 'src/b.svg'],
  escaped: [String.raw`url(c\ \(1\).svg)`, 'src/css/c (1).svg'],
  hex: [String.raw`url("\64 .svg")`, 'src/css/d.svg'],
  percent: ['url(%C3%A9%20e.svg)', 'src/css/é e.svg'],
  suffix: ['url("f.svg?v=1&w=2#top")', 'src/css/f.svg'],
  set: ['image-set("g.svg" 1x type("image/svg+xml"))', 'src/css/g.svg'],
  webkit: ['-webkit-image-set(url(h.svg) 1x)', 'src/css/h.svg'],
  src: ['src("i.svg")', 'src/css/i.svg'],
  fallback: ['var(--none, url(j.svg))', 'src/css/j.svg'],
  alias: ['url(@/k.svg)', 'src/k.svg'],
  tilde: ['url(~@/l.svg)', 'src/l.svg'],
  package: ['url(kit/m.svg)', 'node_modules/kit/m.svg'],
  marked: ['url(~kit/n.svg)', 'node_modules/kit/n.svg'],
  root: ['url(/src/o.svg)', 'src/o.svg'],
  public: ['url("/p%20p.svg?v=1")', 'public/p p.svg'],
  custom: ['var(--image); --image: url(q.svg)', 'src/css/q.svg'],
  shared: ['var(--image); --image: url(/r.svg)', 'public/r.svg'],
}
/** The same for rules that lie in other files. */
const ELSEWHERE = {
  imported: 'src/css/parts/a.svg',
  linked: 'public/theme/a.svg',
  sass: 'src/sass/parts/a.svg',
  less: 'src/less/parts/a.svg',
  added: 'src/mixins/a.svg',
}
const images = {
  ...Object.fromEntries(Object.entries(FORMS).map(([id, [, file]]) => [id, file])),
  ...ELSEWHERE,
}
const ids = Object.keys(images)
const rule = (id, value = 'url(a.svg)') => `#${id} { background-image: ${value} }\n`
const body = ids.map((id) => `<p id="${id}"></p>`).join('')

const project = createProject({
  ...Object.fromEntries(
    ids.map((id, at) => [
      images[id],
      `<svg xmlns="http://www.w3.org/2000/svg" width="${at + 1}" height="1"/>`,
    ]),
  ),
  'vite.config.js': `import { readFileSync } from 'node:fs'
    const from = import.meta.dirname + '/src/mixins/a.css'
    const Once = (root, { postcss }) => void root.append(postcss.parse(readFileSync(from, 'utf8'), { from }))
    export default {
      base: './',
      build: { assetsInlineLimit: 0 },
      resolve: { alias: { '@': import.meta.dirname + '/src' } },
      css: { postcss: { plugins: [{ postcssPlugin: 'add', Once }] } },
    }`,
  'index.html': `<!doctype html>${body}<script type="module" src="/src/main.js"></script>`,
  'src/main.js': 'import "./css/main.css"; import "./sass/main.scss"; import "./less/main.less"',
  'src/css/main.css': `@import url(parts/a.css); @import "/theme/a.css"; @namespace svg url(http://www.w3.org/2000/svg);
    .gone { background: url(photos/gone.png) }
    ${Object.entries(FORMS)
      .map(([id, [value]]) => rule(id, value))
      .join('')}`,
  'src/css/parts/a.css': rule('imported'),
  'public/theme/a.css': rule('linked'),
  'src/sass/main.scss': '@use "parts/a";',
  'src/sass/parts/_a.scss': rule('sass'),
  'src/less/main.less': '@import "parts/a";',
  'src/less/parts/a.less': rule('less'),
  'src/mixins/a.css': rule('added'),
  'node_modules/kit/package.json': '{}',
})

async function assertImages(page) {
  await page.waitForFunction(
    () => getComputedStyle(document.querySelector('#linked')).backgroundImage !== 'none',
  )
  assert.deepEqual(
    await backgroundWidths(
      page,
      ids.map((id) => `#${id}`),
    ),
    Object.fromEntries(ids.map((id, at) => [`#${id}`, at + 1])),
  )
}

test('they work in a build with a relative base, and a missing file only warns in a Vite project', async (t) => {
  const { code, stderr } = await project.volt(['build'])
  assert.equal(code, 0, stderr)
  assert.match(stderr, /warning\[.*"photos\/gone\.png"/)
  assert.doesNotMatch(stderr, /volt add/)
  const origin = await serveFolder(t, project.path('dist'), { prefix: '/deep/' })
  await assertImages(await openPage(t, `${origin}/deep/`))
})

test("they work in dev, also on a backend's page", async (t) => {
  const url = await startDev(t, project.dir)
  await assertImages(await openPage(t, url))
  const pages = { '/': `<!doctype html>${body}<script type="module" src="${url}src/main.js"></script>` }
  await assertImages(await openPage(t, await serveFolder(t, project.path('nothing'), { pages })))
})

test("Leaflet finds a marker's images from its stylesheet", async (t) => {
  const map = createProject({
    'index.html':
      '<!doctype html><div style="height: 99px"></div><script type="module" src="/main.js"></script>',
    'main.js': `import L from 'leaflet'; import 'leaflet/dist/leaflet.css'
      L.marker([1, 1]).addTo(L.map(document.querySelector('div')).setView([1, 1], 1))`,
  })
  cpSync(packagePath('leaflet'), map.path('node_modules/leaflet'), { recursive: true })
  for (const mode of ['build', 'dev']) {
    const page = await openApp(t, map, mode)
    await page.waitForFunction(
      () => document.images.length === 2 && [...document.images].every((image) => image.complete),
    )
    assert.deepEqual(
      await page.evaluate(() => [...document.images].map((image) => image.naturalWidth)),
      [41, 25],
    )
  }
})
