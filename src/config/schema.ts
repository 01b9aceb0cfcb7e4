import { Script } from 'node:vm'
import { didYouMean } from '../base/diagnostics/suggestion.ts'
import { isObject } from '../base/files/json.ts'
import {
  anyObject,
  anyOf,
  callable,
  type Check,
  type ConfigProblem,
  flag,
  keyName,
  listOf,
  oneOf,
  problemsOf,
  recordOf,
  regExp,
  shape,
  text,
  textThat,
  wholeNumber,
} from './checks.ts'
import type {
  CssOptions,
  ProxyOptions,
  ServerOptions,
  SvelteOptions,
  UserConfig,
  VueOptions,
} from './user-config.ts'

const filled = textThat('a string that is not empty', (value) => value !== '')
const list = listOf(filled)
const off = oneOf(false)
const patterns = anyOf(filled, regExp, listOf(anyOf(filled, regExp)))
const instance: Check = {
  expected: 'an object',
  fits: (value) => typeof value === 'object' && value !== null,
}
const url = textThat(
  'a URL such as "http://localhost:4000"',
  (value) => /^(?:http|ws)s?:\/\//.test(value) && URL.canParse(value),
)
const DOTTED_NAME = /^[\p{ID_Start}$_][\p{ID_Continue}$]*(?:\.[\p{ID_Continue}$]+)*$/u
const dottedName = textThat('a name such as "App" or "a.b"', (value) => DOTTED_NAME.test(value))
const staysInside = (path: string): boolean => !/^(?:[/\\]|[a-z]:)|(?:^|[/\\])\.\.(?:[/\\]|$)/i.test(path)
const outputPath = textThat('a path inside outdir', (value) => value !== '' && staysInside(value))

export const NAME_PLACEHOLDER = /\[(name|hash|ext|extname|format)(?::\d+)?\]/g

const ENGINES = ['chrome', 'edge', 'firefox', 'safari', 'ios', 'opera', 'samsung', 'node', 'deno']
const EDITIONS = ['es6', 'esnext', ...Array.from({ length: 12 }, (_, at) => `es${2015 + at}`)]

export function splitTargets(target: string | string[]): string[] {
  return [target].flat().flatMap((item) =>
    item
      .toLowerCase()
      .split(',')
      .map((name) => name.trim()),
  )
}

const targetName: Check = {
  ...text,
  inspect: (value: string, path) =>
    splitTargets(value).flatMap((name) => {
      const [, engine, version] = /^(\D*?)\s*(\d+(?:\.\d+){0,2})?$/.exec(name) ?? []
      if (EDITIONS.includes(name) || (version && ENGINES.includes(engine) && name === engine + version))
        return []
      const notes = /^(?:es[35]|ie\s*\d+)$/.test(name)
        ? ['The oldest target is "es2015".']
        : didYouMean(name, [
            ...EDITIONS,
            ...(engine === 'es' ? [] : ENGINES).map((other) => other + (version ?? '100')),
          ])
      notes.push('A target is an edition such as "es2020" or "esnext", or a browser such as "safari16.4".')
      return [{ path, message: `Unknown target "${name}"`, notes }]
    }),
}

const plugin: Check = {
  expected: 'a plugin',
  fits: (value) => !value || typeof value === 'object' || typeof value === 'function',
  inspect(value: unknown, path): ConfigProblem[] {
    if (Array.isArray(value)) return problemsOf(listOf(plugin), value, path)
    if (typeof value === 'function') {
      const notes = [`Call it to get the plugin: ${value.name || 'plugin'}().`]
      return [{ path, message: `"${keyName(path)}" must be a plugin, not a function`, notes }]
    }
    if (!isObject(value)) return []
    const { enforce, cacheable } = value
    return [
      ...(enforce ? problemsOf(oneOf('pre', 'post'), enforce, [...path, 'enforce']) : []),
      ...(isObject(cacheable)
        ? problemsOf(shape({ env: list }, { required: ['env'] }), cacheable, [...path, 'cacheable'])
        : []),
    ]
  },
}

const sourceText: Check = {
  expected: 'source text, such as JSON.stringify(value)',
  fits: (value) => !['function', 'symbol', 'bigint'].includes(typeof value),
  inspect(value: unknown, path) {
    if (typeof value !== 'string' || isExpression(value)) return []
    const notes = [
      `The value goes into the code as it is. For a string, write JSON.stringify(${JSON.stringify(value)}).`,
    ]
    return [{ path, message: `"${keyName(path)}" is not a JavaScript expression`, notes }]
  },
}

