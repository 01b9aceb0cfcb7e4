import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { openApp } from '../support/app.js'
import { createProject, repository } from '../support/project.js'

const guide = readFileSync(join(repository, 'docs/plugins.md'), 'utf8')
const examples = [...guide.matchAll(/^```[jt]s\n\/\/ (\S+)\n([^]*?)^```/gm)].map(([, name, code]) => [
  name,
  code,
])

for (const mode of ['build', 'dev']) {
  test(`the guide's Markdown plugin works (${mode})`, async (t) => {
    const project = createProject({
      ...Object.fromEntries(examples),
      'index.html': '<body><script type="module" src="./main.js"></script></body>',
      'pages/hello.md': '# Hello *there*',
    })
    const page = await openApp(t, project, mode)
    assert.equal(await page.innerHTML('h1'), 'Hello <em>there</em>')
    assert.equal(await page.textContent('footer'), 'hello.md')

    project.write({ 'pages/more.md': 'More' })
    const updated = mode === 'dev' ? page : await openApp(t, project, mode)
    await updated.getByText('hello.md, more.md').waitFor()
  })
}
