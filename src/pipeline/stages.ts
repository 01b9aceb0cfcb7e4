import type { Plugin } from './plugin.ts'

/** Built-in plugins by their place among the user's: pre, `early`, normal, `middle`, post, `late`. */
export interface Stages {
  early: Plugin[]
  middle: Plugin[]
  late: Plugin[]
}

export function orderPlugins(user: Plugin[], builtins: Stages): Plugin[] {
  return [
    ...user.filter((plugin) => plugin.enforce === 'pre'),
    ...builtins.early,
    ...user.filter((plugin) => plugin.enforce !== 'pre' && plugin.enforce !== 'post'),
    ...builtins.middle,
    ...user.filter((plugin) => plugin.enforce === 'post'),
    ...builtins.late,
  ]
}
