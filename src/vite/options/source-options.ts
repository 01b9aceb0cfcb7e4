// How imports resolve, and how stylesheets and assets are read.
import { existsSync } from 'node:fs'
import { absolutePath, toPosix } from '../../base/files/paths.ts'
import { SVELTE_SOURCES } from '../../base/known-packages.ts'
import type { Config, CssConfig } from '../../config/config.ts'
import { PREPROCESSORS } from '../../config/schema.ts'
import type { UserConfig } from '../../config/user-config.ts'
import { aliasList, definedOptions, listOf, mergeConfig, optionAt } from '../merge-config.ts'
import type { Alias, ResolveOptions, ViteConfig } from '../vite-config.ts'
import { MODE_CONDITION } from './defaults.ts'

export function sourceSettings(vite: ViteConfig, user: UserConfig, root: string): UserConfig {
  const { dedupe, preserveSymlinks } = vite.resolve ?? {}
  return {
    dedupe: dedupe?.filter(Boolean),
    preserveSymlinks,
    nodeInterop: optionAt(vite, 'legacy.inconsistentCjsInterop') ? false : undefined,
    css: mergeConfig({ ...user.css }, { ...cssSettings(vite, root) }) as UserConfig['css'],
  }
}

/** In Vite these lists replace the defaults, and an alias is matched as it is written. */
export function refineResolution(config: Config, options: ResolveOptions = {}): Partial<Config> {
  const { alias, conditions, mainFields, extensions } = options
  const mode = config.production ? 'production' : 'development'
  // Volt looks for Svelte's sources by itself, as the plugin that it replaces would have asked.
  const withSvelte = (names: string[]): string[] => [...new Set([SVELTE_SOURCES, ...names])]
  return definedOptions({
    aliases: alias && aliasList(alias).map((one) => locateAlias(one, config.root)),
    conditions: conditions && withSvelte(conditions.map((name) => (name === MODE_CONDITION ? mode : name))),
    mainFields: mainFields && withSvelte([...mainFields, 'main']),
    extensions,
  })
}

/** `./src` and `/src` both mean a folder under the root. */
function locateAlias({ find, replacement }: Alias, root: string): Config['aliases'][number] {
  const target = toPosix(replacement)
  const [folder] = target.split('$')
  const isUnderRoot = /^\.\.?(?:\/|$)/.test(target) || (target[0] === '/' && existsSync(root + folder))
  if (!isUnderRoot || (typeof find !== 'string' && !existsSync(`${root}/${folder}`)))
    return { find, replacement: target }
  return { find, replacement: absolutePath(root, `./${target}`) + (target.endsWith('/') ? '/' : '') }
}

function cssSettings({ css = {}, build = {} }: ViteConfig, root: string): UserConfig['css'] {
  const { modules, preprocessorOptions = {}, postcss } = css
  const { localsConvention, generateScopedName } = modules || {}
  const languages = Object.entries(preprocessorOptions).filter(
    ([name, value]) => PREPROCESSORS.includes(name) && value,
  )
  return definedOptions({
    split: build.cssCodeSplit,
    // A server's scripts are not minified, but its styles have to be those of the client.
    minify: build.cssMinify === undefined ? (build.ssr ? true : undefined) : Boolean(build.cssMinify),
    modules: definedOptions({
      localsConvention: typeof localsConvention === 'string' ? localsConvention : undefined,
      generateScopedName,
    }) as CssConfig['modules'],
    preprocessorOptions: Object.fromEntries(languages),
    postcss: typeof postcss === 'string' ? absolutePath(root, postcss) : postcss || undefined,
  })
}

export function assetPatterns(assetsInclude: unknown): Config['assetsInclude'] {
  return listOf(assetsInclude).filter(
    (pattern) => (typeof pattern === 'string' && pattern) || pattern instanceof RegExp,
  ) as Config['assetsInclude']
}
