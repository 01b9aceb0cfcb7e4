// Checks formatting, lints, type-checks and builds, then runs a suite of tests. See docs/testing.md.
//
//   node scripts/test.js [--fast | --slow] [file or folder...]
import { spawn } from 'node:child_process'
import { randomInt } from 'node:crypto'
import { once } from 'node:events'
import { rmSync } from 'node:fs'
import { join, relative, sep } from 'node:path'
import { parseArgs } from 'node:util'
import { globSync } from 'tinyglobby'
import { repository, succeeds, tool } from './run.js'
import { runJobs } from './test/run-jobs.js'
import { jobsOf } from './test/suites.js'

const { values, positionals } = parseArgs({
  options: { fast: { type: 'boolean' }, slow: { type: 'boolean' } },
  allowPositionals: true,
})
const suite = values.slow ? 'slow' : values.fast ? 'fast' : 'usual'
const paths = positionals.map((path) => relative(repository, path).replaceAll(sep, '/'))

const empty = paths.find((path) => jobsOf(suite, { paths: [path] }).length === 0)
if (empty !== undefined) {
  console.error(`The ${suite} suite has no test in "${empty}".`)
  process.exit(2)
}

process.env.TEST_SUITE = suite
if (suite === 'fast') process.env.npm_config_offline = 'true'
if (suite === 'slow') process.env.SEED ??= String(randomInt(1, 2 ** 31 - 1))
const seedNote = suite === 'slow' ? `The property tests run with SEED=${process.env.SEED}` : undefined
if (seedNote) console.log(seedNote)

const jobs = jobsOf(suite, { paths, runtime: process.env.VOLT_RUNTIME ?? offlineRuntime() })
const failures = await prepare()
const results = failures.length > 0 ? failures : await runJobs(jobs, optionsOfSuite())
printSummary(results)

/** The first build of the executable downloads Bun, which the fast suite may not. */
function offlineRuntime() {
  const hasBun = globSync('.cache/@oven/*/node_modules/.package-lock.json', { cwd: repository }).length > 0
  if (suite !== 'fast' || hasBun) return undefined
  console.log('These tests run on Node until `npm run build:exe` or `npm test` has downloaded Bun.')
  return 'node'
}

/** Gives the steps that failed. */
async function prepare() {
  const isWhole = paths.length === 0
  if (isWhole) rmSync(join(repository, '.tmp'), { recursive: true, force: true })
  // A new machine downloads its browser while Volt compiles.
  const installer = join(repository, 'scripts/test/install-tools.js')
  const installed =
    suite === 'fast' ? [0] : once(spawn(process.execPath, [installer], { stdio: 'inherit' }), 'exit')
  const steps = {
    formatting: isWhole && [tool('oxfmt'), '--check'],
    lint: isWhole && [tool('oxlint'), '--deny-warnings'],
    'types and build': ['scripts/build.js'],
    'building the executable': jobs.some(({ runtime }) => runtime === 'exe') && ['scripts/build-exe.js'],
  }
  const failed = Object.keys(steps).filter((name) => steps[name] && !succeeds(process.execPath, steps[name]))
  if ((await installed)[0] !== 0) failed.push('installing a browser')
  return failed.map((name) => ({ name, passed: 0, failed: 1, skipped: 0 }))
}

function optionsOfSuite() {
  const nodeFlags = suite === 'fast' ? ['--import', './scripts/test/offline.js'] : []
  return { nodeFlags, minutes: jobs.some(({ file }) => !file.endsWith('.test.js')) ? 30 : 8 }
}

function printSummary(all) {
  const total = (kind) => all.reduce((sum, result) => sum + result[kind], 0)
  console.log()
  for (const { name } of all.filter(({ failed }) => failed > 0)) console.log(`Failed: ${name}`)
  if (seedNote) console.log(seedNote)
  console.log(`${total('passed')} passed, ${total('failed')} failed, ${total('skipped')} skipped`)
  process.exitCode = total('failed') > 0 ? 1 : 0
}
