import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const repository = fileURLToPath(new URL('..', import.meta.url))

/** Runs a command in the repository and says whether it succeeded. */
export function succeeds(command, args, options = {}) {
  // npm is a .cmd file on Windows, which only a shell can start.
  const shell = process.platform === 'win32' && command === 'npm'
  return spawnSync(command, args, { cwd: repository, stdio: 'inherit', shell, ...options }).status === 0
}

/** Runs a command, and ends this script if it fails. */
export function run(command, args, options) {
  if (!succeeds(command, args, options)) process.exit(1)
}

/** The launcher of a tool among the dev dependencies, as an argument for `node`. */
export function tool(packageName, binName = packageName) {
  return join(repository, 'node_modules', packageName, 'bin', binName)
}
