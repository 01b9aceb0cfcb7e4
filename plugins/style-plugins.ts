import type { Config } from '../src/config/config.ts'
import type { Stages } from './stages.ts'

export function stylePlugins(_config: Config): Stages {
  return { early: [], middle: [], late: [] }
}
