// Volt builds apps for the browser. These projects need more, and half a build would only mislead.
import { fail } from '../../base/diagnostics/diagnostic.ts'
import { META_FRAMEWORKS } from '../../base/known-packages.ts'
import { optionAt } from '../merge-config.ts'
import type { ViteConfig, ViteEnv, VitePlugin } from '../vite-config.ts'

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
