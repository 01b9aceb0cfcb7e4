// `volt exec`: an installed tool, or a file of JavaScript or TypeScript. It never downloads anything.
import { existsSync, readdirSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { fail } from '../base/diagnostics/diagnostic.ts'
import { didYouMean } from '../base/diagnostics/suggestion.ts'
import { isObject } from '../base/files/json.ts'
import { absolutePath, isRelative } from '../base/files/paths.ts'
import { statOf } from '../base/files/stamps.ts'
import { readText } from '../base/files/text.ts'
import { findPackageDir } from '../install/package-project.ts'
import { readManifest } from '../install/workspaces.ts'
import { type Ended, runProgram } from '../process/child.ts'
import { binFoldersOf, findProgram } from '../process/search-path.ts'
import { programOf } from '../process/shell.ts'
import { commandFolder, IS_EXECUTABLE, ownNode, realNode } from '../process/shims.ts'
import { toolEnvironment } from './scripts.ts'

const SCRIPT = /\.(?:[cm]?[jt]s|[jt]sx)$/
const NEEDS_COMPILING = /\.(?:[cm]?ts|[jt]sx)$/

function isFile(path: string): boolean {
  return statOf(path)?.isFile() === true
}

/** As for `npx`, the name of an installed package stands for its only program. */
function onlyProgramOf(name: string, folders: string[]): string | undefined {
  for (const folder of folders) {
    const { bin } = readManifest(resolve(folder, '..', name))
    const names = isObject(bin) ? Object.keys(bin) : bin ? [name.split('/').at(-1)!] : []
    if (names.length === 1) return findProgram(names[0], [folder])
  }
  return undefined
}

export function findTool(cwd: string, name: string): string | undefined {
  if (name === 'node') return realNode() ?? ownNode()
  if (!/^(?:@[\w.-]+\/)?\w[\w.:+-]*$/.test(name)) return undefined
  const folders = binFoldersOf(cwd)
  return findProgram(name, [commandFolder(), ...folders]) ?? onlyProgramOf(name, folders)
}

export function runTool(cwd: string, name: string, args: string[]): Promise<Ended> {
  const tool = findTool(cwd, name)
  if (tool)
    return runProgram(programOf(tool, args), {
      cwd,
      env: { ...toolEnvironment(findPackageDir(cwd)), npm_command: 'exec' },
    })
  if (SCRIPT.test(name) || isRelative(name)) fail('not-installed', `There is no file ${name}`)
  const installed = binFoldersOf(cwd).flatMap((folder) => (existsSync(folder) ? readdirSync(folder) : []))
  const similar = didYouMean(name, installed)
  return fail('not-installed', `No installed package has a program "${name}"`, {
    notes:
      similar.length > 0
        ? similar
        : [
            'Volt downloads nothing to run it. Add the package that has it with `volt add -D`, or run `volt install`.',
          ],
  })
}

/** Whether a file, or one of its own that it imports, imports `vite` or `volt`. */
export async function usesVolt(entry: string): Promise<boolean> {
  const { parseSync } = await import('oxc-parser')
  const files = new Set([entry])
  for (const file of files) {
    const code = readText(file)
    const { staticImports, dynamicImports } = parseSync(file, code).module
    const requests = [...staticImports, ...dynamicImports].map(({ moduleRequest: { start, end } }) =>
      code.slice(start + 1, end - 1),
    )
    if (requests.includes('vite') || requests.includes('volt')) return true
    for (const path of requests.filter(isRelative).map((request) => resolve(dirname(file), request))) {
      const found = [path, path.replace(/js$/, 'ts'), `${path}.ts`, `${path}.js`].find(
        (each) => SCRIPT.test(each) && isFile(each),
      )
      if (found) files.add(found)
    }
  }
  return false
}

/** Only in this process can the file be given Volt in place of Vite. It then has the process to itself. */
export async function runHere(file: string, args: string[], env: NodeJS.ProcessEnv): Promise<void> {
  const [{ provideVite, providedModules }, volt] = await Promise.all([
    import('../vite/provide-vite.ts'),
    import('../index.ts'),
  ])
  await provideVite({ volt: { ...volt } })
  Object.assign(process.env, env)
  Object.assign(process, { execPath: ownNode(), argv: [ownNode(), file, ...args] })
  if (IS_EXECUTABLE || !NEEDS_COMPILING.test(file)) {
    // What it throws is its own to show, as it would be under Node.
    void import(pathToFileURL(file).href)
  } else {
    const { importUserFile } = await import('../config/import-file.ts')
    await importUserFile(absolutePath(file), { provided: await providedModules() })
  }
}

/** Nothing for a file that goes on running in this process. */
export async function exec(cwd: string, name: string, args: string[]): Promise<Ended | undefined> {
  const file = [name, `${name}.js`, `${name}.ts`]
    .map((each) => resolve(cwd, each))
    .find((each) => SCRIPT.test(each) && isFile(each))
  if (!file || (!SCRIPT.test(name) && findTool(cwd, name))) return runTool(cwd, name, args)
  const env = { ...toolEnvironment(findPackageDir(cwd)), npm_command: 'exec' }
  const isCompiled = NEEDS_COMPILING.test(file)
  if ((isCompiled && !IS_EXECUTABLE) || (await usesVolt(file))) return void (await runHere(file, args, env))
  return runProgram(
    { command: (isCompiled ? undefined : realNode()) ?? ownNode(), args: [file, ...args] },
    { cwd, env },
  )
}
