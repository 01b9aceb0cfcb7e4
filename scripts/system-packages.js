// Programs that npm does not bring.
import { spawnSync } from 'node:child_process'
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
    hasLists &&
    succeeds(
      'apt-get',
      ['install', '-o', 'DPkg::Lock::Timeout=900', '-y', '-qq', '--no-install-recommends', ...packages],
      { env },
    )
  )
}

/** Says whether Debian's packages are there, after installing those that were not. */
export function ensurePackages(packages) {
  const isInstalled = (name) =>
    spawnSync('dpkg-query', ['-W', '-f=${db:Status-Status}', name]).stdout?.toString() === 'installed'
  const missing = packages.filter((name) => !isInstalled(name))
  return missing.length === 0 || aptInstall(missing)
}
