// The process that a config and its plugins run in: its environment, and how it ends.
import assert from 'node:assert/strict'
import { chmodSync, existsSync } from 'node:fs'
import { test } from 'node:test'
import { createProject } from '../support/project.js'
import { startVolt } from '../support/running.js'

const UNSET = { NODE_ENV: undefined, npm_package_json: undefined, npm_package_version: undefined }
const POSIX = { skip: process.platform === 'win32' && 'It needs a POSIX shell and signals' }

const withPlugin = (hooks, config = 'vite.config.js') =>
  createProject({
    'index.html': '',
    [config]: `import { spawn } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { Worker } from 'node:worker_threads'
const node = (code) => spawn(${JSON.stringify(process.execPath)}, ['-e', code])
export default { plugins: [{ name: 'idle', buildEnd() {} }, { name: 'busy', ${hooks} }] }`,
  })

test('packages and their threads read the live NODE_ENV, under either config', async (t) => {
  const files = {
    'index.html': '',
    '.env': 'FROM_FILE=leaked',
    '.env.debug': 'NODE_ENV=development',
    'node_modules/probe/package.json': '{ "main": "index.mjs" }',
    'node_modules/probe/old.cjs': 'module.exports = () => process.env.NODE_ENV',
    'node_modules/probe/thread.cjs': `require('node:worker_threads').parentPort.postMessage(process.env.NODE_ENV)`,
    'node_modules/probe/index.mjs': `import { once } from 'node:events'
      import { Worker } from 'node:worker_threads'
      import old from './old.cjs'
      const atLoad = process.env.NODE_ENV
      export default { name: 'probe', async configResolved({ isProduction }) {
        const [inThread] = await once(new Worker(new URL('./thread.cjs', import.meta.url)), 'message')
        console.log('seen', process.env.NODE_ENV, old(), inThread, isProduction, process.env.FROM_FILE, atLoad)
      } }`,
  }
  const seen = (value) => new RegExp(`seen ${value} ${value} ${value} ${value === 'production'} undefined`)
  for (const config of ['vite.config.js', 'volt.config.js']) {
    const project = createProject({
      ...files,
      [config]: `import probe from 'probe'; export default { plugins: [probe] }`,
    })
    assert.match(
      (await project.volt(['build'], { env: UNSET })).stdout,
      /seen (production ){3}true undefined production/,
    )
    assert.match((await project.volt(['build', '-m', 'debug'], { env: UNSET })).stdout, seen('development'))
    assert.match((await project.volt(['build'], { env: { NODE_ENV: 'test' } })).stdout, /seen test test test/)
    await startVolt(t, project, ['dev', '--port', '0'], { env: UNSET }).printed(seen('development'))
  }
})

test("a package's tools and its workspace's are on PATH, the nearer first", POSIX, async () => {
  const tools = {
    'node_modules/.bin/far': 'root',
    'node_modules/.bin/near': 'root',
    'app/node_modules/.bin/near': 'own',
  }
  const project = createProject({
    ...Object.fromEntries(Object.entries(tools).map(([file, word]) => [file, `#!/bin/sh\nprintf ${word}`])),
    'app/package.json': '{ "version": "4.5.6" }',
    'app/index.html': '',
    'app/vite.config.js': `import { execFileSync, execSync } from 'node:child_process'
      console.log(execSync('far') + ' ' + execFileSync('near'), process.env.npm_package_version)
      export default {}`,
  })
  for (const file of Object.keys(tools)) chmodSync(project.path(file), 0o755)
  assert.match(
    (await project.volt(['build'], { cwd: project.path('app'), env: UNSET })).stdout,
    /^root own 4\.5\.6$/m,
  )
})

test("a plugin starts a script of its own as under Node, and loads a package from another's place", async () => {
  const project = createProject({
    'index.html': '',
    'forked.cjs': `process.send(process.argv.slice(2).join(), () => process.disconnect())`,
    'node_modules/outer/index.js': '',
    'node_modules/outer/node_modules/inner/index.js': `module.exports = 'inner'`,
    'vite.config.js': `import { execFileSync, fork } from 'node:child_process'
      import { once } from 'node:events'
      import Module from 'node:module'
      const outer = new Module('outer')
      outer.filename = __dirname + '/node_modules/outer/index.js'
      outer.paths = Module._nodeModulePaths(__dirname + '/node_modules/outer')
      export default { plugins: [{ name: 'p', async buildStart() {
        const [forked] = await once(fork('forked.cjs', ['a', 'b']), 'message')
        console.log(forked, execFileSync(process.execPath, [__dirname + '/run.mjs', 'c']) + outer.require('inner'))
      } }] }`,
    'run.mjs': 'process.stdout.write(process.argv[2] + " ")',
  })
  assert.match((await project.volt(['build'])).stdout, /^a,b c inner$/m)
})

