// The commands that run other programs: scripts, tools and checks.
import type { Ended } from '../process/child.ts'
import type { Command } from './arguments.ts'
import { printDiagnostics } from './terminal.ts'

const paths: Command['operands'] = { name: 'path', least: 0, most: Infinity }
const checks = (): Promise<typeof import('../tools/checks.ts')> => import('../tools/checks.ts')

export async function exitCodeOf(running: Promise<Ended | void>): Promise<number> {
  const ended = await running
  return ended ? (await import('../process/child.ts')).endLike(ended) : 0
}

/** A config may count on what `volt build` sets up for it. */
async function withEnvironment(): ReturnType<typeof checks> {
  const { prepareEnvironment } = await import('./environment.ts')
  prepareEnvironment({ command: 'build', cwd: process.cwd() })
  return checks()
}

export const TOOL_COMMANDS: Record<string, Command> = {
  run: {
    summary: 'Run a script of package.json, or list them',
    operands: { name: 'script', least: 0, most: Infinity },
    endsAtOperand: true,
    flags: {
      workspace: { short: 'w', value: 'NAME', help: 'The workspace whose script it is' },
      'if-present': { help: 'Do nothing if there is no such script' },
      silent: { short: 's', help: 'Do not print the command' },
    },
    async run({ operands: [name, ...args], has, value }) {
      const { listScripts, packageDirOf, runScript } = await import('../tools/scripts.ts')
      const { findMember, workspaceRootOf } = await import('../install/workspaces.ts')
      let dir = packageDirOf(process.cwd())
      if (has('workspace')) dir = findMember(workspaceRootOf(dir), process.cwd(), value('workspace')!).dir
      if (name === undefined) return listScripts(dir)
      const options = { ifPresent: has('if-present'), silent: has('silent') }
      return exitCodeOf(runScript(dir, name, args[0] === '--' ? args.slice(1) : args, options))
    },
  },
  exec: {
    summary: 'Run an installed tool, or a JavaScript or TypeScript file',
    operands: { name: 'tool or file', least: 1, most: Infinity },
    endsAtOperand: true,
    flags: {},
    async run({ operands: [name, ...args] }) {
      const ended = await (await import('../tools/exec.ts')).exec(process.cwd(), name, args)
      return ended ? exitCodeOf(Promise.resolve(ended)) : 'when-idle'
    },
  },
  lint: {
    summary: 'Look for mistakes, with oxlint',
    operands: paths,
    flags: { fix: { help: 'Mend what can be mended safely' } },
    run: async ({ operands, has }) =>
      exitCodeOf((await withEnvironment()).lint(process.cwd(), operands, { fix: has('fix') })),
  },
  format: {
    summary: 'Format the code, with oxfmt',
    operands: paths,
    flags: { check: { help: 'Change nothing, and fail if a file is not formatted' } },
    run: async ({ operands, has }) =>
      exitCodeOf((await withEnvironment()).format(process.cwd(), operands, { check: has('check') })),
  },
  check: {
    summary: 'Check the format, lint and check the types',
    flags: {},
    run: async () => exitCodeOf((await withEnvironment()).check(process.cwd(), printDiagnostics)),
  },
}
