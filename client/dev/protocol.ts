// What the server and the client say to each other. Both know a module by its path: `/src/app.ts`.

export interface Definition {
  id: string
  /** Of two definitions of a module, the one with the higher revision holds. */
  revision?: number
  /** The revision at which anything but the style last changed. */
  scriptRevision?: number
  /** Unset for an ES module without top-level `await`. Externals stand in as `native` or `commonjs`. */
  kind?: 'async' | 'commonjs' | 'native'
  imports?: string[]
  requires?: string[]
  lazy?: string[]
  /** Each is an exported name, the module that it comes from, and its name there or null for the namespace. */
  reexports?: [string, string, string | null][]
  /** CommonJS and externals reached through `export *`, whose names are known only once they ran. */
  openStars?: string[]
  /** Whether it passes on only the names that are used so far. */
  isPartial?: boolean
  nodeInterop?: boolean
  /** How the code spells `imports`, `requires` and `lazy`, in that order. For `import.meta.hot.accept`. */
  specifiers?: string[]
  style?: string
  /** An ES module's is a generator: its first step declares the exports, and its second runs the body. */
  run: (this: never, ...args: never[]) => unknown
}

export interface Pack {
  hash: string
  definitions: Definition[]
}

/** All that a module and its static imports need in order to run, or why they cannot. */
export interface Delivery {
  id: string
  /** Differs after a restart of the server. */
  session: string
  revision: number
  /** Whether any of the modules has a top-level `await`. */
  isAsync: boolean
  packs: Pack[]
  externals: Omit<Definition, 'run'>[]
  /** The namespace or global of each external. */
  values: (() => unknown)[]
  errors: Problem[]
}

/** The names that each importer takes from a module. */
export type ImportedNames = Record<string, string[]>

export interface Problem {
  message: string
  /** As the terminal shows it. */
  text: string
}

export interface ClientSettings {
  prefix: string
  /** `server.origin`. */
  origin?: string
  /** Where the server itself listens, for when a proxy in front of it passes no WebSockets. */
  directUrl?: string
  /** Set where pages are rendered on the server, whose URLs of assets have no origin. */
  omitsOwnOrigin?: boolean
  /** False keeps errors off the page. */
  overlay?: boolean
  /** Stands for the server's origin in the URLs of styles. */
  originMark: string
}

/** What a tab runs, so that it hears only of what concerns it. */
export interface TabContents {
  entries: string[]
  lazy: string[]
  workers: string[]
  /** The paths of its stylesheet links. */
  links: string[]
}

export type ServerMessage =
  | { type: 'hello'; session: string; revision: number }
  /** It also says that there are no errors. `pack.code` is an expression. */
  | { type: 'update'; revision: number; pack?: { path: string; code: string } }
  | { type: 'links'; paths: string[]; revision: number }
  | { type: 'errors'; errors: Problem[] }
  | { type: 'reload' }
  | { type: 'custom'; event: string; data?: unknown }

export type ClientMessage =
  /** Asks for all that changed after revision `since`. The page began to load `age` milliseconds ago. */
  | ({ type: 'sync'; since: number; age: number } & TabContents)
  | { type: 'reloading'; reason: string }
  | { type: 'uncaught'; stack: string }
  | { type: 'custom'; event: string; data?: unknown }

/** What the runtime asks of the dev server, where it runs in that server's own process. */
export interface ServerHost {
  /** Sees to it that a module and its static imports are defined. */
  define(id: string): Promise<void>
  /** These three are Node's own, as seen from the module `from`. */
  requireFrom(from: string): (specifier: string) => unknown
  importFrom(from: string, specifier: string, options?: object): Promise<unknown>
  metaOf(from: string): object
  /** The URL at which a browser finds an asset. */
  urlOf(path: string): string
}

export interface ServerRuntime {
  start(host: ServerHost): void
  define(definition: Definition): void
  /** Has modules run again when they are next needed, and so too all that threw. */
  forget(ids: string[]): void
  /** Runs a module that is defined, and gives its namespace. */
  load(id: string): Promise<Record<string, unknown>>
}
