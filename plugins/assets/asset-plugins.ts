import type { CodeResult, Config, ImportKind, Plugin, PluginContext } from '../../src/index.ts'
import {
  ASSET_EXTENSIONS,
  assetFile,
  dataUrl,
  escapeRegExp,
  findPublicFile,
  generatedModule,
  isExistingFile,
  isStylesheet,
  linkExpression,
  queryOf,
  readText,
  runtimeImport,
  splitUrl,
  urlExpression,
  withoutQuery,
} from '../kit.ts'

/** In an id, `#` is part of a file's name, so the fragment of `icons.svg#home` travels in the query. */
const FRAGMENT = 'volt-fragment'

/** `?raw`, `?url`, `?inline`, `?no-inline` and `?init`, which hold whatever the file's type is. */
export function assetQueryPlugin(): Plugin {
  return {
    name: 'volt:asset-queries',
    cacheable: true,
    storesResults: false,
    load: {
      filter: { id: /[?&](?:raw|url|init)(?:&|$)|\?(?:no-)?inline(?:$|&volt-fragment)/ },
      handler(id) {
        if (!isExistingFile(id)) return undefined
        const query = queryOf(id)
        if (query.has('raw')) return defaultExport(JSON.stringify(readText(withoutQuery(id))))
        if (isStylesheet(id)) return undefined
        if (!query.has('init')) return defaultExport(urlOf(this, id, query.has('url') ? false : undefined))
        const url = wasmUrlOf(this, withoutQuery(id))
        return generatedModule(
          `${runtimeImport('initWasm')};\nexport default (imports) => initWasm(${url}, imports);`,
        )
      },
    },
  }
}

/** Files that are assets by their extension, and the `text`, `file` and `dataurl` loaders. */
export function assetPlugins(config: Config): Plugin[] {
  const extensions = [
    ...ASSET_EXTENSIONS.filter((extension) => !config.loaders[extension]),
    ...Object.keys(config.loaders).filter((extension) =>
      /^(?:file|dataurl)$/.test(config.loaders[extension]),
    ),
  ]
  const anyExtension = `(?:${extensions.map(escapeRegExp).join('|')})`

  const assets: Plugin = {
    name: 'volt:assets',
    cacheable: true,
    storesResults: false,
    resolve: {
      filter: { id: new RegExp(`${anyExtension}(?:\\?[^#]*)?#[^/]*$`, 'i') },
      async handler(specifier, importer, { kind }) {
        if (!isScriptImport(kind)) return undefined
        const at = specifier.lastIndexOf('#')
        const id = (await this.resolve(specifier.slice(0, at), importer, { kind }))?.id
        if (!id || !isExistingFile(id)) return undefined
        return `${id}${id.includes('?') ? '&' : '?'}${FRAGMENT}=${encodeURIComponent(specifier.slice(at))}`
      },
    },
    load: {
      filter: { id: [new RegExp(`${anyExtension}(?:\\?|$)`, 'i'), ...config.assetsInclude] },
      handler(id) {
        // The query of `App.vue?type=custom&lang.txt` only looks like an extension.
        if (!isExistingFile(id) || /[?&]lang\.\w+$/.test(id)) return undefined
        return defaultExport(urlOf(this, id))
      },
    },
  }

  const loaders: Plugin[] = Object.entries(LOADERS).map(([loader, handler]) => ({
    name: `volt:${loader}`,
    cacheable: true,
    storesResults: false,
    transform: { filter: { loader: [loader as keyof typeof LOADERS] }, handler },
  }))
  return [assets, ...(config.publicDir ? [publicFilePlugin(config)] : []), ...loaders]
}

/** `import logo from '/logo.svg'`, for a file of `publicDir`. */
function publicFilePlugin({ projectDir }: Config): Plugin {
  return {
    name: 'volt:public-files',
    cacheable: true,
    resolve: {
      // An alias has become a path in the project by now, and there may be thousands of those.
      filter: { id: new RegExp(`^(?!${escapeRegExp(projectDir)}/)/[^/]`) },
      handler(specifier, _importer, { kind }) {
        const { path, query } = splitUrl(specifier)
        const file = isScriptImport(kind) ? findPublicFile(this, path) : undefined
        return file && file + query
      },
    },
  }
}

function isScriptImport(kind: ImportKind): boolean {
  return kind === 'import' || kind === 'dynamic' || kind === 'require'
}

/** For text that a plugin or the pipeline has already loaded. */
const LOADERS = {
  text: (text: string) => defaultExport(JSON.stringify(text)),
  dataurl: (text: string, id: string) => defaultExport(JSON.stringify(dataUrl(id, Buffer.from(text)))),
  file(this: PluginContext, source: string, id: string): CodeResult {
    const name = withoutQuery(id).replace(/.*[/:\0]/, '')
    return defaultExport(linkExpression({ ref: this.emitFile({ type: 'asset', name, source }), suffix: '' }))
  },
}

/** An expression for the URL of the asset that an id names. */
export function urlOf(context: PluginContext, id: string, inline?: boolean): string {
  const file = withoutQuery(id)
  const suffix = id
    .slice(file.length)
    .replace(new RegExp(`[?&]${FRAGMENT}=.*`), () => queryOf(id).get(FRAGMENT)!)
  const link = assetFile(context, file, { suffix, inline })
  return 'url' in link ? urlExpression(link.url) : linkExpression(link)
}

/** A server can fetch neither its own files nor a path without a host, so there the bytes go into the script. */
export function wasmUrlOf(context: PluginContext, file: string): string {
  return urlOf(context, file, context.config.platform.isServer || undefined)
}

/** `require` gives the value itself, as it does in other bundlers. */
function defaultExport(expression: string): CodeResult {
  return generatedModule(
    `const value = ${expression};\nexport { value as default, value as "module.exports" };`,
  )
}
