// Volt builds apps for the browser. These projects need more, and half a build would only mislead.
import { fail } from '../../diagnostics/diagnostic.ts'
import { optionAt } from '../merge-config.ts'
import type { ViteConfig, ViteEnv, VitePlugin } from '../vite-config.ts'

interface MetaFramework {
  name: string
  /** The start of its plugins' names. */
  plugin: string
  /** The export that makes its plugin, by module. */
  modules?: Record<string, string>
}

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

const REFUSED_OPTIONS: { option: string; what: string; command: ViteEnv['command'] }[] = [
  { option: 'build.lib', what: 'library mode', command: 'build' },
  { option: 'build.ssr', what: 'server-side rendering (SSR)', command: 'build' },
  { option: 'builder', what: 'builds of several environments, as for SSR', command: 'build' },
  { option: 'server.middlewareMode', what: 'middleware mode, which is for SSR', command: 'serve' },
]

function refuse(what: string, cause: string, file: string | undefined): never {
  return fail('vite-unsupported', `Volt does not support ${what}`, {
    file,
    notes: [`${cause} Volt builds apps that run in the browser; keep using Vite for this.`],
  })
}

export function refuseMetaFrameworks(plugins: VitePlugin[], configFile: string | undefined): void {
  for (const { name, plugin } of META_FRAMEWORKS) {
    const found = plugins.find((one) => one.name?.startsWith(plugin))
    if (found) refuse(`${name}, a meta-framework`, `The config has its plugin "${found.name}".`, configFile)
  }
}

export function refuseOptions(vite: ViteConfig, env: ViteEnv, configFile: string | undefined): void {
  for (const { option, what, command } of REFUSED_OPTIONS) {
    if (command === env.command && optionAt(vite, option))
      refuse(what, `The config sets "${option}".`, configFile)
  }
}
