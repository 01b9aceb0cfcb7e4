// Runs release/volt with nothing on PATH and an empty home folder.
import assert from 'node:assert/strict'
import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { openPage, serveFolder } from '../support/browser.js'
import { startDev } from '../support/page-fixtures.js'
import { createProject, execute, repository } from '../support/project.js'
import { registryEnv, startRegistry } from '../support/registry.js'

const name = process.platform === 'win32' ? 'volt.exe' : 'volt'
const executable = join(repository, 'release', name)
const home = createProject({}, { isolated: true })
const env = {
  ...Object.fromEntries(Object.keys(process.env).map((key) => [key, undefined])),
  PATH: '',
  HOME: home.dir,
  NO_COLOR: '1',
}

async function volt(project, args, moreEnv) {
  const { code, stdout, stderr } = await execute(executable, args, {
    cwd: project.dir,
    env: { ...env, ...moreEnv },
  })
  assert.deepEqual({ code, stderr }, { code: 0, stderr: '' })
  return stdout
}

const styleOf = (page, selector, property) =>
  page.$eval(selector, (element, property) => getComputedStyle(element)[property], property)

async function checkToolchain(page, mode) {
  for (const framework of ['Vue', 'React', 'Svelte']) {
    await page.getByText(`${framework} 0`).click()
    await page.getByText(`${framework} 1`).waitFor()
  }
  await page.getByText('Worker').waitFor()
  assert.equal(await page.textContent('#config'), `Hello from ${mode}`)
  assert.equal(await page.textContent('#plugin'), 'YAML')
  assert.equal(await styleOf(page, '.prose', 'lineHeight'), '28px')
  assert.equal(await styleOf(page, '.badge', 'display'), 'inline-flex')
  assert.equal(await styleOf(page, '.sass', 'padding'), '7px 10px 0px 6px')
  assert.deepEqual(page.errors, [])
}

test('it has the version of the package, and a recorded checksum', async () => {
  const { version } = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'))
  assert.equal(await volt(home, ['--version']), `volt ${version}\n`)
  const sum = createHash('sha256').update(readFileSync(executable)).digest('hex')
  assert.ok(readFileSync(join(repository, 'release/SHA256SUMS'), 'utf8').includes(`${sum}  ${name}\n`))
})

test('it scaffolds, installs and builds with Tailwind where there is no node_modules', async (t) => {
  const project = createProject({ 'bunfig.toml': 'preload = ["./missing.js"]' }, { isolated: true })
  await volt(project, ['init', '--tailwind'])
  await volt(project, ['build'])
  assert.equal(existsSync(project.path('node_modules')), false)

  const registry = await startRegistry(t, [{ name: 'leaf', version: '1.0.0', type: 'module' }])
  const npmEnv = { ...registryEnv(registry), PATH: '' }
  await volt(project, ['add', 'leaf'], npmEnv)
  project.remove('node_modules')
  registry.stop()
  await volt(project, ['install', '--frozen'], npmEnv)
  assert.match(await volt(project, ['why', 'leaf'], npmEnv), /package\.json needs leaf/)

  project.write({
    'src/main.ts': `import leaf from 'leaf'\ndocument.title = leaf\n${project.read('src/main.ts')}`,
  })
  await volt(project, ['build'])
  const page = await openPage(t, await serveFolder(t, project.path('dist')))
  assert.equal(await page.title(), 'leaf@1.0.0')
  assert.equal(await styleOf(page, 'h1', 'fontSize'), '30px')
})

test("it builds with a TypeScript config, a plugin, and the project's own compilers", async (t) => {
  const project = createProject({}, { fixture: 'toolchain' })
  await volt(project, ['build'])
  await checkToolchain(await openPage(t, await serveFolder(t, project.path('dist'))), 'production')
})

test('it serves the same project, with hot updates that keep state', async (t) => {
  const project = createProject({}, { fixture: 'toolchain' })
  const page = await openPage(t, await startDev(t, project.dir, { command: [executable], env }))
  await checkToolchain(page, 'development')
  const edit = (file, from, to) => project.write({ [file]: project.read(file).replace(from, to) })

  edit('src/VueCounter.vue', '>Vue ', '>Hot Vue ')
  await page.getByText('Hot Vue 1').waitFor()
  edit('src/ReactCounter.tsx', '>React ', '>Hot React ')
  await page.getByText('Hot React 1').waitFor()
  edit('src/SvelteCounter.svelte', '>Svelte ', ' class="mt-[9px]">Hot Svelte ')
  await page.getByText('Hot Svelte').waitFor()
  await page.waitForFunction(
    () => getComputedStyle(document.querySelector('#svelte button')).marginTop === '9px',
  )
  edit('src/style.scss', '3px', '4px')
  await page.waitForFunction(() => getComputedStyle(document.querySelector('.sass')).paddingLeft === '8px')
  assert.equal(await page.textContent('#vue'), 'Hot Vue 1')
})

test('its worker threads compile', async () => {
  const numbers = Array.from({ length: 40 }, (_, number) => number)
  const project = createProject(
    {
      // A build falls back to its main thread in silence, so the config watches the workers.
      'volt.config.js': `
        let replies = 0
        let deadline
        const ready = new Promise((resolve) => {
          process.on('worker', (worker) => worker.on('message', () => resolve(replies++)))
          // An idle worker does not keep the process alive; this deadline does.
          deadline = setTimeout(resolve, 60_000)
        }).then(() => clearTimeout(deadline))
        process.on('exit', () => console.log('worker replies:', replies))
        const waitForWorker = { name: 'wait', transform: { filter: { id: /parts/ }, handler: async () => void (await ready) } }
        export default { entry: 'main.js', hash: false, plugins: [waitForWorker] }`,
      'package.json': '{ "type": "module" }',
      'main.js': "import { sum } from './parts.js'\nconsole.log(sum)",
      'parts.js': `${numbers.map((n) => `import n${n} from './n${n}.ts'\n`).join('')}export const sum = n${numbers.join(' + n')}`,
      ...Object.fromEntries(numbers.map((n) => [`n${n}.ts`, `export default ${n} as number`])),
    },
    { isolated: true },
  )
  const output = await volt(project, ['build'], { VOLT_THREADS: '1' })
  // The first reply only says that the worker is ready.
  assert.ok(/worker replies: (\d+)/.exec(output)[1] > 1, output)
  assert.equal((await project.node(['dist/main.js'])).stdout, '780\n')
})

test('it builds with no home to write to, and leaves nothing in the temporary folder', async () => {
  const project = createProject(
    { 'main.ts': 'console.log(1 as number)', 'tmp/.keep': '' },
    { isolated: true },
  )
  await volt(project, ['build', '--entry', 'main.ts'], {
    HOME: project.path('main.ts'),
    TMPDIR: project.path('tmp'),
  })
  assert.deepEqual(readdirSync(project.path('tmp')), ['.keep'])
})
