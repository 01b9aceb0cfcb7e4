// Runs each folder of fixtures/semantics, whose README says what a folder can state.
// FIXTURE and MODE are regular expressions that choose what runs, and SHOW=1 prints the bundles.
import assert from 'node:assert/strict'
import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { createProject, repository } from '../support/project.js'
import { BUILD_MODES, LIBRARY_MODES, openBuild, openDev, runUnbundled, sharesModules } from './modes.js'
import { runInServer } from './program.js'

const KEYS = [
  'config',
  'sessions',
  'except',
  'absent',
  'present',
  'together',
  'apart',
  'scripts',
  'warnings',
  'errors',
]
const CONFIGS = { ...BUILD_MODES, ...LIBRARY_MODES }
const MODES = [...Object.keys(CONFIGS), 'dev', 'loadModule']
/** A mode cannot run what these others cannot, for the same reason. */
const LIKE = {
  umd: ['iife'],
  node: ['minified'],
  cjs: ['minified', 'node'],
  'preserved cjs': ['preserved', 'cjs', 'node'],
  loadModule: ['dev', 'node'],
}
const isChosen = (variable, name) => new RegExp(process.env[variable] ?? '').test(name)

function openCase(name) {
  const project = createProject({}, { fixture: `semantics/${name}` })
  if (!existsSync(project.path('package.json'))) project.write({ 'package.json': '{ "type": "module" }' })
  const stated = existsSync(project.path('case.json')) ? project.json('case.json') : {}
  for (const key of Object.keys(stated)) assert.ok(KEYS.includes(key), `case.json has no key "${key}"`)
  for (const [mode, reason] of Object.entries(stated.except ?? {}))
    assert.ok(
      MODES.includes(mode) && reason.length > 0,
      `"except" needs a mode and a reason, unlike "${mode}"`,
    )
  const config = { entry: [existsSync(project.path('main.ts')) ? 'main.ts' : 'main.js'], ...stated.config }
  const alone = config.entry.map((entry) => [entry])
  return { ...stated, project, config, sessions: [...alone, ...(stated.sessions ?? [])] }
}

/** The lines that each session must print. */
async function expectedLines({ project, sessions }) {
  if (existsSync(project.path('expected.txt'))) {
    const sections = project
      .read('expected.txt')
      .trimEnd()
      .split(/\r?\n\r?\n/)
    assert.equal(sections.length, sessions.length, 'expected.txt has a paragraph for each session')
    return sections.map((section) => section.split(/\r?\n/))
  }
  const expected = []
  for (const session of sessions) {
    const lines = await runUnbundled(project, session)
    const isSound = lines.length > 0 && !lines.some((line) => line.startsWith('uncaught:'))
    assert.ok(isSound, `Unbundled, it must print something and not throw:\n${lines.join('\n')}`)
    expected.push(lines)
  }
  return expected
}

async function assertSameOutput(t, { sessions }, expected, run, config) {
  for (const [index, session] of sessions.entries()) {
    if (session.length > 1 && !sharesModules(config))
      await t.test(session.join(' then '), { skip: 'With no shared chunks, each entry has its own modules' })
    else assert.deepEqual({ session, lines: await run(session) }, { session, lines: expected[index] })
  }
}

/** `stated` holds `"file:line:column words"`, where the words are part of the message or its notes. */
function assertDiagnostics(diagnostics, stated = [], { dir }) {
  const actual = diagnostics.map(({ location, file, message, notes = [] }) => {
    const place = location ? `${location.file}:${location.line}:${location.column}` : String(file)
    return [place.slice(dir.length + 1), message, ...notes].join(' ')
  })
  const report = `Expected ${JSON.stringify(stated)}, got:\n${actual.join('\n')}`
  assert.equal(actual.length, stated.length, report)
  for (const expectation of stated) {
    const [, place, words] = /^(\S+) (.+)$/.exec(expectation)
    const matches = (text) => new RegExp(`^${place}\\b`).test(text) && text.includes(words)
    assert.ok(actual.some(matches), report)
  }
}

