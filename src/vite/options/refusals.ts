// These projects need more of Vite than Volt has, and half a build would only mislead.
import { fail } from '../../base/diagnostics/diagnostic.ts'
import { META_FRAMEWORKS } from '../../base/known-packages.ts'
import type { ViteConfig, ViteEnv, VitePlugin } from '../vite-config.ts'

function refuse(what: string, cause: string, file: string | undefined): never {
  return fail('vite-unsupported', `Volt does not support ${what}`, {
    file,
    notes: [`${cause} Keep using Vite for this.`],
  })
}

export function refuseMetaFrameworks(plugins: VitePlugin[], configFile: string | undefined): void {
  for (const { name, plugin } of META_FRAMEWORKS) {
    const found = plugins.find((one) => one.name?.startsWith(plugin))
    if (found) refuse(`${name}, a meta-framework`, `The config has its plugin "${found.name}".`, configFile)
  }
}

export function refuseOptions(vite: ViteConfig, env: ViteEnv, configFile: string | undefined): void {
  if (env.command !== 'build' || !vite.builder) return
  fail('vite-unsupported', 'Volt does not support builds of several environments at once', {
    file: configFile,
    notes: [
      'The config sets "builder", or the command has --app. Run `volt build`, and then `volt build --ssr`.',
    ],
  })
}
