// Vite's `ssr` environment: the options for the code that runs on a server.
import { encodePath, portableId } from '../../base/files/paths.ts'
import type { Config } from '../../config/config.ts'
import type { UserConfig } from '../../config/user-config.ts'
import type { Plugin } from '../../pipeline/plugin.ts'
import { listOf, mergeConfig } from '../merge-config.ts'
import type { ResolvedConfig, ViteConfig } from '../vite-config.ts'
import { SERVER_CONDITIONS, SERVER_MAIN_FIELDS } from './defaults.ts'

/** `own` is what is said for that environment alone. The top level's conditions and main fields are the client's. */
export function serverOptionsFor(config: ResolvedConfig, own: ViteConfig): ResolvedConfig {
  const {
    build,
    resolve,
    ssr = {},
    ...others
  } = config.build.ssr ? config : (mergeConfig(config, own) as ResolvedConfig)
  const joined = <Item>(...lists: (true | Item | Item[] | undefined)[]): true | Item[] =>
    lists.includes(true) || (lists.flatMap((list) => listOf(list)) as Item[])
  return {
    ...others,
    ssr,
    consumer: 'server',
    build: { ...build, ssr: build?.ssr || true },
    resolve: {
      ...resolve,
      conditions: own.resolve?.conditions ?? ssr.resolve?.conditions ?? SERVER_CONDITIONS,
      mainFields: own.resolve?.mainFields ?? ssr.resolve?.mainFields ?? SERVER_MAIN_FIELDS,
      external: joined(ssr.external, resolve?.external),
      noExternal: joined(ssr.noExternal, resolve?.noExternal),
    },
  } as ResolvedConfig
}

export function serverSideSettings({ build, resolve }: ViteConfig): UserConfig {
  const noExternal = resolve?.noExternal
  return build?.ssr
    ? { platform: 'node', bundleDependencies: noExternal === true || listOf(noExternal || []) }
    : {}
}

export function refineServerSide({ build, resolve }: ViteConfig): Partial<Config> {
  if (!build?.ssr) return {}
  return {
    keptDependencies: resolve?.external ?? [],
    writesPageFiles: Boolean(build.ssrEmitAssets ?? build.emitAssets),
  }
}

/** Says for each module which files a page that has used it should preload. An entry's own are in the page already. */
export function ssrManifestPlugins({ build: { ssrManifest } = {} }: ViteConfig): Plugin[] {
  const plugin: Plugin = {
    name: 'vite:ssr-manifest',
    isBridge: true,
    generateBundle(_options, bundle) {
      const { root, base = '/' } = this.config
      const chunks = Object.values(bundle).filter((output) => output.type === 'chunk')
      const atFirst = new Set(
        chunks.flatMap(({ isEntry, fileName, imports }) => (isEntry ? [fileName, ...imports] : [])),
      )
      const records = chunks.flatMap(({ fileName, moduleIds, imports, viteMetadata }) => {
        const own = atFirst.has(fileName)
          ? []
          : [fileName, ...imports.filter((path) => !atFirst.has(path)), ...viteMetadata.importedCss]
        const urls = [...own, ...viteMetadata.importedAssets].map((path) => base + encodePath(path))
        return moduleIds.map((id) => [portableId(root, id), urls] as const)
      })
      const source = JSON.stringify(Object.fromEntries(records.sort(([a], [b]) => (a < b ? -1 : 1))), null, 2)
      this.emitFile({
        type: 'asset',
        fileName: typeof ssrManifest === 'string' ? ssrManifest : '.vite/ssr-manifest.json',
        source,
      })
    },
  }
  return ssrManifest ? [plugin] : []
}

/** In dev, the inputs and outputs of the config are those of the page. */
export function withoutOutput<Given extends ViteConfig>(vite: Given): Given {
  return { ...vite, input: undefined, build: { ...vite.build, rolldownOptions: {} } }
}
