import assert from 'node:assert/strict'
import { test } from 'node:test'
import { edit, forbidReload, openApp, waitForText } from '../support/app.js'
import { createProject, waitFor } from '../support/project.js'
import { svg } from '../support/samples.js'

test('dev follows globs, raw text, assets and the page as they change', async (t) => {
  const project = createProject({
    'index.html': '<h1>first</h1><p></p><img><script type="module" src="./main.js"></script>',
    'main.js': `import text from './note.md?raw'
      import image from './image.svg'
      document.querySelector('p').textContent = [text, ...Object.keys(import.meta.glob('./pages/*.js'))].join()
      document.querySelector('img').src = image
      import.meta.hot.accept()`,
    'note.md': 'old',
    'image.svg': svg(1),
  })
  const page = await openApp(t, project, 'dev')
  await waitForText(page, 'p', 'old')
  const assertNotReloaded = await forbidReload(page)

  project.write({ 'pages/a.js': '' })
  await waitForText(page, 'p', 'old,./pages/a.js')
  project.write({ 'note.md': 'new' })
  await waitForText(page, 'p', 'new,./pages/a.js')
  project.remove('pages/a.js')
  await waitForText(page, 'p', 'new')
  for (const width of [2, 3]) {
    project.write({ 'image.svg': svg(width, { large: true }) })
    await page.waitForFunction((expected) => document.querySelector('img').naturalWidth === expected, width)
  }
  await assertNotReloaded()

  edit(project, 'index.html', 'first', 'second')
  await waitForText(page, 'h1', 'second')
  assert.deepEqual(page.errors, [])
})

test('in dev, a script of a page that throws does not stop the next', async (t) => {
  const scripts = ['throw new Error("one")', 'throw new Error("two")', 'document.body.append("three")']
  const html = `<body>${scripts.map((code) => `<script type="module">${code}</script>`).join('')}`
  const page = await openApp(t, createProject({ 'index.html': html }), 'dev')
  await page.getByText('three').waitFor()
  await waitFor(() => page.errors.length >= 2)
  assert.deepEqual(page.errors.toSorted(), ['one', 'two'])
})

test('in dev, files that are emitted into one folder lie side by side', async (t) => {
  const project = createProject({
    'index.html': '<script type="module" src="./main.js"></script>',
    'main.js': `document.body.append(await (await fetch(new URL('second.txt', FIRST))).text())`,
    'volt.config.js': `function transform(code, id) {
      if (!id.endsWith('main.js')) return null
      const emit = (source) => this.emitFile({ type: 'asset', fileName: 'pair/' + source + '.txt', source })
      const [first] = ['first', 'second'].map(emit)
      return code.replace('FIRST', 'import.meta.VOLT_FILE_URL_' + first)
    }
    export default { plugins: [{ name: 'pair', transform }] }`,
  })
  await (await openApp(t, project, 'dev')).getByText('second').waitFor()
})
