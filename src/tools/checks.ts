// `volt lint`, `volt format` and `volt check`.
import { resolve } from 'node:path'
import type { Diagnostic } from '../base/diagnostics/diagnostic.ts'
import { diagnosticsOf } from '../base/diagnostics/thrown.ts'
import { writeEditorTypes } from '../base/editor-types.ts'
import { relativePath, toPosix } from '../base/files/paths.ts'
import { type Ended, SUCCESS } from '../process/child.ts'
import { findScope, type Scope } from './check-scope.ts'
import { runChecker } from './checkers.ts'
import { planTypeCheck } from './type-check.ts'

function targetsOf({ dir }: Scope, paths: string[]): string[] {
  return paths.length > 0 ? paths.map((path) => `./${relativePath(dir, toPosix(resolve(path)))}`) : ['.']
}

function lintIn(scope: Scope, paths: string[], fix: boolean): Promise<Ended> {
  const ignored = scope.leftOut.map((glob) => `--ignore-pattern=${glob}`)
  // Its default rules only warn.
  return runChecker(scope.dir, 'oxlint', [
    '--deny-warnings',
    ...(fix ? ['--fix'] : []),
    ...ignored,
    ...targetsOf(scope, paths),
  ])
}

function formatIn(scope: Scope, paths: string[], onlyChecks: boolean): Promise<Ended> {
  const ignored = [...scope.leftOut, ...(paths.length > 0 ? [] : scope.unformatted)].map((glob) => `!${glob}`)
  return runChecker(scope.dir, 'oxfmt', [
    ...(onlyChecks ? ['--check'] : []),
    ...targetsOf(scope, paths),
    ...ignored,
  ])
}

/** Nothing if there are no types to check. */
async function checkTypesIn(scope: Scope): Promise<Ended | undefined> {
  await writeEditorTypes(scope.dir)
  let result: Ended | undefined
  for (const [checker, args] of planTypeCheck(scope)) {
    const ended = await runChecker(scope.dir, checker, args)
    if (ended.wasInterrupted) return ended
    if (ended.code !== 0 || !result) result = ended
  }
  return result
}

/** The tools have several codes for a failure. */
function asCheck(ended: Ended): Ended {
  return ended.wasInterrupted || ended.code === 0 ? ended : { ...SUCCESS, code: 1 }
}

export async function lint(cwd: string, paths: string[], { fix }: { fix: boolean }): Promise<Ended> {
  return asCheck(await lintIn(await findScope(cwd), paths, fix))
}

export async function format(
  cwd: string,
  paths: string[],
  { check: onlyChecks }: { check: boolean },
): Promise<Ended> {
  return asCheck(await formatIn(await findScope(cwd), paths, onlyChecks))
}

function verdictOf(ended: Ended | undefined): string {
  if (!ended) return 'skipped: there is no TypeScript, and no tsconfig.json or jsconfig.json'
  return ended.signal
    ? `could not run: the tool was killed by ${ended.signal}`
    : ended.code === 0
      ? 'passed'
      : 'failed'
}

/** One that fails or cannot run does not keep the others from running. */
export async function check(cwd: string, report: (problems: Diagnostic[]) => void): Promise<Ended> {
  const scope = await findScope(cwd)
  const steps = {
    Format: () => formatIn(scope, [], true),
    Lint: () => lintIn(scope, [], false),
    Types: () => checkTypesIn(scope),
  }
  const lines: string[] = []
  let code = 0
  for (const [name, step] of Object.entries(steps)) {
    try {
      const ended = await step()
      if (ended?.wasInterrupted) return { ...ended, code: ended.code || 1 }
      if (ended?.code) code = 1
      lines.push(`${name.padEnd(6)}  ${verdictOf(ended)}`)
    } catch (error) {
      const problems = diagnosticsOf(error)
      report(problems)
      code = 1
      lines.push(`${name.padEnd(6)}  could not run: ${problems[0].message}`)
    }
  }
  console.log(`\n${lines.join('\n')}`)
  return { ...SUCCESS, code }
}
