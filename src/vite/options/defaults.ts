import type { BuildOptions, ViteConfig } from '../vite-config.ts'

/** Vite's placeholder for whichever of the two holds. */
export const MODE_CONDITION = 'development|production'
export const CLIENT_CONDITIONS = ['module', 'browser', MODE_CONDITION]
export const CLIENT_MAIN_FIELDS = ['browser', 'module', 'jsnext:main', 'jsnext']
export const SERVER_CONDITIONS = ['module', 'node', MODE_CONDITION]
export const SERVER_MAIN_FIELDS = CLIENT_MAIN_FIELDS.filter((field) => field !== 'browser')
export const LOOPBACK_ORIGINS = /^https?:\/\/(?:localhost|[^:/]+\.localhost|127\.0\.0\.1|\[::1\])(?::\d+)?$/

export const NAMED_TARGETS: Record<string, string[]> = {
  'baseline-widely-available': ['chrome111', 'edge111', 'firefox114', 'safari16.4', 'ios16.4'],
  modules: ['es2020', 'chrome87', 'edge88', 'firefox78', 'safari14'],
}

/** Fresh objects each time, because plugins change the config that they are given. */
export function viteDefaults({ lib, ssr }: BuildOptions = {}): ViteConfig {
  return {
    base: '/',
    publicDir: 'public',
    cacheDir: 'node_modules/.vite',
    envPrefix: 'VITE_',
    appType: 'spa',
    define: {},
    resolve: {
      alias: [],
      conditions: [...CLIENT_CONDITIONS],
      mainFields: [...CLIENT_MAIN_FIELDS],
      dedupe: [],
      extensions: ['.mjs', '.js', '.mts', '.ts', '.jsx', '.tsx', '.json'],
      preserveSymlinks: false,
    },
    css: {},
    json: {},
    esbuild: {},
    oxc: {},
    build: {
      outDir: 'dist',
      assetsDir: 'assets',
      assetsInlineLimit: 4096,
      target: [...NAMED_TARGETS['baseline-widely-available']],
      sourcemap: false,
      minify: !ssr,
      cssCodeSplit: !lib,
      manifest: false,
      emptyOutDir: null,
      copyPublicDir: true,
      modulePreload: { polyfill: true },
      write: true,
      watch: null,
      lib: false,
      ssr: false,
      ssrManifest: false,
      rolldownOptions: {},
    },
    server: {
      port: 5173,
      strictPort: false,
      headers: {},
      allowedHosts: [],
      fs: { strict: true, allow: [], deny: [] },
    },
    preview: { port: 4173 },
    optimizeDeps: { include: [], exclude: [] },
    ssr: {},
    worker: {},
    experimental: {},
  }
}

/** Some options meant something else in the Vite that a project was written for. This spells them as the latest does. */
export function inLatestTerms(vite: ViteConfig, major = Infinity): ViteConfig {
  if (major >= 6) return vite
  const { browserField, ...resolve } = vite.resolve ?? {}
  const build = vite.build ?? {}
  // These came on top of the usual conditions.
  resolve.conditions &&= [...new Set([...resolve.conditions, ...CLIENT_CONDITIONS])]
  if (major >= 5) return { ...vite, resolve }
  // The `browser` field had a switch of its own.
  const fields = resolve.mainFields?.filter((field) => field !== 'browser')
  resolve.mainFields &&= browserField === false ? fields : ['browser', ...fields!]
  return {
    ...vite,
    resolve,
    build: { ...build, manifest: build.manifest === true ? 'manifest.json' : build.manifest },
  }
}
