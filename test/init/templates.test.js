import assert from 'node:assert/strict'
import { test } from 'node:test'
import { entryTags } from '../../lib/src/index.js'
import { TEMPLATES } from '../../lib/src/init/choices.js'
import { waitForStyle } from '../support/app.js'
import { openPage, serveFolder } from '../support/browser.js'
import { startDev } from '../support/page-fixtures.js'
import { createProject } from '../support/project.js'

const VIEW = '<p class="pt-[13px]">From the backend</p>'

/** Gives what init printed. */
async function initAndBuild(project, flags) {
  const { stdout } = await project.volt(['init', ...flags])
  const { code, stderr } = await project.volt(['build'])
  assert.deepEqual({ code, stderr }, { code: 0, stderr: '' })
  return stdout
}

async function checkApp(t, url) {
  const page = await openPage(t, url)
  await page.click('button')
  await page.getByText('Count: 1').waitFor()
  assert.equal(await page.$eval('h1', (h1) => getComputedStyle(h1).fontSize), '30px')
  assert.doesNotMatch(await page.innerHTML('#app'), /__[A-Z]/)
  assert.deepEqual(page.errors, [])
  return page
}

async function checkBackendPage(t, folder, tags, prefix) {
  const pages = { '/': `<!doctype html>${tags}<div id="app"></div>${VIEW}` }
  const page = await checkApp(t, await serveFolder(t, folder, { pages, prefix }))
  assert.equal(await page.$eval('body > p', (view) => getComputedStyle(view).paddingTop), '13px')
  return page
}

for (const template of TEMPLATES) {
  test(`the ${template} template builds and runs`, async (t) => {
    const project = createProject({}, { isolated: template === 'vanilla' })
    await initAndBuild(project, ['--template', template])
    await checkApp(t, await serveFolder(t, project.path('dist')))
  })
}

const MANIFEST_BACKENDS = [
  ['django', 'vue', 'shop/templates/shop/cart.html', 'static/volt', /{% volt "(.*)" %}/],
  ['rails', 'svelte', 'app/views/carts/show.html.erb', 'public/volt', /volt_tags "(.*)"/],
  ['go', 'vanilla', 'web/cart.tmpl', 'internal/volt/dist', /{{ volt "(.*)" }}/],
  ['laravel', 'react', 'resources/views/cart.blade.php', 'public/build', /@vite\(\['(.*)'\]\)/],
]

for (const [backend, template, view, outdir, printedEntry] of MANIFEST_BACKENDS) {
  test(`${template} with Tailwind builds and runs beside ${backend}`, async (t) => {
    const project = createProject({ [view]: VIEW })
    const printed = await initAndBuild(project, ['--backend', backend, '--template', template, '--tailwind'])
    const manifest = project.json(`${outdir}/manifest.json`)
    assert.equal(JSON.stringify(manifest).includes('integrity'), backend !== 'laravel')
    const tags = entryTags(manifest, printedEntry.exec(printed)[1], { base: '/files/' })
    await checkBackendPage(t, project.path(outdir), tags, '/files/')
  })
}

test("beside Phoenix, the printed tags run the template and Phoenix's own assets, built and in dev", async (t) => {
  const project = createProject(
    {
      'mix.exs': 'app: :shop, deps: [{:phoenix, "~> 1.8"}]',
      'deps/phoenix/package.json': '{ "name": "phoenix", "module": "phoenix.mjs" }',
      'deps/phoenix/phoenix.mjs': "export const name = 'Phoenix'",
      'assets/js/app.js': "import { name } from 'phoenix'\nimport './look.css'\ndocument.title = name",
      'assets/js/look.css': 'body { tab-size: 7 }',
      'assets/css/app.css': '@import "tailwindcss" source(none);\n@source "../../lib";',
      'lib/shop_web/cart.html.heex': VIEW,
    },
    { isolated: true },
  )
  const printed = await initAndBuild(project, ['--tailwind'])
  const [, devTags, buildTags] =
    /get_env\(:shop, :volt_dev_server\) do %>([^]*)<% else %>([^]*)<% end %>/.exec(printed)

  const built = await checkBackendPage(
    t,
    project.path('priv/static'),
    buildTags.replace(/{~p(".*?")}/g, '$1'),
  )
  assert.equal(await built.title(), 'Phoenix')
  await waitForStyle(built, 'body', 'tab-size', '7')
  const devUrl = await startDev(t, project.dir)
  const served = await checkBackendPage(
    t,
    project.path('lib'),
    devTags.replaceAll('http://localhost:5173/', devUrl),
  )
  assert.equal(await served.title(), 'Phoenix')
})