function assertContents({ absent = [], present = [] }, files) {
  const code = Object.values(files).join('\n')
  for (const text of ['UNUSED', ...absent]) {
    assert.ok(
      !code.includes(text),
      `The output holds ${text}: ${code.slice(code.indexOf(text)).slice(0, 80)}`,
    )
  }
  for (const text of present) assert.ok(code.includes(text), `The output lacks ${text}`)
}

function assertSplitting({ together = [], apart = [], scripts: most = Infinity }, scripts) {
  const files = Object.keys(scripts)
  function fileWith(text) {
    const holders = files.filter((file) => scripts[file].includes(text))
    assert.equal(holders.length, 1, `"${text}" is in [${holders}], not in one script`)
    return holders[0]
  }
  const countFiles = (texts) => new Set(texts.map(fileWith)).size
  for (const texts of together) assert.equal(countFiles(texts), 1, `${texts} belong in one chunk`)
  for (const texts of apart)
    assert.equal(countFiles(texts), texts.length, `${texts} belong in separate chunks`)
  assert.ok(files.length <= most, `At most ${most} scripts are needed, not ${files}`)
}

async function checkBuild(t, fixture, expected, mode) {
  const config = { ...CONFIGS[mode], ...fixture.config, outdir: `dist/${mode}` }
  if (config.preserveModules) delete config.chunks
  const built = await openBuild(fixture.project, config).catch((error) => {
    if (error.diagnostics?.[0].code !== 'top-level-await') throw error
  })
  if (!built) return t.skip('The format cannot hold a top-level await, and the build says so')
  const { scripts, styles, warnings, run } = built
  if (process.env.SHOW) for (const file in scripts) console.log(`----- ${mode}/${file}\n${scripts[file]}`)
  await assertSameOutput(t, fixture, expected, run, config)
  // What is left out, and in which file the rest lies, is stated for a page.
  if (mode in LIBRARY_MODES) return
  assertDiagnostics(warnings, fixture.warnings, fixture.project)
  assertContents(fixture, { ...scripts, ...styles })
  if (sharesModules(config)) assertSplitting(fixture, scripts)
}

async function checkDev(t, fixture, expected) {
  const { run, close } = await openDev(fixture.project, fixture.config)
  await assertSameOutput(t, fixture, expected, run, {}).finally(close)
}

async function checkRefusal({ project, config, errors }) {
  await assert.rejects(openBuild(project, { ...config, outdir: 'dist' }), (error) => {
    if (!error.diagnostics) throw error
    const diagnostics = error.diagnostics.filter(({ severity }) => severity === 'error')
    assertDiagnostics(diagnostics, errors, project)
    return true
  })
}

function checkMode(t, fixture, expected, mode) {
  if (mode === 'dev') return checkDev(t, fixture, expected)
  if (mode !== 'loadModule') return checkBuild(t, fixture, expected, mode)
  const config = { ...fixture.config, platform: 'node', bundleDependencies: true, cwd: fixture.project.dir }
  return assertSameOutput(t, fixture, expected, (entries) => runInServer({ config, entries }), {})
}

export function testFixtures(modes) {
  const folders = readdirSync(join(repository, 'fixtures/semantics'), { withFileTypes: true })
  for (const { name } of folders.filter((entry) => entry.isDirectory() && isChosen('FIXTURE', entry.name))) {
    test(name, async (t) => {
      const fixture = openCase(name)
      if (fixture.errors) {
        await checkRefusal(fixture)
        return t.test(modes.join(', '), { skip: 'The build is refused, so there is no program to run' })
      }
      const expected = await expectedLines(fixture)
      for (const mode of modes) {
        const skip = isChosen('MODE', mode)
          ? [mode, ...(LIKE[mode] ?? [])].map((each) => fixture.except?.[each]).find(Boolean)
          : 'MODE leaves it out'
        await t.test(mode, { skip }, (sub) => checkMode(sub, fixture, expected, mode))
      }
    })
  }
}
