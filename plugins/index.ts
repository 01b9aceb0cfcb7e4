import type { Config } from '../src/config/config.ts'
import type { Stages } from '../src/pipeline/stages.ts'
import { frameworkPlugins } from './framework-plugins.ts'
import { pagePlugins } from './page-plugins.ts'
import { stylePlugins } from './style-plugins.ts'

export function builtinPlugins(config: Config): Stages {
  const groups = [frameworkPlugins(config), stylePlugins(config), pagePlugins(config)]
  return {
    early: groups.flatMap((group) => group.early),
    middle: groups.flatMap((group) => group.middle),
    late: groups.flatMap((group) => group.late),
  }
}
