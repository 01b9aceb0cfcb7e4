import type { Plugin } from '../src/pipeline/plugin.ts'

/** Built-in plugins by their place among the user's: pre, `early`, normal, `middle`, post, `late`. */
export interface Stages {
  early: Plugin[]
  middle: Plugin[]
  late: Plugin[]
}
