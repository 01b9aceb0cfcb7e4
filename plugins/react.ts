// Fast Refresh. OXC adds the calls that register components when it compiles the module; these hooks
// only append what the calls need, so that nothing is parsed twice and no position moves.
import type { CodeResult, Config, Plugin, PluginContext } from '../src/index.ts'
import { OWN_EXPORTS } from './components/parts.ts'
import { portableId, REACT_JSX_SOURCE, withoutQuery } from './kit.ts'

const CLIENT = 'volt:client/react-hot'
const NOT_APP_CODE = [
  /\/node_modules\//,
  /^[^/]volt[:/]/,
  /\.(?:vue|svelte)(?:\?|$)/,
  /[?&](?:raw|url)(?:&|$)/,
]
/** A file with no import and no export may be CommonJS, which an appended import would break. */
const MODULE_SYNTAX = /(?:^|[;}/])[ \t]*(?:import\b\s*[^(.\s]|export\b)/m
const IMPORTS_REACT = /\bfrom\s*["'](?:react|[^"'\n]*\breact\/jsx-(?:dev-)?runtime)["']/
const RENDERER = /\/react-(?:dom|dom-client|reconciler)\.development\.js$/

export function reactPlugins(config: Config): Plugin[] {
  if (config.command !== 'dev' || config.production || config.platform.isServer) return []
  const id = { exclude: NOT_APP_CODE }
  return [
    {
      name: 'volt:react-jsx',
      cacheable: true,
      storesResults: false,
      transform: {
        filter: { id, loader: ['jsx', 'tsx'], code: MODULE_SYNTAX },
        handler(code, moduleId) {
          return isReactJsx(this, code, moduleId) ? addRefresh(config, code, moduleId) : undefined
        },
      },
    },
    {
      // Files of hooks, and JSX that another plugin has compiled.
      name: 'volt:react-scripts',
      cacheable: true,
      storesResults: false,
      transform: {
        filter: { id, loader: ['js', 'ts'], code: IMPORTS_REACT },
        handler: (code, moduleId) => addRefresh(config, code, moduleId),
      },
    },
    {
      name: 'volt:react-renderer',
      cacheable: true,
      storesResults: false,
      transform: {
        filter: { id: RENDERER },
        handler: (code) => ({
          code: code.replace(/(["'])use strict\1;/, `$& require('${CLIENT}').noteRenderer();`),
          map: null,
        }),
      },
    },
  ]
}

/** Whether the file's JSX is React's, or that of a library on top of it, such as `@emotion/react`. */
function isReactJsx(context: PluginContext, code: string, id: string): boolean {
  const { jsx } = context.config
  const tsOptions = context.tsOptions(withoutQuery(id))
  const factory = /@jsx\s+([\w$.]+)/.exec(code)?.[1] ?? jsx.pragma ?? tsOptions.jsxFactory
  const source =
    /@jsxImportSource\s+([^\s*]+)/.exec(code)?.[1] ?? jsx.importSource ?? tsOptions.jsxImportSource
  if (IMPORTS_REACT.test(code)) return true
  return source ? REACT_JSX_SOURCE.test(source) : !factory || factory.startsWith('React.')
}

function addRefresh(config: Config, code: string, id: string): CodeResult | undefined {
  if (code.includes('$RefreshReg$')) return undefined
  const name = JSON.stringify(portableId(config.root, id))
  const glue = [
    `;import * as __refresh from '${CLIENT}'; import * as __exports from '${OWN_EXPORTS}';`,
    `function $RefreshReg$(type, name) { __refresh.register(type, ${name} + ' ' + name) }`,
    'function $RefreshSig$() { return __refresh.createSignatureFunctionForTransform() }',
    `__refresh.acceptComponents(import.meta.hot, ${name}, __exports);`,
  ]
  return { code: [code, ...glue].join('\n'), map: null, refresh: true }
}
