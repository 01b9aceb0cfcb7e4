import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { parseCall } from '../../lib/src/cli/arguments.js'
import { COMMANDS } from '../../lib/src/cli/commands.js'
import { commandHelp } from '../../lib/src/cli/help.js'
import { projectOptions } from '../../lib/src/cli/project-flags.js'
import { createProject, repository } from '../support/project.js'

const project = createProject({}, { isolated: true })
const optionsOf = (line) => {
  const [name, ...args] = line.split(' ')
  return projectOptions(name, parseCall(name, COMMANDS[name], args))
}

test('--version is that of the package', async () => {
  const { version } = JSON.parse(readFileSync(`${repository}/package.json`, 'utf8'))
  assert.deepEqual(await project.volt(['--version']), { code: 0, stdout: `volt ${version}\n`, stderr: '' })
})

test('--help lists the commands, and after a command its flags', async () => {
  const general = await project.volt(['--help'])
  for (const [name, command] of Object.entries(COMMANDS)) {
    assert.match(general.stdout, new RegExp(`^  ${name} `, 'm'))
    for (const flag of Object.keys(command.flags)) assert.ok(commandHelp(name, command).includes(`--${flag}`))
  }
  const own = await project.volt(['add', '--help'])
  assert.equal(own.code, 0)
  assert.match(own.stdout, /Usage: volt add <package\.\.\.>[^]*-D, --dev/)
})

test('the manual has every flag of build, dev and preview', () => {
  const manual = readFileSync(`${repository}/docs/cli.md`, 'utf8')
  for (const name of ['build', 'dev', 'preview']) {
    for (const flag of Object.keys(COMMANDS[name].flags)) assert.match(manual, new RegExp(`\`--${flag}[\` ]`))
  }
})

test('a wrong call exits with 2 and suggests the right one', async () => {
  for (const [args, words] of [
    [[], /Usage: volt <command>/],
    [['biuld'], /Unknown command "biuld"\n {2}Did you mean "build"/],
    [['build', '--outdri', 'x'], /no flag --outdri\n {2}Did you mean "--outdir"/],
    [['install', 'vue'], /run `volt add vue`/],
  ]) {
    const { code, stdout, stderr } = await project.volt(args)
    assert.deepEqual([code, stdout], [2, ''])
    assert.match(stderr, words)
  }
})

test('values are checked before anything runs', () => {
  const refusals = {
    'build --outdir': /--outdir needs a value/,
    'build --entry --json': /--entry needs a value/,
    'build --json=yes': /--json takes no value/,
    'build --format amd': /--format must be one of esm, cjs, umd, iife/,
    'build --target es5': /Unknown target "es5"/,
    'build --port 1': /has no flag --port/,
    'build app.ts': /does not expect "app.ts"/,
    'dev --port http': /--port must be a whole number from 0 to 65535, not "http"/,
    'dev --proxy 4000': /--proxy must be a URL/,
    add: /needs a package/,
    'why a b': /does not expect "b"/,
  }
  for (const [line, message] of Object.entries(refusals)) assert.throws(() => optionsOf(line), { message })
})

test('flags become config keys, with paths from the working directory', () => {
  const here = (path) => `${process.cwd()}/${path}`
  const build = optionsOf(
    'build --root web --entry virtual:a --entry=js/*.ts -m test --target es2020 --external a --external b --resolve-dir deps ' +
      '--tailwind-css app.css --tailwind-source lib/**/*.heex --tailwind-source views --no-cache --outdir out --base /x/ ' +
      '--format iife --no-minify --no-sourcemap --no-hash --no-code-splitting -c other.ts',
  )
  assert.deepEqual([build.cache, build.configFile], [false, 'other.ts'])
  assert.deepEqual(build.overrides, {
    root: here('web'),
    entry: ['virtual:a', here('js/*.ts')],
    mode: 'test',
    target: ['es2020'],
    external: ['a', 'b'],
    resolveDirs: [here('deps')],
    tailwind: {
      css: here('app.css'),
      sources: [
        { base: here('lib'), pattern: '**/*.heex' },
        { base: here('views'), pattern: '**/*' },
      ],
    },
    outdir: here('out'),
    base: '/x/',
    format: 'iife',
    minify: false,
    sourcemap: false,
    hash: false,
    codeSplitting: false,
  })
  assert.deepEqual(
    optionsOf('dev --host --port 0 --watch-dir lib --proxy http://localhost:4000 --tailwind').overrides,
    {
      tailwind: true,
      server: { host: '0.0.0.0', port: 0, watchDirs: [here('lib')], proxy: 'http://localhost:4000' },
    },
  )
})
