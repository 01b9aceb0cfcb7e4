import assert from 'node:assert/strict'
import { existsSync, readdirSync, readFileSync, renameSync } from 'node:fs'
import { join } from 'node:path'
import { after, test } from 'node:test'
import { ensurePackages } from '../../scripts/system-packages.js'
import { edit, forbidReload } from '../support/app.js'
import { openPage, serveFolder } from '../support/browser.js'
import { createProject, repository } from '../support/project.js'
import { registryEnv, startRegistry } from '../support/registry.js'
import { openWine } from './wine.js'

const skip =
  !(process.arch === 'x64' && ensurePackages(['wine', 'wine64'])) &&
  'It needs Debian on x64, and root to install Wine'
const wine = skip ? undefined : await openWine()
after(() => wine?.close())

function createWindowsProject(files) {
  const project = createProject(files, { parent: join(wine.driveC, 'My Projects (1)') })
  const start = (args, env) => wine.volt(args, { cwd: project.dir, env })
  async function succeeds(args, env) {
    const { code, output } = await start(args, env).ended
    assert.equal(code, 0, output)
    return output
  }
  return { ...project, start, succeeds }
}

async function checkDev(t, project, running) {
  const [url] = await running.printed(/http:\/\/127\S+\//)
  t.after(() => running.child.kill())
  const page = await openPage(t, url)
  await page.click('button')
  const assertNotReloaded = await forbidReload(page)
  edit(project, 'src/App.tsx', 'Volt + React', 'Edited')
  await page.getByRole('heading', { name: 'Edited' }).waitFor()
  await page.getByText('Count: 1').waitFor()
  await assertNotReloaded()
  assert.deepEqual(page.errors, [])
}

const DEV = ['dev', '--host', '127.0.0.1', '--port', '0']

/** A package of this repository's, for the test's own registry. */
function installed(name) {
  const folder = join(repository, 'node_modules', name)
  const paths = readdirSync(folder, { recursive: true }).filter(
    (path) => /^(?:cjs\/)?[\w.-]+\.js$/.test(path) && !/server|profiling|static/.test(path),
  )
  return {
    ...JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')),
    contents: Object.fromEntries(paths.map((path) => [path, readFileSync(join(folder, path))])),
  }
}

async function reactApp(t) {
  const types = ['@types/react', '@types/react-dom'].map((name) => ({ name, version: '19.0.0' }))
  const env = registryEnv(
    await startRegistry(t, [...['react', 'react-dom', 'scheduler'].map(installed), ...types]),
  )
  const project = createWindowsProject({})
  await project.succeeds(['init', '--template', 'react', '--tailwind'])
  await project.succeeds(
    ['install'],
    Object.fromEntries(Object.entries(env).map(([name, path]) => [name, path && `Z:${path}`])),
  )
  return project
}

test('init, install, build and dev work in a path with spaces', { skip }, async (t) => {
  const project = await reactApp(t)
  await project.succeeds(['build'])
  const page = await openPage(t, await serveFolder(t, project.path('dist')))
  await page.click('button')
  await page.getByText('Count: 1').waitFor()
  await checkDev(t, project, project.start(DEV))
})

test('a project on a network share is built and served', { skip }, async (t) => {
  const project = await reactApp(t)
  wine.mount('unc/server/share', project.path('..'))
  const config = `\\\\server\\share\\${project.dir.split('/').at(-1)}\\volt.config.js`
  project.write({ 'volt.config.js': `export default { aliases: { '@': 'src' } }` })
  edit(project, 'src/main.tsx', './App', '@/App')
  await project.succeeds(['build', '--config', config])
  assert.match(project.read(`dist/${project.json('dist/manifest.json')['index.html'].file}`), /Volt \+ React/)
  await checkDev(t, project, project.start([...DEV, '--config', config]))
})

test('run passes arguments and exit codes, and has node, npm and vite', { skip }, async () => {
  const scripts = {
    show: 'node show.js',
    build: 'npm run bundle',
    bundle: 'vite build',
    fork: 'node fork.js',
  }
  const project = createWindowsProject({
    'package.json': JSON.stringify({ scripts }),
    'index.html': '<p>Page',
    'show.js': 'console.log(JSON.stringify(process.argv.slice(2))); process.exitCode = 7',
    'fork.js': `if (process.send) process.send('from the child', () => process.disconnect())
      else require('node:child_process').fork(__filename).on('message', console.log)`,
  })
  const args = ['two words', 'a&b', 'back\\slash', '(x)']
  const { code, output } = await project.start(['run', '-s', 'show', ...args]).ended
  assert.deepEqual(
    { code, args: JSON.parse(/^\[.*/m.exec(output)?.[0] ?? JSON.stringify(output)) },
    { code: 7, args },
  )
  assert.match(await project.succeeds(['run', 'build']), /"vite" is Volt here/)
  assert.match(project.read('dist/index.html'), /Page/)
  assert.match(await project.succeeds(['run', 'fork']), /from the child/)
})

test('files and folders whose names change only in case are renamed in the output', { skip }, async () => {
  for (const emptyOutdir of [false, true]) {
    const project = createWindowsProject({
      'index.html': '',
      'public/Logo.svg': 'a',
      'public/Icons/a.svg': 'b',
      'volt.config.js': `export default { emptyOutdir: ${emptyOutdir} }`,
    })
    await project.succeeds(['build'])
    for (const name of ['Logo.svg', 'Icons'])
      renameSync(project.path(`public/${name}`), project.path(`public/${name.toLowerCase()}`))
    await project.succeeds(['build'])
    assert.deepEqual(readdirSync(project.path('dist'), { recursive: true }).sort(), [
      'icons',
      'icons/a.svg',
      'index.html',
      'logo.svg',
      'manifest.json',
    ])
  }
})

test("an import in another case than its file's works, with a warning", { skip }, async () => {
  const project = createWindowsProject({
    'main.js': `import a from './button'\nimport b from './Parts/table.js'\nimport c from './Button.js'\nconsole.log(a === c, b)`,
    'Button.js': 'export default {}',
    'parts/table.js': 'export default 1',
  })
  const output = await project.succeeds(['build', '--entry', 'main.js', '--no-hash'])
  assert.deepEqual(output.match(/(?<=has )"\w+" where the disk has "\w+"/g), [
    '"button" where the disk has "Button"',
    '"Parts" where the disk has "parts"',
  ])
  assert.equal((await project.node(['dist/main.js'])).stdout, 'true 1\n')
})

/** As Python, Ruby and Go open a file: others may read and write it, but not delete it. */
const HOLD = `const { dlopen } = require('bun:ffi')
const { symbols } = dlopen('kernel32.dll', { CreateFileA: { args: ['ptr', 'u32', 'u32', 'ptr', 'u32', 'u32', 'ptr'], returns: 'i64' } })
const [READ, SHARE_READ_AND_WRITE, EXISTING] = [2 ** 31, 3, 3]
const handles = process.argv.slice(2).map((file) => symbols.CreateFileA(Buffer.from(file + '\\0'), READ, SHARE_READ_AND_WRITE, null, EXISTING, 0, null))
console.log(handles.every((handle) => handle > 0) ? 'holding' : 'failed')
setInterval(() => require('node:fs').existsSync('release') && process.exit(), 50)`

test('a build goes through while another program has its files open', { skip }, async () => {
  const project = createWindowsProject({ 'main.js': 'console.log(1)', 'hold.cjs': HOLD })
  const build = async () => (
    await project.succeeds(['build', '--entry', 'main.js']),
    project.json('dist/manifest.json')['main.js'].file
  )
  const first = await build()
  const holder = project.start(['exec', 'hold.cjs', 'dist/manifest.json', `dist/${first}`])
  await holder.printed(/holding/)
  project.write({ 'main.js': 'console.log(2)' })
  assert.match(project.read(`dist/${await build()}`), /log\(2\)/)
  project.write({ release: '', 'main.js': 'console.log(3)' })
  await holder.ended
  await build()
  assert.equal(existsSync(project.path(`dist/${first}`)), false)
})
