// The commands that manage packages.
import { SEVERITIES, type Severity } from '../install/choices.ts'
import type { Command, Flag } from './arguments.ts'
import { exitCodeOf } from './tool-commands.ts'

const offline: Flag = { help: 'Use only the package cache' }
const workspace: Flag = { short: 'w', value: 'NAME', help: 'The workspace to change' }
const packages = (least: number): Command['operands'] => ({ name: 'package', least, most: Infinity })
const installer = (): Promise<typeof import('../install/commands.ts')> => import('../install/commands.ts')
const json: Flag = { help: 'Print the result as JSON' }

export const PACKAGE_COMMANDS: Record<string, Command> = {
  install: {
    summary: 'Install the packages that package.json lists',
    flags: {
      frozen: { help: 'Fail rather than change the lockfile' },
      production: { help: 'Leave out devDependencies' },
      offline,
      'ignore-scripts': { help: "Changes nothing, as Volt never runs packages' scripts" },
    },
    operandHint: 'To add a package, run `volt add %`.',
    run: async ({ has }) =>
      exitCodeOf(
        (await installer()).install(process.cwd(), {
          frozen: has('frozen'),
          production: has('production'),
          offline: has('offline'),
        }),
      ),
  },
  add: {
    summary: 'Add packages',
    operands: packages(1),
    flags: {
      dev: { short: 'D', help: 'Add to devDependencies' },
      exact: { short: 'E', help: 'Save the exact version, not a range' },
      workspace,
      offline,
    },
    run: async ({ operands, has, value }) =>
      exitCodeOf(
        (await installer()).add(process.cwd(), operands, {
          dev: has('dev'),
          exact: has('exact'),
          offline: has('offline'),
          workspace: value('workspace'),
        }),
      ),
  },
  remove: {
    summary: 'Remove packages',
    operands: packages(1),
    flags: { workspace },
    run: async ({ operands, value }) =>
      exitCodeOf((await installer()).remove(process.cwd(), operands, { workspace: value('workspace') })),
  },
  update: {
    summary: 'Update packages, all or some, within their ranges',
    operands: packages(0),
    flags: {},
    run: async ({ operands }) => exitCodeOf((await installer()).update(process.cwd(), operands)),
  },
  why: {
    summary: 'Show what depends on a package',
    operands: { name: 'package', least: 1, most: 1 },
    flags: {},
    run: async ({ operands }) => exitCodeOf((await installer()).why(process.cwd(), operands[0])),
  },
  list: {
    summary: 'Show the dependencies, and the versions that are installed',
    flags: { json },
    run: async ({ has }) =>
      (await import('../install/reports.ts')).list(process.cwd(), { json: has('json') }),
  },
  outdated: {
    summary: 'Show the dependencies that have a newer version',
    flags: { json },
    run: async ({ has }) =>
      (await import('../install/reports.ts')).outdated(process.cwd(), { json: has('json') }),
  },
  audit: {
    summary: 'Ask the registry for known vulnerabilities',
    flags: {
      level: { value: 'LEVEL', choices: SEVERITIES, help: 'The least severity that fails (low)' },
      json,
    },
    run: async ({ has, value }) =>
      (await import('../install/audit.ts')).audit(process.cwd(), {
        json: has('json'),
        level: value('level') as Severity | undefined,
      }),
  },
}
