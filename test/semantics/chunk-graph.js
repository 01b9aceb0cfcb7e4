import assert from 'node:assert/strict'
import { posix } from 'node:path'
import { parseSync } from 'oxc-parser'

/** The files that a script imports statically, read from its code rather than from the manifest. */
export function staticImportsOf(file, code) {
  const { staticImports, staticExports } = parseSync(file, code).module
  const requests = [...staticImports, ...staticExports.flatMap(({ entries }) => entries)]
  return requests
    .map(({ moduleRequest }) => moduleRequest?.value)
    .filter((specifier) => specifier?.startsWith('.'))
    .map((specifier) => posix.join(posix.dirname(file), specifier))
}

/** What holds for every build: chunks form no static cycle, and none names an entry's file. */
export function assertSoundChunks(scripts, manifest) {
  const finished = new Set()
  function visit(file, path) {
    assert.ok(!path.includes(file), `Chunks form a cycle: ${[...path, file].join(' > ')}`)
    if (finished.has(file)) return
    assert.ok(file in scripts, `${path.at(-1)} imports ${file}, which was not written`)
    for (const imported of staticImportsOf(file, scripts[file])) visit(imported, [...path, file])
    finished.add(file)
  }
  for (const file of Object.keys(scripts)) visit(file, [])

  const entries = Object.values(manifest).filter((record) => record.isEntry)
  for (const [file, code] of Object.entries(scripts)) {
    for (const entry of entries.filter((record) => record.file !== file)) {
      assert.ok(!code.includes(`/${posix.basename(entry.file)}`), `${file} refers to the entry ${entry.file}`)
    }
  }
}
