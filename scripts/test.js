// Checks formatting, lints, type-checks, and runs every test/**/*.test.js.
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { globSync } from 'tinyglobby'
import { ensureBrowser } from './browser.js'
import { repository, run, tool } from './run.js'

run(process.execPath, [tool('oxfmt'), '--check'])
run(process.execPath, [tool('oxlint'), '--deny-warnings'])
run(process.execPath, ['scripts/build.js'])
run(process.execPath, ['scripts/build-exe.js'])
ensureBrowser()

rmSync(join(repository, '.tmp'), { recursive: true, force: true })
const tests = globSync('test/**/*.test.js', { cwd: repository, ignore: ['**/node_modules/**'] })
run(process.execPath, ['--test', '--test-concurrency=4', '--test-reporter=spec', ...tests.sort()])
