// All that Volt knows about other people's packages by name, each with its reason. The frameworks and the Vite
// plugins that it has built in are not special cases: they have their folders in plugins/ and src/vite/modules.
import { isObject, type JsonObject } from './files/json.ts'
import { isInPackage } from './files/paths.ts'

/** These keep the current component in a variable of their own, so a page breaks with two copies of one. */
export const FRAMEWORKS: ReadonlySet<string> = new Set([
  'react',
  'react-dom',
  'vue',
  'svelte',
  'preact',
  'solid-js',
])

/**
 * Whether a package that imports a framework means the app's copy. A linked package does, though it has
 * a copy of its own to be developed with. An installed one does unless it brings the framework with it.
 */
export function meansAppCopy(framework: string, folder: string, importer: JsonObject | undefined): boolean {
  if (!isInPackage(`${folder}/`)) return true
  const { name, dependencies } = importer ?? {}
  const isNested = /\/node_modules\/[^.].*\/node_modules\//.test(folder)
  const bringsIt = isObject(dependencies) && framework in dependencies
  return !bringsIt && !isNested && !FRAMEWORKS.has(String(name)) && !String(name).startsWith('@vue/')
}

/** Packages with components that are not compiled name them under this export condition and package.json field. */
export const SVELTE_SOURCES = 'svelte'

/**
 * Whether a server has to bundle a package. One for Svelte may import components. Svelte's runtime has to be in
 * the mode that they were compiled for, which it learns from esm-env through an export condition.
 */
export function needsSvelteCompiler({ name, svelte, dependencies, peerDependencies }: JsonObject): boolean {
  const dependsOnIt = [dependencies, peerDependencies].some(
    (listed) => isObject(listed) && 'svelte' in listed,
  )
  return name === 'svelte' || name === 'esm-env' || svelte !== undefined || dependsOnIt
}

/** Vue's runtime reads these constants whether or not the app has a single-file component, and expects its bundler to define them. */
export function vueFeatureFlags(features: JsonObject = {}): Record<string, string> {
  return {
    __VUE_OPTIONS_API__: String(features.optionsAPI ?? true),
    __VUE_PROD_DEVTOOLS__: String(features.prodDevtools ?? false),
    __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: String(features.prodHydrationMismatchDetails ?? false),
  }
}

/** Plugins that compile a framework's components themselves. They run after Volt's would, and need the files as they were written. */
const COMPILING_PLUGINS = {
  vue: ['vue', 'unplugin-vue', 'vite:vue2', 'vite-plugin-vue2'],
  svelte: ['svelte'],
}

export function hasOwnCompiler(plugins: readonly { name: string }[], framework: 'vue' | 'svelte'): boolean {
  return plugins.some(({ name }) => COMPILING_PLUGINS[framework].includes(name))
}

/** JSX import sources that make React's elements, and so get Fast Refresh: React, `@emotion/react` and the like, and Theme UI. */
export const REACT_JSX_SOURCE: RegExp = /\breact\b|^theme-ui$/

const REACT_FACTORIES = new Set(['createContext', 'forwardRef', 'lazy', 'memo'])

/**
 * These functions of React only make an object. Component kits call them for each component and set its
 * `displayName`, and React is CommonJS, in which Volt cannot tell that a function has no effects.
 */
export function makesPlainObject(moduleId: string, exportName: string): boolean {
  return REACT_FACTORIES.has(exportName) && moduleId.endsWith('/node_modules/react/index.js')
}

/**
 * Day.js only defines its export, and does not say so. Component kits export it from their barrels, so it
 * would be in every app that uses one of their buttons. Its locales do have effects.
 */
export function isKnownToHaveNoEffects(file: string): boolean {
  return file.endsWith('/node_modules/dayjs/dayjs.min.js')
}

/** These bring a PostCSS of their own. A project may therefore list none, or have an older one that its plugins cannot use. */
export function packagesWithPostcss(isViteProject: boolean): string[] {
  return isViteProject ? ['vite', 'tailwindcss'] : ['tailwindcss']
}

/**
 * The PostCSS plugins whose results are cached, since it is known what they read: see css/preprocessors/postcss-step.ts.
 * Each calls itself by the name that it is imported by.
 */
