import { runBuild, type BuildResult } from '../build/build.ts'
import { openProject } from '../project/open-project.ts'
import { readArgument, type ConfigArgument } from './inline-config.ts'

export async function build(config?: ConfigArgument): Promise<BuildResult> {
  return runBuild(await openProject(await readArgument('build', config)), {})
}
