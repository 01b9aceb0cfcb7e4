// Volt's settings in Vite's shape, for plugins to read.
import { absolutePath } from '../../base/files/paths.ts'
import type { Config } from '../../config/config.ts'
import type { UserConfig } from '../../config/user-config.ts'
import { definedOptions } from '../merge-config.ts'
import type { ViteConfig } from '../vite-config.ts'

/** Only what the user chose, since plugins fill in what they find unset. */
export function chosenOptions(user: UserConfig, folder: string): ViteConfig {
  const {
    root,
    base,
    mode,
    outdir,
    publicDir,
    assetsDir,
    manifest,
    sourcemap,
    minify,
    inlineLimit,
    server = {},
  } = user
  const place = <Other>(path: string | Other): string | Other =>
    typeof path === 'string' ? absolutePath(folder, path) : path
  return definedOptions({
    root: place(root),
    base,
    mode,
    publicDir: place(publicDir),
    build: definedOptions({
      outDir: place(outdir),
      assetsDir,
      manifest,
      sourcemap,
      minify,
      assetsInlineLimit: inlineLimit,
      ssr: user.platform === 'node' || undefined,
    }),
    server: definedOptions({
      host: server.host,
      origin: server.origin,
      ...(server.port !== undefined && { port: server.port, strictPort: server.strictPort ?? true }),
    }),
  })
}

/** What plugins add to, rather than replace. */
export function extensibleOptions(config: Config): ViteConfig {
  const { root, mode, define, envPrefix, aliases, conditions, extensions, mainFields, dedupe } = config
  const resolve = { alias: aliases, conditions, extensions, mainFields, dedupe }
  return structuredClone({ root, mode, define, envPrefix, resolve })
}

/** What holds where neither the user nor a plugin says otherwise. */
export function effectiveOptions(config: Config): ViteConfig {
  const { entries, assetsDir, sourcemap, minify, manifest, server } = config
  const input = entries.map(({ path }) => path)
  return {
    base: config.command === 'dev' ? server.prefix : (config.base ?? '/'),
    publicDir: config.publicDir ?? false,
    cacheDir: config.cacheDir,
    build: {
      outDir: config.outdir,
      assetsDir,
      sourcemap,
      minify,
      manifest,
      target: [...config.target],
      rolldownOptions: { input },
    },
    server: { host: server.host },
  }
}
