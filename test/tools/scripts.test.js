import assert from 'node:assert/strict'
import { existsSync, readFileSync } from 'node:fs'
import { test } from 'node:test'
import { NO_NODE } from '../support/no-node.js'
import { waitFor } from '../support/project.js'
import { startVolt } from '../support/running.js'
import { toolProject } from './tool-project.js'

const AWKWARD = [
  'two words',
  '',
  '$HOME',
  '`id`',
  "it's",
  '"',
  '*',
  '; exit 9',
  '--help',
  '-h',
  '--',
  'line\nbreak',
  'é',
]

test('a script gets its arguments as they were given, and the variables of npm', async () => {
  const scripts = {
    preshow: 'echo before $npm_lifecycle_event',
    show: 'args',
    postshow: 'echo $npm_package_version $npm_package_config_port $PWD $INIT_CWD',
  }
  const project = toolProject({ scripts, config: { port: 80 } }, { 'src/file': '' })
  const { stdout } = await project.run(['run', 'show', ...AWKWARD], { cwd: project.path('src') })
  assert.deepEqual(stdout.trim().split('\n'), [
    'before preshow',
    JSON.stringify(AWKWARD),
    `1.2.3 80 ${project.dir} ${project.path('src')}`,
  ])
  assert.match(await project.output('run'), /^preshow +echo before.*\nshow +args\n/)
})

test('exit codes pass through, and a script that fails stops those after it', async () => {
  const project = toolProject({ scripts: { bad: 'node -e "process.exit(7)"', postbad: 'echo after' } })
  const { code, stdout } = await project.run(['run', 'bad'])
  assert.deepEqual({ code, stdout }, { code: 7, stdout: '' })
  const missing = await project.run(['run', 'bda'])
  assert.equal(missing.code, 1)
  assert.match(missing.stderr, /There is no script "bda"[^]*Did you mean "bad"/)
  assert.equal(await project.output('run', '--if-present', 'none'), '')
})

test('npm, npx, pnpm and Yarn run scripts and tools where none of them is installed', async () => {
  const lines = [
    'npm run show -- a',
    'npm run --silent show b',
    'npm test -- c',
    'npx args d',
    'npx --yes print-args e',
    'npm exec -- args f',
    'pnpm show g',
    'pnpm run show h',
    'pnpm exec args i',
    'pnpm args j',
    'yarn show k',
    'yarn run args l',
    'npm run show -w part -- m',
    'yarn workspace part show n',
  ]
  const project = toolProject(
    {
      workspaces: ['part'],
      scripts: { show: 'args', test: 'args', all: lines.join(' && '), fetch: 'npx cowsay' },
    },
    { 'part/package.json': '{ "name": "part", "scripts": { "show": "args" } }' },
  )
  assert.equal((await project.output('run', 'all')).replace(/\W/g, ''), 'abcdefghijklmn')
  const { code, stderr } = await project.run(['run', 'fetch'])
  assert.equal(code, 1)
  assert.match(stderr, /No installed package has a program "cowsay"/)
})

test('`vite` in a script is Volt, and says so once', async () => {
  const project = toolProject(
    { scripts: { build: 'npm run bundle', bundle: 'vite build --outDir out' } },
    { 'index.html': '<p>Page' },
  )
  const { code, stderr } = await project.run(['run', 'build'])
  assert.equal(code, 0, stderr)
  assert.equal(stderr.match(/"vite" is Volt here/g).length, 1)
  assert.match(project.read('out/index.html'), /Page/)
})

function isRunning(pid) {
  const file = `/proc/${pid}/stat`
  if (existsSync('/proc')) return existsSync(file) && !/\) Z /.test(readFileSync(file, 'utf8'))
  try {
    return process.kill(Number(pid), 0)
  } catch {
    return false
  }
}

const SERVER = `for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => { console.log('got ' + signal); process.exit(0) })
console.log('pid ' + process.pid)
setInterval(() => {}, 1000)`

for (const signal of ['SIGINT', 'SIGTERM', 'SIGKILL']) {
  test(`${signal} ends all that a script has started`, async (t) => {
    const project = toolProject(
      { scripts: { start: 'npm run serve; echo more', serve: 'node server.js && echo more' } },
      { 'server.js': SERVER },
    )
    const volt = startVolt(t, project, ['run', 'start'], { env: NO_NODE })
    const [, pid] = await volt.printed(/pid (\d+)/)
    volt.child.kill(signal)
    await volt.printed(new RegExp(`got ${signal === 'SIGKILL' ? 'SIGTERM' : signal}`))
    await volt.exited
    assert.equal(volt.child.signalCode, signal)
    await waitFor(() => !isRunning(pid))
  })
}

test('what a script leaves in the background ends with it', async () => {
  const project = toolProject({ scripts: { start: 'sleep 100 > /dev/null 2>&1 & echo $!' } })
  assert.equal(isRunning(await project.output('run', 'start')), false)
})

test('exec runs an installed tool, or a file of JavaScript or TypeScript', async () => {
  const project = toolProject(
    {},
    {
      'plain.mjs': 'console.log(JSON.stringify(process.argv.slice(2)))',
      'typed.ts':
        "import { Kind } from './kind.ts'\nconsole.log(JSON.stringify(process.argv.slice(Kind.Two as number)))\n",
      'kind.ts': 'export enum Kind { Two = 2 }',
      'fails.ts': 'process.exitCode = 5 as number',
    },
  )
  for (const name of ['args', 'print-args', 'plain.mjs', 'typed.ts'])
    assert.deepEqual(JSON.parse(await project.output('exec', name, ...AWKWARD)), AWKWARD)
  assert.equal((await project.run(['exec', 'fails.ts'])).code, 5)
  const missing = await project.run(['exec', 'cowsay'])
  assert.equal(missing.code, 1)
  assert.match(missing.stderr, /downloads nothing/)
})

const STARTS_NODE = `const { execFileSync, execSync, fork } = require('node:child_process')
module.exports = async () => [
  await new Promise((resolve) => fork(__dirname + '/child.cjs', ['forked']).once('message', resolve)),
  execFileSync(process.execPath, ['-p', '"by " + "path"']),
  execSync('node', { input: 'console.log("by name")' }),
  execFileSync(__dirname + '/node_modules/.bin/args', ['by first line']),
  execFileSync('node', ['-e', 'console.log(process.argv[1], process.env.SECRET, process.env.BUN_BE_BUN)', 'clean']),
].map((text) => String(text).trim()).join()`

test('tools and plugins can start Node in every way', async () => {
  const project = toolProject(
    {},
    {
      '.env': 'SECRET=1',
      'index.html': '<p>',
      'starts-node.cjs': STARTS_NODE,
      'child.cjs': 'process.send(process.argv[2], () => process.disconnect())',
      'main.cjs': "require('./starts-node.cjs')().then(console.log)",
      'volt.config.mjs': `import { createRequire } from 'node:module'
      export default { plugins: [{ name: 'p', buildStart: async () => console.log(await createRequire(import.meta.url)('./starts-node.cjs')()) }] }`,
    },
  )
  for (const args of [['exec', 'main.cjs'], ['build']])
    assert.equal(
      (await project.output(...args)).split('\n')[0],
      'forked,by path,by name,["by first line"],clean undefined undefined',
    )
})

test('a real Node on PATH is used', async () => {
  const project = toolProject({ scripts: { which: 'node -p "process.versions.bun ?? process.version"' } })
  assert.equal((await project.volt(['run', 'which'])).stdout.trim(), process.version)
})