/** The text is compiled, and never run. */
function isExpression(code: string): boolean {
  try {
    new Script(`(${code.replaceAll('import.meta', 'meta')}\n)`)
    return true
  } catch {
    return false
  }
}

const globals = recordOf(filled)

const proxyKey = textThat(
  'a path that starts with "/", or a regular expression that starts with "^"',
  (key) => {
    try {
      return key[0] === '/' || new RegExp(key).source[0] === '^'
    } catch {
      return false
    }
  },
)

const proxyOptions: Record<keyof ProxyOptions, Check> = {
  target: url,
  changeOrigin: flag,
  rewrite: callable,
  bypass: callable,
  configure: callable,
  secure: flag,
  headers: recordOf(text),
  ws: flag,
  xfwd: flag,
  rewriteWsOrigin: flag,
  agent: instance,
  ssl: anyObject,
  auth: text,
  prependPath: flag,
  ignorePath: flag,
  localAddress: filled,
  hostRewrite: text,
  autoRewrite: flag,
  protocolRewrite: oneOf('http', 'https'),
  cookieDomainRewrite: anyOf(text, off, recordOf(text)),
  cookiePathRewrite: anyOf(text, off, recordOf(text)),
  followRedirects: flag,
  selfHandleResponse: flag,
  timeout: wholeNumber(0),
  proxyTimeout: wholeNumber(0),
}