test('a plugin finds the files of a folder in the order of their names', async () => {
  const names = ['A', 'Z', '_', 'a1', 'b', 'c', 'd', 'e', 'f']
  const project = createProject({
    ...Object.fromEntries([4, 8, 0, 6, 2, 7, 1, 5, 3].map((at) => [`pages/${names[at]}`, ''])),
    'index.html': '',
    'node_modules/lister/list.mjs': `import { readdir, readdirSync } from 'node:fs'
      import { readdir as later } from 'node:fs/promises'
      import { promisify } from 'node:util'
      const typed = await later('pages', { withFileTypes: true })
      console.log([readdirSync('pages'), await promisify(readdir)('pages'), typed.map(({ name }) => name)].join(' '))`,
    'vite.config.js': `import 'lister/list.mjs'; export default {}`,
  })
  assert.equal((await project.volt(['build'])).stdout.split('\n')[0], [names, names, names].join(' '))
})

test('a build waits for what a plugin left running, and takes its exit code', async () => {
  const cases = [
    // This outlasts the time that a Volt config gives to a mere timer.
    [
      `closeBundle() { node('setTimeout(() => process.exit(7), 3200)').on('exit', (code) => process.exit(code)) }`,
      7,
      'volt.config.js',
    ],
    [
      `closeBundle() { new Worker('setTimeout(() => {}, 200)', { eval: true }).on('exit', () => (process.exitCode = 5)) }`,
      5,
    ],
    [`closeBundle() { setTimeout(() => (process.exitCode = 4), 200) }`, 4],
  ]
  await Promise.all(
    cases.map(async ([hooks, code, config]) => {
      const result = await withPlugin(hooks, config).volt(['build'])
      assert.deepEqual([result.code, result.stderr], [code, ''])
    }),
  )
})

test('what would never end is given up, with a word', async () => {
  const forever = `node('process.stdin.resume()')`
  const [timer, child] = await Promise.all([
    withPlugin(`buildStart() { setInterval(() => {}, 50); ${forever}.unref() }`, 'volt.config.js').volt([
      'build',
    ]),
    // Set from the start, so short a limit could end a hook on a busy machine.
    withPlugin(`closeBundle() { process.env.VOLT_HOOK_TIMEOUT = '1'; ${forever} }`).volt(['build']),
  ])
  assert.deepEqual([timer.code, child.code], [0, 1])
  assert.match(timer.stderr, /warning\[left-running\]/)
  assert.match(child.stderr, /the program "node[^"]*" that the plugin "busy" started has not ended/)
})

test("an error in a plugin's timer, listener or dropped promise fails the build under its name", async () => {
  const faults = [
    `setTimeout(() => { throw new Error('boom') })`,
    `setTimeout(() => { throw 'boom' })`,
    `node('').on('exit', async () => { throw new Error('boom') })`,
    `Promise.reject(new TypeError('boom'))`,
  ]
  for (const fault of faults) {
    const { code, stderr } = await withPlugin(`buildStart() { ${fault} }`).volt(['build'])
    assert.equal(code, 1, fault)
    assert.match(stderr, /^error\[plugin-error\]: \[busy\] boom$/m)
    assert.doesNotMatch(stderr, /^\s+at |Bun v|Node\.js v/m)
  }
})

test('SIGHUP closes dev, preview and a watch, which a stray error does not', POSIX, async (t) => {
  const project = withPlugin(`closeWatcher() { writeFileSync('closed', '') },
    configResolved() { setTimeout(() => { throw new Error('boom') }) }`)
  for (const [line, ready] of [
    ['build -w', /Watching/],
    ['preview --port 0', /Local/],
    ['dev --port 0', /Local/],
  ]) {
    const volt = startVolt(t, project, line.split(' '))
    await volt.printed(new RegExp(`(?=[^]*\\[busy\\] boom)(?=[^]*${ready.source})`))
    volt.child.kill('SIGHUP')
    assert.equal(await volt.exited, 0, line)
  }
  assert.ok(existsSync(project.path('closed')))
})
