// The tools come from the machine's registry at their pinned versions, once.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { NO_NODE } from '../support/no-node.js'
import { createProject } from '../support/project.js'
import { registryEnv, startRegistry } from '../support/registry.js'
import { toolProject } from './tool-project.js'

const BAD = 'debugger;const   unused = 1\n'

async function newProject(files = {}, flags = []) {
  const project = createProject({ '.git/HEAD': '', ...files }, { isolated: true })
  const run = async (...args) => {
    const { code, stdout, stderr } = await project.volt(args, { env: NO_NODE })
    return { code, output: stdout + stderr }
  }
  await run('init', ...flags)
  return { ...project, run }
}

test('check reports all three, and leaves out the output, vendored code and what git ignores', async () => {
  const project = await newProject({
    '.gitignore': 'generated\n',
    'generated/a.js': BAD,
    'dist/a.js': BAD,
    'src/vendor/a.js': BAD,
  })
  const clean = await project.run('check')
  assert.equal(clean.code, 0, clean.output)

  project.write({ 'src/bad.ts': `${BAD}export const count: number = 'one'\n` })
  const { code, output } = await project.run('check')
  assert.equal(code, 1)
  assert.match(output, /no-debugger[^]*TS2322[^]*Format +failed\n.*Lint +failed\n.*Types +failed/)

  project.write({ 'src/bad.ts': 'export const   copy = [...[...[1, 2]]]\n' })
  for (const args of [['lint'], ['format', '--check']]) assert.equal((await project.run(...args)).code, 1)
  for (const args of [['lint', '--fix'], ['lint', '--fix'], ['format'], ['check']]) await project.run(...args)
  assert.equal(project.read('src/bad.ts'), 'export const copy = [1, 2]\n')
  assert.equal(
    project.read('dist/a.js') + project.read('generated/a.js') + project.read('src/vendor/a.js'),
    BAD.repeat(3),
  )
})

test('a config has its types, and plain tsc knows a Vue file', async () => {
  const project = await newProject({
    'volt.config.ts': "import { defineConfig } from 'volt'\nexport default defineConfig({ minify: 'yes' })\n",
    'tsconfig.json': '{ "compilerOptions": { "strict": true, "module": "preserve", "skipLibCheck": true } }',
    'src/app.ts': "import App from './App.vue'\nexport default App\n",
  })
  project.write({ 'volt.config.mjs': 'export default {}', 'src/config.ts': project.read('volt.config.ts') })
  project.remove('volt.config.ts')
  const { output } = await project.run('check')
  assert.deepEqual(output.match(/\S+ error TS\d+/g), ['src/config.ts(2,31): error TS2769'])
})

test("the project's own copy of a tool wins", async () => {
  const project = toolProject(
    {},
    {
      'node_modules/oxlint/package.json': '{ "bin": "own.js" }',
      'node_modules/oxlint/own.js': 'console.log("own"); process.exit(3)',
    },
  )
  const { code, stdout } = await project.run(['lint'])
  assert.deepEqual({ code, stdout }, { code: 1, stdout: 'own\n' })
})

test('a check that cannot run is an error that says why', async (t) => {
  const project = toolProject({ devDependencies: { oxlint: '1' } }, { 'a.ts': 'export {}\n' })
  const env = { ...registryEnv(await startRegistry(t)), XDG_CACHE_HOME: project.path('node_modules/.empty') }
  const { code, stdout, stderr } = await project.run(['check'], { env })
  assert.equal(code, 1)
  assert.match(stderr, /oxfmt[^]*"oxlint" is in package\.json but is not installed[^]*no tsconfig\.json/)
  assert.equal((stdout + stderr).match(/could not run/g).length, 3)
})
