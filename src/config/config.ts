import type { ServerOptions as HttpsOptions } from 'node:https'
import type { Loader, Plugin } from '../pipeline/plugin.ts'
import type { Platform } from './platform.ts'
import type { Command, JsxOptions, SvelteOptions, TailwindSource, VueOptions } from './user-config.ts'

export interface Entry {
  /** The output's name without hash or extension, such as `app` or `js/app`. */
  name: string
  /** An absolute path, or a specifier for plugins to resolve. */
  path: string
}

export interface ExternalRule {
  /** A string is a name (with its subpaths) or a `*` pattern. */
  match: string | RegExp | ((specifier: string, importer: string | undefined) => boolean)
  global?: string | ((specifier: string) => string | undefined)
}

export interface NamedOutput {
  type: 'chunk' | 'asset'
  name: string
  names: string[]
  originalFileNames: string[]
  isEntry: boolean
  isDynamicEntry: boolean
  facadeModuleId: string | null
  moduleIds: string[]
}

/** A path in `outdir` with `[name]`, `[hash]`, `[ext]` or `[extname]` in it. */
export type FileNamePattern = string | ((output: NamedOutput) => string)

export interface ProxyRule {
  /** Unset for the backend that gets all that Volt does not serve. */
  match?: string | RegExp
  target: string
  changeOrigin?: boolean
  secure?: boolean
  headers?: Record<string, string>
  rewrite?: (path: string) => string
}

export interface ServerConfig {
  host: string
  /** Unset: 5173, or the next port that is free. */
  port?: number
  /** Whether the next free port will do when `port` is taken. */
  portIsHint: boolean
  /** The key and certificate to serve HTTPS with. */
  https?: HttpsOptions
  /** Whether to open a browser, or the path to open in it. */
  open?: boolean | string
  /** Starts and ends with a slash. */
  prefix: string
  origin?: string
  watchDirs: string[]
  /** Absolute globs. */
  reload: string[]
  proxy: ProxyRule[]
  allow: string[]
  allowedHosts: string[] | true
  allowedOrigins: (string | RegExp)[] | true
  headers: Record<string, string>
  hotFile?: string
  /** Milliseconds between polls. */
  poll: number | false
  /** `mpa` has no history fallback, and `custom` leaves pages to plugins. */
  appType: 'spa' | 'mpa' | 'custom'
  /** False leaves open tabs as they are when files change. */
  hotUpdates: boolean
  /** False shows errors in the terminal alone. */
  overlay: boolean
  /** False leaves CORS headers and preflights to plugins and backends. */
  cors: boolean
  /** Files that are never served, whatever allows them. */
  isDenied?: (file: string) => boolean
  /** Files whose changes are passed over. */
  isUnwatched?: (file: string) => boolean
  /** A Vite config's externals, which dev leaves to the page's import map if nothing resolves them. */
  isLeftToBrowser?: (specifier: string, importer: string) => boolean
}

export interface CssConfig {
  /** False joins all of an entry's styles, those of its lazy chunks too, into one file. */
  split: boolean
  /** Whether each entry gets a stylesheet even if it imports no styles. */
  always: boolean
  /** Set where the styles of all entries go into one file, of this name. */
  joinedName?: string
  minify: boolean
  modules: {
    localsConvention?: 'camelCase' | 'camelCaseOnly' | 'dashes' | 'dashesOnly'
    generateScopedName?: string | ((name: string, file: string, css: string) => string)
  }
  /** By language: `scss`, `sass`, `less`. */
  preprocessorOptions: Record<string, Record<string, unknown>>
  /** Inline options or the folder of a config file. Unset: look in `root` and the project folder. */
  postcss?: string | { plugins?: unknown[] }
}

/** A checked config with every default filled in. Paths are absolute, with forward slashes. It is frozen. */
export type Config = Readonly<Settings>

