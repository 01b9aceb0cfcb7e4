// `volt run`: a script of package.json, with its `pre` and `post` scripts and the environment that npm gives it.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { fail } from '../base/diagnostics/diagnostic.ts'
import { didYouMean } from '../base/diagnostics/suggestion.ts'
import { writeEditorTypes } from '../base/editor-types.ts'
import { isObject, type JsonObject } from '../base/files/json.ts'
import { absolutePath } from '../base/files/paths.ts'
import { findPackageDir, scriptShellOf } from '../install/package-project.ts'
import { readManifest } from '../install/workspaces.ts'
import { type Ended, runProgram, SUCCESS } from '../process/child.ts'
import { binFoldersOf, findProgram, pathFolders, withPath } from '../process/search-path.ts'
import { inShell, IS_WINDOWS, isBatchFile } from '../process/shell.ts'
import { commandFolder, nodeFolders, ownNode, realNode, realPathFolders } from '../process/shims.ts'
import { VERSION } from '../version.ts'

export interface ScriptOptions {
  /** A script that is missing is no error. */
  ifPresent?: boolean
  silent?: boolean
  env?: NodeJS.ProcessEnv
}

export function scriptsOf(dir: string): Map<string, string> {
  const { scripts } = readManifest(dir)
  return new Map(
    Object.entries(isObject(scripts) ? scripts : {}).filter(
      (entry): entry is [string, string] => typeof entry[1] === 'string',
    ),
  )
}

export function packageDirOf(cwd: string): string {
  const dir = findPackageDir(cwd)
  if (existsSync(join(dir, 'package.json'))) return dir
  return fail('no-package-json', `There is no package.json in ${dir}`, {
    notes: ['Scripts are listed in it, under "scripts".'],
  })
}

/** `config: { port: 80 }` becomes `npm_package_config_port`. */
function flatten(prefix: string, value: unknown): [string, string][] {
  if (typeof value !== 'object' || value === null)
    return value === undefined ? [] : [[prefix, value === null || value === false ? '' : String(value)]]
  return Object.entries(value).flatMap(([key, inner]) => flatten(`${prefix}_${key}`, inner))
}

/** What a tool or a script gets, when it is run for the package in `dir`. */
export function toolEnvironment(dir: string, manifest: JsonObject = readManifest(dir)): NodeJS.ProcessEnv {
  const commands = commandFolder()
  const node = realNode() ?? ownNode()
  const { name, version, config, engines, bin } = manifest
  const inherited = Object.entries(
    withPath([commands, ...binFoldersOf(dir), ...realPathFolders(), ...nodeFolders()]),
  )
  return {
    ...Object.fromEntries(inherited.filter(([key]) => !key.startsWith('npm_package_'))),
    ...Object.fromEntries(flatten('npm_package', { name, version, config, engines, bin })),
    npm_package_json: join(dir, 'package.json'),
    // Programs such as npm-run-all start further scripts through these.
    npm_execpath: join(commands, IS_WINDOWS ? 'npm.cmd' : 'npm'),
    npm_node_execpath: node,
    npm_config_user_agent: `npm/11.0.0 volt/${VERSION} node/${process.version} ${process.platform} ${process.arch}`,
    NODE: node,
    INIT_CWD: process.cwd(),
  }
}

export async function runScript(
  dir: string,
  name: string,
  args: string[],
  options: ScriptOptions = {},
): Promise<Ended> {
  const scripts = scriptsOf(dir)
  if (name === 'start' && !scripts.has(name) && existsSync(join(dir, 'server.js')))
    scripts.set(name, 'node server.js')
  if (!scripts.has(name)) {
    if (options.ifPresent) return SUCCESS
    const notes = [
      ...didYouMean(name, [...scripts.keys()]),
      '`volt run` lists the scripts, and `volt exec` runs an installed tool.',
    ]
    fail('unknown-script', `There is no script "${name}"`, { file: absolutePath(dir, 'package.json'), notes })
  }
  await writeEditorTypes(dir)
  const shell = await scriptShellOf(dir)
  const env = { ...toolEnvironment(dir), ...options.env, npm_command: 'run' }
  for (const event of [`pre${name}`, name, `post${name}`].filter((each) => scripts.has(each))) {
    const script = scripts.get(event)!
    const own = event === name ? args : []
    if (!options.silent) process.stderr.write(`$ ${[script, ...own].join(' ')}\n`)
    const program = inShell(script, own, {
      shell,
      isBatchFile: IS_WINDOWS && isBatchFile(findProgram(script.split(' ')[0], pathFolders(env))),
    })
    const ended = await runProgram(program, {
      cwd: dir,
      env: { ...env, npm_lifecycle_event: event, npm_lifecycle_script: script },
    })
    if (ended.code !== 0 || ended.wasInterrupted) return ended
  }
  return SUCCESS
}

export function listScripts(dir: string): void {
  const scripts = [...scriptsOf(dir)]
  const width = Math.max(...scripts.map(([name]) => name.length))
  console.log(
    scripts.map(([name, script]) => `${name.padEnd(width)}  ${script}`).join('\n') ||
      'package.json has no scripts',
  )
}
