// What only Vite's users and plugins write, and expect the bundler to know.
import type { Node, StringLiteral, TemplateElement } from 'oxc-parser'
import type { Plugin } from '../src/index.ts'
import { editScript, linkExpression, linkText, type ScriptEditor } from './kit.ts'

const POLYFILL = '\0vite/modulepreload-polyfill'

/** Resolves what only Vite's users and plugins import. */
export function viteImportsPlugin(): Plugin {
  return {
    name: 'vite:imports',
    cacheable: true,
    storesResults: false,
    resolve: {
      filter: { id: /^(?:vite\/modulepreload-polyfill(?:\.js)?$|\/@(?:id|fs)\/)/ },
      handler(specifier, importer, { kind }) {
        if (specifier[0] !== '/') return POLYFILL
        // These are the URLs that Vite gives to virtual modules and to files outside the root.
        const id = specifier.replace(/^\/@id\/|^\/@fs(?:\/(?=[a-z]:))?/i, '').replace('__x00__', '\0')
        return this.resolve(id, importer, { kind })
      },
    },
    // A browser without `modulepreload` fetches a chunk when it is imported, so nothing is missing.
    load: { filter: { id: /^\0vite\/modulepreload-polyfill$/ }, handler: () => 'export {}' },
  }
}

/** How Vite's plugins write the URL of a file that they emitted, perhaps with a query or a fragment after it. */
const ASSET = /__VITE_ASSET__([\w$]+?)__(?:\$_(.*?)__)?/g

/** Turns those placeholders into Volt's: in stylesheets before they are finished, and in scripts after every plugin. */
export function viteAssetPlugins(): Record<'styles' | 'scripts', Plugin> {
  const code = '__VITE_ASSET__'
  return {
    styles: {
      name: 'vite:asset-urls-in-styles',
      cacheable: true,
      transform: {
        filter: { code, loader: ['css'] },
        handler: (css) => ({
          code: css.replace(ASSET, (_, ref, suffix = '') => linkText({ ref, suffix })),
          map: null,
        }),
      },
    },
    scripts: {
      name: 'vite:asset-urls',
      cacheable: true,
      transform: {
        filter: { code, loader: ['js', 'jsx', 'ts', 'tsx'] },
        handler(script, id) {
          return editScript(this, script, id, isText, linkAssets)
        },
      },
    },
  }
}

function isText(node: Node): node is StringLiteral | TemplateElement {
  return node.type === 'TemplateElement' || (node.type === 'Literal' && typeof node.value === 'string')
}

function linkAssets({ code, text }: ScriptEditor, node: StringLiteral | TemplateElement, parent: Node): void {
  const written = code.slice(node.start, node.end)
  // In a template an expression can stand where it is. A string is cut there, and joined again.
  const [before, after] =
    node.type === 'TemplateElement' ? ['${', '}'] : [`${written[0]} + `, ` + ${written[0]}`]
  const linked = written.replace(
    ASSET,
    (_, ref, suffix = '') => before + linkExpression({ ref, suffix: '' }) + after + suffix,
  )
  if (linked === written) return
  const isKey = parent.type === 'Property' && parent.key === node && !parent.computed
  const [open, close] =
    node.type === 'TemplateElement' ? ['', ''] : parent.type === 'JSXAttribute' ? '{}' : isKey ? '[]' : '()'
  text.update(node.start, node.end, open + linked + close)
}
