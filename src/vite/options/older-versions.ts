// Options that meant something else in the Vite that a project was written for.
import type { ViteConfig } from '../vite-config.ts'
import { CLIENT_CONDITIONS } from './defaults.ts'

/** The same options as the latest Vite spells them. */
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
