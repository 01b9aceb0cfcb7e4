import { VERSION } from '../version.ts'
import type { Command } from './arguments.ts'
import { COMMANDS } from './commands.ts'
import { paint } from './terminal.ts'

export function generalHelp(): string {
  return [
    `${paint.bold(`volt ${VERSION}`)}, a frontend build tool and dev server`,
    `${paint.bold('Usage:')} volt <command> [flags]`,
    section(
      'Commands',
      Object.entries(COMMANDS).map(([name, { summary }]) => [name, summary]),
    ),
    section('Flags', [
      ['-h, --help', 'Show this help, or after a command its own'],
      ['-v, --version', 'Show the version'],
    ]),
  ].join('\n\n')
}

export function commandHelp(name: string, { summary, flags, operands }: Command): string {
  const rows = (fromVite: boolean): string[][] =>
    Object.entries(flags)
      .filter(([, flag]) => Boolean(flag.fromVite) === fromVite)
      .map(([flag, { short, value, help, choices, repeatable }]) => [
        `${short ? `-${short},` : '   '} --${flag}${value ? ` ${value}` : ''}`,
        help + (choices ? `: ${choices.join(', ')}` : '') + (repeatable ? ' (repeatable)' : ''),
      ])
  const operand = operands && operands.name + (operands.most > 1 ? '...' : '')
  const usage = operands ? (operands.least > 0 ? ` <${operand}>` : ` [${operand}]`) : ''
  return [
    summary,
    `${paint.bold('Usage:')} volt ${name}${usage} [flags]`,
    section('Flags', [...rows(false), ['-h, --help', 'Show this help']]),
    ...(rows(true).length > 0 ? [section("Vite's flags", rows(true))] : []),
  ].join('\n\n')
}

function section(title: string, rows: string[][]): string {
  const width = Math.max(...rows.map(([name]) => name.length))
  return [
    paint.bold(`${title}:`),
    ...rows.map(([name, help]) => `  ${paint.cyan(name.padEnd(width))}  ${help}`),
  ].join('\n')
}
