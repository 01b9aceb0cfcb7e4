// Checks formatting, lints, type-checks, and runs every test/**/*.test.js.
import { readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { ensureBrowser } from './browser.js'
import { repository, run, tool } from './run.js'

run(process.execPath, [tool('oxfmt'), '--check'])
run(process.execPath, [tool('oxlint'), '--deny-warnings'])
run(process.execPath, ['scripts/build.js'])
ensureBrowser()

rmSync(join(repository, '.tmp'), { recursive: true, force: true })
const tests = readdirSync(join(repository, 'test'), { recursive: true })
  .filter((file) => file.endsWith('.test.js'))
  .map((file) => join('test', file))
run(process.execPath, ['--test', '--test-concurrency=3', '--test-reporter=spec', ...tests.sort()])
