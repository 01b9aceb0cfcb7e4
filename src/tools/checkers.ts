// Runs the project's own copy of a tool, or else the version that tools/ in Volt's repository pins.
import { existsSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { fail } from '../base/diagnostics/diagnostic.ts'
import { isObject } from '../base/files/json.ts'
import { absolutePath } from '../base/files/paths.ts'
import { shippedFiles } from '../base/shipped.ts'
import { openPackageProject } from '../install/package-project.ts'
import { readManifest } from '../install/workspaces.ts'
import { type Ended, runProgram } from '../process/child.ts'
import { binFoldersOf, withPath } from '../process/search-path.ts'
import { nodeFolders, ownNode, realNode, realPathFolders } from '../process/shims.ts'

const PROGRAMS = {
  oxlint: 'oxlint',
  oxfmt: 'oxfmt',
  typescript: 'tsc',
  'vue-tsc': 'vue-tsc',
  'svelte-check': 'svelte-check',
}
export type Checker = keyof typeof PROGRAMS

async function fetchPinned(dir: string, name: Checker): Promise<string> {
  const { dependencies, devDependencies } = readManifest(dir)
  // Another version may have other opinions.
  if ([dependencies, devDependencies].some((listed) => isObject(listed) && name in listed))
    fail('not-installed', `"${name}" is in package.json but is not installed`, {
      file: absolutePath(dir, 'package.json'),
      notes: ['Run `volt install`.'],
    })
  const [shipped, { fetchTool }] = await Promise.all([
    shippedFiles('tools'),
    import('../install/tool-cache.ts'),
  ])
  const files = Object.fromEntries(
    ['package.json', 'package-lock.json'].map((file) => [file, shipped[`${name}/${file}`]]),
  )
  const label = `${name}@${JSON.parse(files['package.json']).dependencies[name]}`
  return join(await fetchTool({ label, files }, () => openPackageProject(dir)), 'node_modules', name)
}

export async function runChecker(dir: string, name: Checker, args: string[]): Promise<Ended> {
  const folders = binFoldersOf(dir)
  const own = folders
    .map((folder) => resolve(folder, '..', name))
    .find((home) => existsSync(join(home, 'package.json')))
  const home = own ?? (await fetchPinned(dir, name))
  const { bin } = readManifest(home)
  const script = isObject(bin) ? bin[PROGRAMS[name]] : bin
  if (typeof script !== 'string')
    fail('broken-package', `"${name}" has no program "${PROGRAMS[name]}"`, {
      file: absolutePath(home, 'package.json'),
    })
  // A pinned version is known to run on our runtime, and may need a newer Node than the machine's.
  const node = (own && realNode()) || ownNode()
  const env = withPath([...folders, dirname(node), ...realPathFolders(), ...nodeFolders()])
  return runProgram({ command: node, args: [join(home, script), ...args] }, { cwd: dir, env })
}
