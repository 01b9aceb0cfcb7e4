// What `npm`, `npx`, `pnpm` and `yarn` do in a script. Volt runs scripts and tools itself, so that `vite` means Volt
// all the way down. Anything else goes to the real program, or to the one that Volt fetches.
import { join, resolve } from 'node:path'
import { fail } from '../base/diagnostics/diagnostic.ts'
import { findPackageDir, openPackageProject } from '../install/package-project.ts'
import { findMember, membersOf, workspaceRootOf } from '../install/workspaces.ts'
import { type Ended, runProgram, SUCCESS } from '../process/child.ts'
import { findProgram, withPath } from '../process/search-path.ts'
import { IS_WINDOWS, programOf } from '../process/shell.ts'
import { type Alias, commandFolder, nodeFolders, realPathFolders } from '../process/shims.ts'
import { findTool, runTool } from './exec.ts'
import { listScripts, packageDirOf, runScript, type ScriptOptions, scriptsOf } from './scripts.ts'

type Name = Exclude<Alias, 'vite'>

const RUN = ['run', 'run-script']
const SCRIPT_COMMANDS = ['test', 'start', 'stop', 'restart']
const SILENT = ['-s', '--silent']
const VALUE_FLAGS = ['-w', '--workspace', '--prefix', '-C', '--loglevel', '-p', '--package']

/** pnpm and Yarn take any other word for a script or a tool. */
const OWN_COMMANDS =
  /^(?:add|audit|bin|cache|config|create|dedupe|deploy|dlx|env|i|import|info|init|install|licenses|link|list|ls|node|outdated|pack|patch|prune|publish|rebuild|remove|rm|store|unlink|up|update|upgrade|version|why|workspaces?)$/

/** What is left of npm without npm. */
const AS_VOLT: Record<string, string[] | undefined> = {
  install: ['install'],
  i: ['install'],
  ci: ['install', '--frozen'],
}

async function handOver(name: Name, args: string[], cwd: string): Promise<Ended> {
  const env = withPath([...realPathFolders(), ...nodeFolders()])
  if (!IS_WINDOWS) env.npm_config_script_shell ??= join(commandFolder(), 'script-shell')
  const real = findProgram(name, realPathFolders())
  if (real) return runProgram(programOf(real, args), { cwd, env })
  if (name === 'pnpm' || name === 'yarn') {
    const { describeManager, managerProgram } = await import('../install/managers.ts')
    const project = await openPackageProject(cwd)
    const program = await managerProgram(describeManager(project.dir, name), project)
    return runProgram({ command: program.command, args: [...program.args, ...args] }, { cwd, env })
  }
  const instead = args.length === 1 && Object.hasOwn(AS_VOLT, args[0]) ? AS_VOLT[args[0]] : undefined
  if (instead) return runTool(cwd, 'volt', instead)
  return fail('cannot-run', `A script runs "${name} ${args.join(' ')}", and there is no ${name} on PATH`, {
    notes: [
      'Without npm, Volt does its run, exec, test, start, install and ci. `volt --help` lists the other commands.',
    ],
  })
}

interface NpmLine {
  words: string[]
  flags: [name: string, value: string | undefined][]
}

/** npm takes flags anywhere before `--`. npx leaves all after the tool's name to the tool. */
function readNpmLine(args: string[], endsAtWord: boolean): NpmLine {
  const line: NpmLine = { words: [], flags: [] }
  for (let at = 0; at < args.length; at++) {
    const arg = args[at]
    if (arg === '--' || (endsAtWord && arg[0] !== '-')) {
      line.words.push(...args.slice(arg === '--' ? at + 1 : at))
      break
    }
    const [, name, value] = /^([^=]*)(?:=([^]*))?$/.exec(arg)!
    if (arg[0] !== '-') line.words.push(arg)
    else line.flags.push([name, value ?? (VALUE_FLAGS.includes(name) ? args[++at] : undefined)])
  }
  return line
}

function valuesOf({ flags }: NpmLine, ...names: string[]): (string | undefined)[] {
  return flags.filter(([name]) => names.includes(name)).map(([, value]) => value)
}

