import { fail } from '../base/diagnostics/diagnostic.ts'
import { runBuild, type BuildResult } from '../build/build.ts'
import type { ProjectOptions } from '../project/load-project.ts'
import { openProjects } from '../project/open-project.ts'
import { type ConfigArgument, type InlineConfig, projectOptions, readArgument } from './inline-config.ts'

function listOptions(configs: InlineConfig[]): ProjectOptions {
  const each = configs.map((config) => projectOptions('build', { cwd: '.', ...config }))
  if (each.length === 0 || each.some(({ cwd, inline }) => cwd !== each[0].cwd || !inline))
    fail('invalid-argument', 'build() takes a list of configs that share one "cwd" and have no "configFile"')
  return { ...each[0], inline: each.flatMap(({ inline }) => inline!) }
}

export function build(configs: InlineConfig[]): Promise<BuildResult[]>
export function build(config?: ConfigArgument): Promise<BuildResult>
export async function build(config?: ConfigArgument | InlineConfig[]): Promise<BuildResult | BuildResult[]> {
  const isList = Array.isArray(config)
  const results: BuildResult[] = []
  for (const pipeline of await openProjects(
    isList ? listOptions(config) : await readArgument('build', config),
  ))
    results.push(await runBuild(pipeline, {}))
  if (isList) return results
  return results.length > 1 ? { ...results[0], others: results.slice(1) } : results[0]
}