interface Settings {
  command: Command
  platform: Platform
  /** Its place in the list that the config file exports. */
  position: number
  mode: string
  /** Whether the `production` condition, `import.meta.env.PROD` and production JSX hold. */
  production: boolean
  projectDir: string
  configFile?: string
  /** Whether it has a Vite config, or has no config and depends on Vite. Volt is then as lenient as Vite. */
  isViteProject: boolean
  /** The major version of Vite that such a project installs or asks for. */
  viteMajor?: number
  /** Whether the app's own files in a `type: module` package import CommonJS by Node's rule, as under Vite 8. */
  nodeInterop: boolean
  /** Whether this is `volt build --watch`. */
  watch: boolean
  /** The config file, what it imports, and the `.env` files, whether they exist or not. */
  configDependencies: string[]
  root: string
  /** Whether `root` was set to a subfolder of the project folder. */
  rootIsSubfolder: boolean
  entries: Entry[]
  /** The globs among the entries, relative to the project folder. */
  entryGlobs: string[]
  outdir: string
  /** Empty, or a relative path with no slash at either end. */
  assetsDir: string
  /** Ends with a slash. */
  base?: string
  publicDir?: string
  /** In OXC's form: `es2022`, `chrome111`. */
  target: string[]
  format: 'esm' | 'cjs' | 'umd' | 'iife'
  /** `.js`, unless Node would read that as the other kind of module. */
  scriptExtension: string
  /** Whether an entry with only a default export is that value, in the formats that are not `esm`. */
  unwrapsDefault: boolean
  preserveModules: boolean
  /** What the paths of preserved modules start from. Unset: the folder that holds them all. */
  modulesRoot?: string
  /** False leaves the stylesheets and assets that scripts import to the browser's build. */
  writesPageFiles: boolean
  copiesPublicDir: boolean
  globalName?: string
  /** What `?worker` starts and `?worker&url` names. Unset: a module, unless the script calls `importScripts`. */
  workerFormat?: 'esm' | 'iife'
  minify: boolean
  hash: boolean
  codeSplitting: boolean
  /** Whether the names of lazy chunks stay out of other chunks. */
  stableChunks: boolean
  sourcemap: boolean | 'hidden' | 'inline'
  external: ExternalRule[]
  /** In the order to try them. A replacement is an absolute path or a package. */
  aliases: { find: string | RegExp; replacement: string }[]
  resolveDirs: string[]
  /** The installed packages that are bundled: all, or those that match. The rest stay imports. */
  bundleDependencies: true | (string | RegExp)[]
  /** Packages that stay imports in spite of that, or of being linked. */
  keptDependencies: true | string[]
  /** Without `import` and `require`, which depend on the import. */
  conditions: string[]
  extensions: string[]
  mainFields: string[]
  /** Packages that always resolve from `root`. */
  dedupe: string[]
  preserveSymlinks: boolean
  /** Source text by dotted expression, with `process.env.NODE_ENV` and without `import.meta.env`. */
  define: Record<string, string>
  /** The whole of `import.meta.env`. */
  env: Record<string, string | boolean>
  envPrefix: string[]
  loaders: Record<string, Loader>
  /** Further files to treat as assets. */
  assetsInclude: (string | RegExp)[]
  /** Only what the user set; tsconfig gives the rest, file by file. */
  jsx: JsxOptions
  inlineLimit: number | ((file: string, contents: Uint8Array) => boolean | undefined)
  keepNames: boolean
  dropConsole: boolean
  banner: string
  footer: string
  /** Specifiers by chunk name, or a function from module id to chunk name. */
  chunks: Record<string, string[]> | ((id: string) => string | null | undefined | void)
  /** Each replaces `assetsDir` and Volt's own naming for its kind of file. */
  fileNames: { entry?: FileNamePattern; chunk?: FileNamePattern; asset?: FileNamePattern }
  /** Relative to `outdir`. */
  manifest: string | false
  /** Whether the manifest's records have an `integrity`. */
  integrity: boolean
  keep: number
  /** Whether files that Volt did not write are removed from `outdir` too. */
  emptyOutdir: boolean
  compress: ('gzip' | 'brotli')[]
  /** Gzip bytes by entry name or key; `*` is for every entry. */
  budgets: Record<string, number>
  cacheDir: string
  cache: boolean
  css: CssConfig
  tailwind: { css?: string; sources: TailwindSource[] } | false
  vue: VueOptions
  svelte: SvelteOptions
  /** The user's plugins that apply to this command, flattened, in the order given. */
  plugins: Plugin[]
  server: ServerConfig
}

/** Whether the process stays, and builds or serves again after each change. */
export function isLongLived({ command, watch }: Config): boolean {
  return command === 'dev' || watch
}