/** The folders that `--prefix`, `--workspace` and `--workspaces` choose. */
function foldersOf(line: NpmLine, cwd: string): string[] {
  const start = resolve(cwd, valuesOf(line, '--prefix', '-C').at(-1) ?? '')
  const named = valuesOf(line, '-w', '--workspace')
  if (named.length + valuesOf(line, '-ws', '--ws', '--workspaces').length === 0) return [start]
  const root = workspaceRootOf(findPackageDir(start))
  const members =
    named.length > 0 ? named.map((name) => findMember(root, start, name ?? '')) : membersOf(root)
  return [
    ...(valuesOf(line, '--include-workspace-root').length > 0 ? [root] : []),
    ...members.map(({ dir }) => dir),
  ]
}

/** As under npm, one that fails does not stop the rest. */
async function inEach(folders: string[], run: (folder: string) => Promise<Ended>): Promise<Ended> {
  let result = SUCCESS
  for (const folder of folders) {
    const ended = await run(folder)
    if (ended.wasInterrupted) return ended
    if (ended.code !== 0) result = ended
  }
  return result
}

function scriptOptionsOf(line: NpmLine): ScriptOptions {
  const settings = line.flags.filter(([name]) => name.startsWith('--') && !VALUE_FLAGS.includes(name))
  return {
    ifPresent: valuesOf(line, '--if-present').length > 0,
    silent: valuesOf(line, ...SILENT).length > 0,
    env: Object.fromEntries(
      settings.map(([name, value = 'true']) => [`npm_config_${name.slice(2).replaceAll('-', '_')}`, value]),
    ),
  }
}

async function asNpm(name: 'npm' | 'npx', args: string[], cwd: string): Promise<Ended> {
  const line = readNpmLine(args, name === 'npx')
  const [command, ...rest] = name === 'npx' ? ['exec', ...line.words] : line.words
  if (
    (command === 'exec' || command === 'x') &&
    rest.length > 0 &&
    valuesOf(line, '-c', '--call').length === 0
  )
    return inEach(foldersOf(line, cwd), (folder) => runTool(folder, rest[0], rest.slice(1)))
  const [script, ...passed] = RUN.includes(command) ? rest : [command === 't' ? 'test' : command, ...rest]
  if (!RUN.includes(command) && !SCRIPT_COMMANDS.includes(script)) return handOver(name, args, cwd)
  return inEach(foldersOf(line, cwd), async (folder) => {
    if (script !== undefined) return runScript(packageDirOf(folder), script, passed, scriptOptionsOf(line))
    listScripts(packageDirOf(folder))
    return SUCCESS
  })
}

async function asPnpmOrYarn(name: 'pnpm' | 'yarn', args: string[], cwd: string): Promise<Ended> {
  const words = [...args]
  const options: ScriptOptions = {}
  const takeFlags = (): void => {
    for (; SILENT.includes(words[0]) || words[0] === '--if-present'; words.shift())
      options[words[0] === '--if-present' ? 'ifPresent' : 'silent'] = true
  }
  takeFlags()
  let dir = findPackageDir(cwd)
  if (name === 'yarn' && words[0] === 'workspace' && words.length > 2)
    dir = cwd = findMember(workspaceRootOf(dir), cwd, words.splice(0, 2)[1]).dir
  const command = RUN.includes(words[0]) || words[0] === 'exec' ? words.shift() : undefined
  takeFlags()
  const [target = '-', ...passed] = words
  if (target[0] === '-' || (!command && OWN_COMMANDS.test(target))) return handOver(name, args, process.cwd())
  // npm-run-all and habit put it there, and Yarn drops it.
  if (name === 'yarn' && passed[0] === '--') passed.shift()
  if (command !== 'exec' && (scriptsOf(dir).has(target) || options.ifPresent))
    return runScript(dir, target, passed, options)
  return findTool(cwd, target) ? runTool(cwd, target, passed) : handOver(name, args, process.cwd())
}

export function runAlias(name: Name, args: string[], cwd: string): Promise<Ended> {
  return name === 'npm' || name === 'npx' ? asNpm(name, args, cwd) : asPnpmOrYarn(name, args, cwd)
}
