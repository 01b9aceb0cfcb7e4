import { existsSync } from 'node:fs'
import type { PreprocessorGroup } from 'svelte/compiler'
import type { Config } from '../../src/index.ts'
import { fail, importUserFile, isObject } from '../kit.ts'
import { configFileCandidates, type Options } from './options.ts'

export interface SvelteConfig extends Options {
  preprocess: PreprocessorGroup[]
  /** The files that it came from, or would have come from. */
  dependencies: string[]
}

/** Most configs ask for this preprocessor, whose work Volt does in any case. */
const provided = { '@sveltejs/vite-plugin-svelte': { vitePreprocess: (): PreprocessorGroup => ({}) } }

/** Reads svelte.config.js. Options from the Vite plugin win over it. */
export async function loadSvelteConfig(config: Config): Promise<SvelteConfig> {
  const inline = config.svelte as Options
  const candidates = configFileCandidates(config)
  const file = inline.configFile ? candidates[0] : candidates.find((candidate) => existsSync(candidate))
  const loaded = file ? await importUserFile(file, { provided, resolveDirs: config.resolveDirs }) : undefined
  const exported = loaded ? await loaded.exports.default : {}
  if (!isObject(exported))
    fail('bad-config', 'The Svelte config must export an object as its default', { file })

  const fromFile: Options = exported
  const merged = { ...fromFile, ...fromFile.vitePlugin, ...inline }
  return {
    ...merged,
    compilerOptions: { ...fromFile.compilerOptions, ...inline.compilerOptions },
    preprocess: [merged.preprocess ?? []]
      .flat()
      .filter((group) => group && (group.markup || group.script || group.style)),
    dependencies: [...candidates, ...(loaded?.dependencies ?? [])],
  }
}
