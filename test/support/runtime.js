// Which Volt the tests drive. VOLT_RUNTIME is `exe` for the executable, the default, or `node` for the package.
import { join } from 'node:path'
import { repository } from '../../scripts/run.js'

const COMMANDS = {
  exe: [join(repository, 'release', process.platform === 'win32' ? 'volt.exe' : 'volt')],
  node: [process.execPath, join(repository, 'bin/volt.js')],
}

export const runtime = process.env.VOLT_RUNTIME ?? process.env.TEST_RUNTIME ?? 'exe'
// Under its own name it would show in every project's `import.meta.env`.
delete process.env.VOLT_RUNTIME
process.env.TEST_RUNTIME = runtime
if (!Object.hasOwn(COMMANDS, runtime)) throw new Error(`VOLT_RUNTIME is "exe" or "node", not "${runtime}"`)

/** The program and arguments that run `volt ...args`, ready to spread into `spawn`. */
export function voltCommand(args) {
  const [program, ...first] = COMMANDS[runtime]
  return [program, [...first, ...args]]
}
