import type { UserConfig } from './user-config.ts'

/** All that depends on where the output runs. A pipeline, and the graph on top of it, belong to one platform. */
export interface Platform {
  name: 'browser' | 'node'
  /** The export conditions that hold there, beside those of the mode and of the kind of import. */
  conditions: string[]
  /** The fields of package.json that may name a package's main file, the first winning. */
  mainFields: string[]
  /** True leaves `import 'node:fs'` in the output. False makes it empty in a package, and an error in the app. */
  hasNodeBuiltins: boolean
  /** False replaces `process.env.NODE_ENV`, and makes `process.env` and `global` safe to read. */
  hasNodeGlobals: boolean
  /** Whether a lazy import asks for its further chunks and its stylesheets at once, through links in the page. */
  preloads: boolean
  /** `import.meta.env.SSR`, the `ssr` that hooks are told, and whether Vue and Svelte compile to render strings. */
  isServer: boolean
}

export const BROWSER: Platform = {
  name: 'browser',
  conditions: ['browser', 'module'],
  mainFields: ['browser', 'module', 'jsnext:main', 'jsnext', 'main'],
  hasNodeBuiltins: false,
  hasNodeGlobals: false,
  preloads: true,
  isServer: false,
}

export const NODE: Platform = {
  name: 'node',
  conditions: ['node'],
  mainFields: ['main', 'module'],
  hasNodeBuiltins: true,
  hasNodeGlobals: true,
  preloads: false,
  isServer: true,
}

export const PLATFORMS: Record<Platform['name'], Platform> = { browser: BROWSER, node: NODE }

/** What a config says for one platform, and must not say for the other. */
export const FOR_ONE_PLATFORM: UserConfig = {
  entry: [],
  format: undefined,
  external: undefined,
  mainFields: undefined,
}
