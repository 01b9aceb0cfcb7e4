// Part of the executable. Node lists a folder in the order of its names, and Bun in that of the disk.
// Plugins make routes and sprites from such lists, which would then differ from machine to machine.

/** To be called before `node:fs` is first imported, since that fixes its named exports. */
export function listFoldersInOrder() {
  const fs = process.getBuiltinModule('node:fs')
  const { readdir, readdirSync, promises } = fs
  const readdirLater = promises.readdir
  fs.readdirSync = (...args) => inOrder(readdirSync(...args))
  promises.readdir = (...args) => readdirLater(...args).then(inOrder)
  fs.readdir = (...args) => {
    const done = args.pop()
    readdir(...args, (error, entries) => done(error, entries && inOrder(entries)))
  }
}

function inOrder(entries) {
  if (typeof entries[0] === 'string') return entries.sort()
  const keyOf = (entry) => (entry.name === undefined ? String(entry) : `${entry.parentPath}\0${entry.name}`)
  return entries.sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1))
}
