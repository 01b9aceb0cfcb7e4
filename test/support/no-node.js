// A machine without Node, as most of the executable's users have.
import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { findOnPath } from '../../scripts/system-packages.js'
import { createProject, repository } from './project.js'

/** What shell scripts and the launchers of installed tools call. */
const SYSTEM_PROGRAMS = [
  'sh',
  'env',
  'cat',
  'sleep',
  'sed',
  'dirname',
  'uname',
  'readlink',
  'basename',
  'git',
]

const bin = createProject({}, { isolated: true })
for (const name of SYSTEM_PROGRAMS.filter(findOnPath)) symlinkSync(findOnPath(name), bin.path(name))

/** The machine's npm settings stay, wherever they lie. Tools that Volt fetches are kept between runs. */
export const NO_NODE = {
  ...Object.fromEntries(
    Object.keys(process.env)
      .filter((name) => /^(?:npm_(?!config_)|NODE$|INIT_CWD)/.test(name))
      .map((name) => [name, undefined]),
  ),
  PATH: bin.dir,
  XDG_CACHE_HOME: join(repository, '.cache/user'),
  npm_config_globalconfig: process.env.npm_config_globalconfig ?? join(process.execPath, '../../etc/npmrc'),
}
