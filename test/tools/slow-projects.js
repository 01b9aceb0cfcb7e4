// Whole projects with packages from the machine's registry, and no Node on PATH.
import assert from 'node:assert/strict'
import { join } from 'node:path'
import { test } from 'node:test'
import { BACKENDS, TEMPLATES } from '../../lib/src/init/choices.js'
import { openPage, serveFolder } from '../support/browser.js'
import { NO_NODE } from '../support/no-node.js'
import { createProject, repository } from '../support/project.js'
import { countToOne } from '../support/vite-apps.js'

async function volt(project, command, expected = 0, folder = '.') {
  const { code, stdout, stderr } = await project.volt(command.split(' '), {
    env: NO_NODE,
    cwd: project.path(folder),
  })
  assert.equal(code, expected, stdout + stderr)
  return stdout + stderr
}

const MISTAKES = { vue: 'src/App.vue', react: 'src/App.tsx', svelte: 'src/App.svelte' }

for (const [name, component] of Object.entries(MISTAKES)) {
  test(`create-vite's ${name} starter installs, and builds through its own script`, async (t) => {
    const project = createProject({}, { isolated: true })
    await project.node([
      join(repository, 'node_modules/create-vite/index.js'),
      'app',
      '--template',
      `${name}-ts`,
      '--no-interactive',
      '--no-immediate',
    ])
    await volt(project, 'install', 0, 'app')
    assert.match(await volt(project, 'run build', 0, 'app'), /"vite" is Volt here/)
    await countToOne(await openPage(t, await serveFolder(t, project.path('app/dist'))))
    await volt(project, 'format', 0, 'app')
    await volt(project, 'check', 0, 'app')

    const file = `app/${component}`
    project.write({
      [file]: project
        .read(file)
        .replace(/\bimport /, "const wrong: number = 'text'; console.log(wrong)\nimport "),
    })
    assert.match(await volt(project, 'check', 1, 'app'), /not assignable to type 'number'/)
  })
}

for (const template of TEMPLATES) {
  test(`the ${template} template passes \`volt check\` beside every backend`, async () => {
    const project = createProject({}, { isolated: true })
    await volt(project, `init --template ${template}`)
    await volt(project, 'install')
    await volt(project, 'check')
    for (const [at, backend] of BACKENDS.entries()) {
      await volt(
        project,
        `init ${backend} --template ${template} --backend ${backend} --${at % 2 === 0 ? '' : 'no-'}tailwind`,
      )
      await volt(project, 'check', 0, backend)
    }
  })
}

test('Vitest runs', async () => {
  const source = (sum) =>
    `import { expect, test } from 'vitest'\ntest('adds', () => expect((1 as number) + 1).toBe(${sum}))`
  const project = createProject(
    { 'package.json': '{ "type": "module", "scripts": { "test": "vitest run" } }', 'sum.test.ts': source(2) },
    { isolated: true },
  )
  await volt(project, 'add -D vitest@4')
  assert.match(await volt(project, 'run test'), /Tests +1 passed/)
  project.write({ 'sum.test.ts': source(3) })
  assert.match(await volt(project, 'exec vitest run', 1), /Tests +1 failed/)
})
