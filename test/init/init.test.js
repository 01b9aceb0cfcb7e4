import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readdirSync } from 'node:fs'
import { test } from 'node:test'
import { detectBackend } from '../../lib/src/init/backends.js'
import { createProject, waitFor } from '../support/project.js'
import { voltCommand } from '../support/runtime.js'

test('the backend is told from its files', () => {
  const detect = (files) => detectBackend(createProject(files).dir)
  assert.equal(detect({ 'mix.exs': '{:phoenix, "~> 1.8"}' }), 'phoenix')
  assert.equal(detect({ 'mix.exs': '{:phoenix_pubsub, "~> 2.0"}' }), 'none')
  assert.equal(detect({ 'manage.py': '' }), 'django')
  assert.equal(detect({ 'config/application.rb': '' }), 'rails')
  assert.equal(detect({ artisan: '' }), 'laravel')
})

test('init overwrites nothing, and says what the kept files need', async () => {
  const own = {
    'manage.py': '',
    'package.json': '{ "name": "mine" }',
    '.gitignore': 'node_modules/\r\n',
    'volt.config.js': 'export default {}',
    'frontend/App.vue': 'mine',
  }
  const project = createProject(own)
  const { code, stdout } = await project.volt(['init', '--template', 'vue'])
  assert.equal(code, 0)
  for (const [file, text] of Object.entries(own)) assert.equal(project.read(file), text)
  assert.equal(existsSync(project.path('volt.config.ts')), false)
  assert.match(stdout, /kept +frontend\/App\.vue/)
  assert.match(stdout, /wrote +frontend\/main\.ts/)
  assert.match(stdout, /Your Volt config needs[^]*root: 'frontend'/)
  assert.match(stdout, /Add to \.gitignore:\n\n {2}\/static\/volt\n\n/)
  assert.match(stdout, /{% volt "main\.ts" %}/)
  assert.match(stdout, /Next:\n\n {2}volt add vue\n {2}volt dev\n$/)
  assert.match((await project.volt(['init'])).stdout, /Next:\n\n {2}volt install\n {2}volt dev\n$/)
})

test('init makes the folder that it is given', async () => {
  const project = createProject({ taken: '' })
  const { stdout } = await project.volt(['init', "Ana's App", '--template', 'svelte'])
  assert.deepEqual(project.json("Ana's App/package.json"), {
    name: 'ana-s-app',
    private: true,
    type: 'module',
    dependencies: { svelte: '^5.0.0' },
  })
  assert.match(stdout, /cd 'Ana'\\''s App'\n {2}volt install\n {2}volt dev\n$/)

  const refused = await project.volt(['init', 'taken'])
  assert.equal(refused.code, 1)
  assert.match(refused.stderr, /Cannot write index\.html/)
})

/** Runs `volt init` on a terminal, typing each answer once its question has been asked. */
async function answer(project, args, dialogue) {
  const terminal = 'import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))'
  const child = spawn('python3', ['-c', terminal, ...voltCommand(['init', ...args]).flat()], {
    cwd: project.dir,
  })
  const closed = once(child, 'close')
  let screen = ''
  child.stdout.on('data', (text) => (screen += text))
  for (const [question, typed] of dialogue) {
    await waitFor(() => screen.includes(question), question)
    screen = ''
    child.stdin.write(typed)
  }
  return (await closed)[0]
}

test('on a terminal, init asks for what the flags left open', async () => {
  const project = createProject({ artisan: '' })
  const dialogue = [
    ['[laravel]', '\r'],
    ['Template', 'v\r'],
    ['Template', 're\r'],
  ]
  assert.equal(await answer(project, ['--tailwind'], dialogue), 0)
  assert.match(project.read('volt.config.ts'), /resources\/js\/main\.tsx/)
  assert.match(project.read('resources/js/style.css'), /tailwindcss/)
})

test('leaving the questions writes nothing', async () => {
  const project = createProject()
  assert.equal(await answer(project, [], [['Backend', '\x03']]), 1)
  assert.deepEqual(readdirSync(project.dir), [])
})
