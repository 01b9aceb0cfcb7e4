// With only the executable there is no package `volt` for an editor to read types from. So they are written where
// TypeScript looks next, into node_modules/@types/volt, which needs no line in any tsconfig.json.
import { existsSync, readdirSync, rmSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { writeAtomically } from './files/atomic.ts'
import { readTextIfPresent } from './files/text.ts'
import { shippedFiles } from './shipped.ts'

const FOLDER = 'node_modules/@types/volt'
const MARK = 'written-by-volt'

function hasVoltPackage(dir: string): boolean {
  return (
    existsSync(join(dir, 'node_modules/volt/package.json')) ||
    (dirname(dir) !== dir && hasVoltPackage(dirname(dir)))
  )
}

export function removeEditorTypes(dir: string): void {
  if (existsSync(join(dir, FOLDER, MARK))) rmSync(join(dir, FOLDER), { recursive: true })
}

/** For a folder with a Volt config and packages or a tsconfig.json, and for one whose tsconfig asks for them. */
export async function writeEditorTypes(dir: string): Promise<void> {
  const { digest } = await shippedFiles('identity')
  try {
    const names = readdirSync(dir)
    const tsconfigs = names.filter((name) => /^[jt]sconfig.*\.json$/.test(name))
    const isWanted = names.some((name) => name.startsWith('volt.config.'))
      ? tsconfigs.length > 0 || names.includes('node_modules')
      : tsconfigs.some((name) => readTextIfPresent(join(dir, name))?.includes('"volt/client"'))
    if (!isWanted || hasVoltPackage(dir) || readTextIfPresent(join(dir, FOLDER, MARK)) === digest) return
    removeEditorTypes(dir)
    if (existsSync(join(dir, FOLDER))) return
    const files = { [MARK]: '', '.gitignore': '*\n', ...(await shippedFiles('types')) }
    for (const [path, text] of [...Object.entries(files), [MARK, digest]])
      writeAtomically(join(dir, FOLDER, path), text)
  } catch {
    // A project that cannot be written to is not being edited.
  }
}
