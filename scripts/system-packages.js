// Programs that npm does not bring.
import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { succeeds } from './run.js'

export function findOnPath(name) {
  const folders = (process.env.PATH ?? '').split(delimiter)
  return folders.flatMap((folder) => [join(folder, name), join(folder, `${name}.exe`)]).find(existsSync)
}

let hasLists

/** Says whether it could. It needs root on a Debian or an Ubuntu. */
export function aptInstall(packages) {
  hasLists ??= process.getuid?.() === 0 && succeeds('apt-get', ['update', '-qq'])
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' }
  return (
    hasLists && succeeds('apt-get', ['install', '-y', '-qq', '--no-install-recommends', ...packages], { env })
  )
}