const headerName = textThat('the name of a header', (name) => /^[\w!#$%&'*+.^`|~-]+$/.test(name))
const headerValue = textThat('one line of Latin-1 text', (value) => /^[\t -~\x80-\xff]*$/.test(value))

const server: Record<keyof ServerOptions, Check> = {
  host: anyOf(filled, flag),
  port: wholeNumber(0, 65_535),
  strictPort: flag,
  https: anyObject,
  headers: recordOf(anyOf(headerValue, listOf(headerValue)), headerName),
  open: anyOf(flag, text),
  prefix: text,
  origin: url,
  watchDirs: list,
  reload: list,
  proxy: anyOf(url, recordOf(anyOf(url, shape(proxyOptions, { required: ['target'] })), proxyKey)),
  allow: list,
  allowedHosts: anyOf(list, oneOf(true)),
  allowedOrigins: anyOf(listOf(anyOf(filled, regExp)), oneOf(true)),
  cors: flag,
  deny: list,
  ignore: listOf(anyOf(filled, regExp, callable)),
  appType: oneOf('spa', 'mpa', 'custom'),
  hotUpdates: flag,
  overlay: flag,
  hotFile: filled,
  poll: anyOf(flag, wholeNumber(1)),
}

export const PREPROCESSORS: string[] = ['scss', 'sass', 'less', 'styl', 'stylus']

const css: Record<keyof CssOptions, Check> = {
  split: flag,
  always: flag,
  minify: flag,
  modules: shape({
    localsConvention: oneOf('camelCase', 'camelCaseOnly', 'dashes', 'dashesOnly'),
    generateScopedName: anyOf(filled, callable),
  }),
  preprocessorOptions: shape(Object.fromEntries(PREPROCESSORS.map((language) => [language, anyObject]))),
  postcss: anyOf(text, anyObject),
}

export const VUE_KEYS: Record<keyof VueOptions, Check> = {
  vapor: flag,
  compilerOptions: anyObject,
  include: patterns,
  exclude: patterns,
  isProduction: flag,
  customElement: anyOf(flag, patterns),
  script: anyObject,
  template: anyObject,
  style: anyObject,
  features: anyObject,
}

export const SVELTE_KEYS: Record<keyof SvelteOptions, Check> = {
  configFile: anyOf(filled, off),
  include: patterns,
  exclude: patterns,
  extensions: list,
  preprocess: instance,
  compilerOptions: anyObject,
  emitCss: flag,
  onwarn: callable,
  dynamicCompileOptions: callable,
}

const fileName = anyOf(
  textThat(
    'a path inside outdir with no placeholders but [name], [hash], [ext], [extname] and [format]',
    (value) => value !== '' && staysInside(value) && !/\[\w+\]/.test(value.replace(NAME_PLACEHOLDER, '')),
  ),
  callable,
)
const external = anyOf(filled, regExp, callable, globals)

const keys: Record<keyof UserConfig, Check> = {
  root: text,
  entry: anyOf(filled, list, recordOf(filled, outputPath)),
  outdir: filled,
  assetsDir: textThat('a folder inside outdir', (value) => staysInside(value.replace(/^\//, ''))),
  base: text,
  publicDir: anyOf(filled, off),
  target: anyOf(targetName, listOf(targetName)),
  platform: oneOf('browser', 'node'),
  bundleDependencies: anyOf(flag, listOf(anyOf(filled, regExp))),
  format: oneOf('esm', 'cjs', 'umd', 'iife'),
  preserveModules: flag,
  globalName: dottedName,
  workerFormat: oneOf('esm', 'iife'),
  fileNames: shape({ entry: fileName, chunk: fileName, asset: fileName }),
  emptyOutdir: flag,
  minify: flag,
  hash: flag,
  codeSplitting: flag,
  stableChunks: flag,
  sourcemap: oneOf(true, false, 'hidden', 'inline'),
  mode: textThat(
    'a name with no slash, other than "local"',
    (value) => /^[^/\\]+$/.test(value) && value !== 'local',
  ),
  external: anyOf(listOf(external), external),
  aliases: anyOf(
    recordOf(filled, filled),
    listOf(shape({ find: anyOf(filled, regExp), replacement: text }, { required: ['find', 'replacement'] })),
  ),
  resolveDirs: list,
  conditions: list,
  extensions: listOf(textThat('an extension with its dot', (value) => /^\.[^/]+$/.test(value))),
  mainFields: list,
  dedupe: list,
  preserveSymlinks: flag,
  nodeInterop: flag,
  define: recordOf(
    sourceText,
    textThat(dottedName.expected, (key) => DOTTED_NAME.test(key.replace(/^typeof /, ''))),
  ),
  envPrefix: anyOf(filled, list),
  envDir: anyOf(text, off),
  assetsInclude: patterns,
  loaders: recordOf(
    oneOf('js', 'jsx', 'ts', 'tsx', 'json', 'css', 'text', 'file', 'dataurl', 'empty'),
    textThat('an extension with its dot', (value) => /^\.[^/]+$/.test(value)),
  ),
  jsx: shape({
    runtime: oneOf('automatic', 'classic'),
    importSource: filled,
    pragma: dottedName,
    pragmaFrag: filled,
    development: flag,
  }),
  inlineLimit: anyOf(wholeNumber(0), callable),
  keepNames: flag,
  dropConsole: flag,
  banner: text,
  footer: text,
  chunks: anyOf(recordOf(list, outputPath), callable),
  manifest: anyOf(outputPath, oneOf(true), off),
  integrity: flag,
  keep: wholeNumber(1),
  compress: listOf(oneOf('gzip', 'brotli')),
  budgets: anyOf(wholeNumber(0), recordOf(wholeNumber(0))),
  cacheDir: filled,
  css: shape(css),
  tailwind: anyOf(
    flag,
    shape({
      css: filled,
      sources: listOf(
        anyOf(filled, shape({ base: text, pattern: filled }, { required: ['base', 'pattern'] })),
      ),
    }),
  ),
  vue: shape(VUE_KEYS),
  svelte: shape(SVELTE_KEYS),
  plugins: listOf(plugin),
  server: shape(server),
}

const meant = (key: string): string => `Did you mean "${key}"?`

/** For those who come from Vite, Rollup or esbuild. */
const hints = {
  build:
    'Build settings, such as "outdir" and "target", are at the top level. If this is a Vite config, put "vite." in its name, as in prod.vite.config.js.',
  resolve: 'Resolution settings, such as "aliases" and "conditions", are at the top level.',
  alias: meant('aliases'),
  input: meant('entry'),
  entries: meant('entry'),
  entryPoints: meant('entry'),
  output: meant('outdir'),
  noExternal: meant('bundleDependencies'),
  ssr: `For a server, set platform: 'node'.`,
  lib: 'A library needs no key of its own: set "entry", "format" and "external".',
  splitting: meant('codeSplitting'),
  publicPath: meant('base'),
  nodePaths: meant('resolveDirs'),
  assetsInlineLimit: meant('inlineLimit'),
  manualChunks: meant('chunks'),
  emptyOutDir: meant('emptyOutdir'),
  cssCodeSplit: meant('css.split'),
  postcss: meant('css.postcss'),
  ...Object.fromEntries(Object.keys(server).map((key) => [key, meant(`server.${key}`)])),
}

export function checkConfig(user: object): ConfigProblem[] {
  return problemsOf(shape(keys, { hints }), user, [])
}
