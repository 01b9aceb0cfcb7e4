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

/** An icon package has tens of thousands of files in one folder, and strings sort fastest with no callback. */
function inOrder(entries) {
  if (typeof entries[0] === 'string') return entries.sort()
  if (entries[0]?.name === undefined) return entries.sort(Buffer.compare)
  const { parentPath } = entries[0]
  const isFlat = entries.every((entry) => entry.parentPath === parentPath)
  const byKey = new Map(
    entries.map((entry) => [isFlat ? entry.name : `${entry.parentPath}\0${entry.name}`, entry]),
  )
  return [...byKey.keys()].sort().map((key) => byKey.get(key))
}
