// Preloaded into a build: each write below DISK_FAULT_DIR after the first few gets half way and fails
// with DISK_FAULT_CODE. Permissions would not do, as they do not bind root.
import fs from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'

const { DISK_FAULT_DIR: folder, DISK_FAULT_CODE: code, DISK_FAULT_AFTER: after } = process.env
const { writeFileSync } = fs
const { writeFile } = fs.promises
let writes = 0

function failIfDue(path, contents) {
  if (!String(path).startsWith(folder) || writes++ < Number(after)) return
  if (code === 'ENOSPC') writeFileSync(path, contents.slice(0, contents.length / 2))
  throw Object.assign(new Error(`${code}: cannot write '${path}'`), { code, path, syscall: 'write' })
}

fs.writeFileSync = (path, contents, options) => {
  failIfDue(path, contents)
  writeFileSync(path, contents, options)
}
fs.promises.writeFile = async (path, contents, options) => {
  failIfDue(path, contents)
  await writeFile(path, contents, options)
}
syncBuiltinESMExports()