export const KNOWN_POSTCSS_PLUGINS: string[] = [
  'autoprefixer',
  'postcss-import',
  'postcss-nested',
  'postcss-nesting',
  'tailwindcss',
  'tailwindcss/nesting',
]

/** The ways from Autoprefixer to its tables, which are updated apart from it. */
export const AUTOPREFIXER_TABLES: string[][] = [
  ['autoprefixer', 'caniuse-lite'],
  ['autoprefixer', 'browserslist', 'caniuse-lite'],
]

/**
 * Moment ships every file twice, and its locales and plugins add themselves to the copy that they ask for.
 * With both in a bundle, dates would silently stay in English, so its CommonJS copy stands for both.
 */
const MOMENT_TWIN = /(\/node_modules\/moment\/)dist\/(moment\.js|locale\/[\w-]+\.js)$/

/** The file that stands for `file` where a package ships the same module twice. */
export function twinOf(file: string): string | undefined {
  return MOMENT_TWIN.test(file) ? file.replace(MOMENT_TWIN, '$1$2') : undefined
}

/**
 * Leaflet reads the URL of `marker-icon.png` from its own stylesheet, and looks for the other images of a marker
 * beside it by name (Leaflet/Leaflet#4968). So these keep their names, in a folder that has the hash.
 */
export const ASSET_FAMILIES: { name: string; selector: string; files: string[] }[] = [
  {
    name: 'leaflet',
    selector: '.leaflet-default-icon-path',
    files: ['marker-icon.png', 'marker-icon-2x.png', 'marker-shadow.png'],
  },
]

/** UnoCSS has its stylesheet only once it has seen every module, and hands it to Vite's own plugin from `renderChunk`. */
export function makesLateStyles(pluginName: string): boolean {
  return pluginName.startsWith('unocss:global:')
}

/** Blade copies a manifest's `integrity` into tags that have no `crossorigin`, which browsers refuse from a CDN. */
export function isReadByBlade(plugins: readonly { name: string }[]): boolean {
  return plugins.some(({ name }) => name === 'laravel')
}

/** Laravel's Vite plugin sets `server.origin` to a placeholder that it means to replace later. Volt's URLs need no origin. */
export function isPlaceholderOrigin(origin: string): boolean {
  return /__\w+__/.test(origin)
}

interface MetaFramework {
  name: string
  /** The start of its plugins' names. */
  plugin: string
  /** The export that makes its plugin, by module. */
  modules?: Record<string, string>
}

/** These need a server and the internals of Vite, so they are refused by name. */
export const META_FRAMEWORKS: MetaFramework[] = [
  { name: 'SvelteKit', plugin: 'vite-plugin-sveltekit', modules: { '@sveltejs/kit/vite': 'sveltekit' } },
  {
    name: "React Router's framework mode",
    plugin: 'react-router:',
    modules: { '@react-router/dev/vite': 'reactRouter' },
  },
  { name: 'Remix', plugin: 'remix-virtual-modules', modules: { '@remix-run/dev': 'vitePlugin' } },
  {
    name: 'TanStack Start',
    plugin: 'tanstack-start',
    modules: {
      '@tanstack/react-start/plugin/vite': 'tanstackStart',
      '@tanstack/solid-start/plugin/vite': 'tanstackStart',
    },
  },
  { name: 'SolidStart', plugin: 'solid-start', modules: { '@solidjs/start/config': 'solidStart' } },
  {
    name: 'Qwik City',
    plugin: 'vite-plugin-qwik-city',
    modules: { '@builder.io/qwik-city/vite': 'qwikCity' },
  },
  { name: 'Vike', plugin: 'vike:', modules: { 'vike/plugin': 'default' } },
  { name: 'Analog', plugin: 'analogjs-', modules: { '@analogjs/platform': 'default' } },
  { name: 'React Server Components', plugin: 'rsc:', modules: { '@vitejs/plugin-rsc': 'default' } },
  { name: 'Nitro', plugin: 'nitro:', modules: { 'nitro/vite': 'nitro' } },
  { name: 'Astro', plugin: 'astro:' },
  { name: 'Nuxt', plugin: 'nuxt:' },
]
