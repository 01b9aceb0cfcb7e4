import type { Config } from '../src/config/config.ts'
import { jsonPlugin } from './json.ts'
import type { Stages } from './stages.ts'

export function pagePlugins(_config: Config): Stages {
  return { early: [jsonPlugin()], middle: [], late: [] }
}
