import assert from 'node:assert/strict'
import { chmodSync, existsSync } from 'node:fs'
import { test } from 'node:test'
import { createProject, waitFor } from '../support/project.js'
import { startVolt } from '../support/running.js'

const config = (rest = '') =>
  `export default { entry: 'src/*.entry.js', hash: false, server: { hotFile: 'hot' }, ${rest} }`
const app = () =>
  createProject({
    'package.json': '{ "type": "module" }',
    'volt.config.js': config(),
    'src/app.entry.js': "import { word } from './word'\nconsole.log(word, import.meta.env.VOLT_X)",
    'src/word.ts': "export const word = 'first'",
  })

test('build --watch follows edits, errors, new files, the config and .env', async (t) => {
  const project = app()
  const volt = startVolt(t, project, ['build', '--watch'], { stdin: 'pipe' })
  const outputHas = (text, file = 'dist/app.entry.js') =>
    waitFor(
      () => existsSync(project.path(file)) && project.read(file).includes(text),
      `${text} in ${file}`,
      30_000,
    )
  await volt.printed(/Watching for changes/)

  project.write({ 'src/word.ts': "export const word = 'second'" })
  await outputHas('second')
  project.write({ 'src/word.ts': 'export const word = ' })
  await volt.printed(/error\[syntax-error]/)
  assert.match(project.read('dist/app.entry.js'), /second/)
  project.write({ 'src/word.ts': "export { word } from '../lib/deep/later'" })
  await volt.printed(/error\[unresolved-import]/)
  project.write({ 'lib/deep/later.js': "export const word = 'third'" })
  await outputHas('third')
  project.write({ 'src/word.js': "export const word = 'shadowing'" })
  await outputHas('shadowing')
  project.write({ 'src/other.entry.js': "console.log('another entry')" })
  await outputHas('another entry', 'dist/other.entry.js')

  project.write({ 'volt.config.js': config('baner: 1') })
  await volt.printed(/Did you mean "banner"/)
  project.write({ 'volt.config.js': config("banner: '/*! new */'") })
  await outputHas('/*! new */')
  project.write({ '.env': 'VOLT_X=from-env' })
  await outputHas('from-env')
  assert.equal((await project.node(['dist/app.entry.js'])).stdout, 'shadowing from-env\n')

  volt.child.stdin.end()
  assert.equal(await volt.exited, 0)
})

test('build --watch sees templates that are saved during a build, or put in a new folder', async (t) => {
  const project = createProject(
    {
      'volt.config.js': `import { writeFileSync } from 'node:fs'
        let builds = 0
        const writeBundle = () => builds++ || writeFileSync(__dirname + '/views/a.heex', 'z-' + 2)
        export default { entry: 'app.css', hash: false, plugins: [{ name: 'editor', writeBundle }] }`,
      '.gitignore': 'dist',
      'app.css': '@import "tailwindcss";',
      'views/a.heex': 'z-1',
    },
    { isolated: true },
  )
  const volt = startVolt(t, project, ['build', '--watch'], { stdin: 'pipe' })
  const outputHas = (text) => waitFor(() => project.read('dist/app.css').includes(text), text, 30_000)
  await volt.printed(/Watching for changes/)
  await outputHas('z-index:2')

  // After a failure, the whole of the root is watched.
  project.write({ 'app.css': '@import "./missing.css";' })
  await volt.printed(/missing\.css/)
  project.write({ 'app.css': '@import "tailwindcss"; a { z-index: 3 }' })
  await outputHas('z-index:3')
  project.write({ 'later/b.heex': 'z-4' })
  await outputHas('z-index:4')
})

test('dev warns when there is no entry', async (t) => {
  const volt = startVolt(t, createProject({ 'js/app.js': '' }), ['dev', '--port', '0'])
  await volt.printed(/warning\[no-entry][^]*--entry/)
})

const STOPS = {
  SIGINT: (child) => child.kill('SIGINT'),
  SIGTERM: (child) => child.kill('SIGTERM'),
  'a closed input': (child) => child.stdin.end(),
}

for (const [cause, stop] of Object.entries(STOPS)) {
  test(`dev exits cleanly on ${cause}, and removes its hot file`, async (t) => {
    const project = app()
    const volt = startVolt(t, project, ['dev', '--port', '0'], { stdin: 'pipe' })
    await volt.printed(/Local: +http:\/\/localhost:\d+\//)
    assert.ok(existsSync(project.path('hot')))
    stop(volt.child)
    assert.equal(await volt.exited, 0)
    assert.ok(!existsSync(project.path('hot')))
  })
}

test('dev outlives /dev/null, and a closed input with --ignore-stdin', async (t) => {
  for (const [stdin, flags] of [
    ['ignore', []],
    ['pipe', ['--ignore-stdin']],
  ]) {
    const volt = startVolt(t, app(), ['dev', '--port', '0', ...flags], { stdin })
    volt.child.stdin?.end()
    const [, url] = await volt.printed(/Local: +(\S+)\n/)
    assert.equal((await fetch(`${url}src/app.entry.js`)).status, 200)
    assert.equal(volt.child.exitCode, null)
  }
})

test('preview serves the build, opens a browser, and refuses a port that is taken', async (t) => {
  const project = app()
  project.write({ browser: '#!/bin/sh\necho "$1" > opened\n' })
  chmodSync(project.path('browser'), 0o755)
  await project.volt(['build'])
  const volt = startVolt(t, project, ['preview', '--port', '0', '--open'], {
    env: { BROWSER: project.path('browser') },
  })
  const [, url, port] = await volt.printed(/Local: +(http:\/\/localhost:(\d+)\/)/)
  assert.equal(await (await fetch(`${url}app.entry.js`)).text(), project.read('dist/app.entry.js'))
  await waitFor(() => existsSync(project.path('opened')) && project.read('opened') === `${url}\n`)
  const second = await project.volt(['dev', '--port', port])
  assert.equal(second.code, 1)
  assert.match(second.stderr, /already in use/)
})
