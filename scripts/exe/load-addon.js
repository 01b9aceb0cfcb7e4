// Part of the executable. The system loads native code only from a real file, so an addon is copied
// out on first use. Bun would do that too, but it reads all of the addon at every start, and needs a
// temporary folder that allows programs to run.
import { mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { userCacheDir } from '../../lib/src/base/files/user-cache.js'

/** `name` holds a digest of the addon, so two versions of Volt never share a file by mistake. */
export function loadAddon(embedded, name) {
  try {
    const file = join(userCacheDir(), name)
    if (statSync(file, { throwIfNoEntry: false })?.size !== statSync(embedded).size) copyWhole(embedded, file)
    return open(file)
  } catch {
    return openTemporary(embedded, name)
  }
}

/** Another thread or process may be loading the same addon, and must never see half of it. */
function copyWhole(embedded, file) {
  const partial = `${file}.${crypto.randomUUID()}`
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 })
  try {
    writeFileSync(partial, readFileSync(embedded))
    renameSync(partial, file)
  } finally {
    rmSync(partial, { force: true })
  }
}

/** For a user with no home to write to, as in many containers. */
function openTemporary(embedded, name) {
  try {
    const folder = mkdtempSync(join(tmpdir(), 'volt-'))
    try {
      copyWhole(embedded, join(folder, name))
      return open(join(folder, name))
    } finally {
      // Windows cannot remove a library that is in use.
      if (process.platform !== 'win32') rmSync(folder, { recursive: true })
    }
  } catch (error) {
    const advice = 'Set XDG_CACHE_HOME to a folder where Volt may write files and run them.'
    throw new Error(`Volt cannot load its native code: ${error.message}. ${advice}`, { cause: error })
  }
}

function open(file) {
  const addon = { exports: {} }
  process.dlopen(addon, file)
  return addon.exports
}
