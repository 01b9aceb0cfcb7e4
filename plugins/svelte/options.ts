import type { CompileOptions, PreprocessorGroup, Warning } from 'svelte/compiler'
import type { Config } from '../../src/index.ts'
import { absolutePath } from '../kit.ts'

type Patterns = string | RegExp | (string | RegExp)[]

/** What svelte.config.js exports, and what @sveltejs/vite-plugin-svelte takes. */
export interface Options {
  configFile?: string | false
  include?: Patterns
  exclude?: Patterns
  extensions?: string[]
  preprocess?: PreprocessorGroup | PreprocessorGroup[]
  compilerOptions?: CompileOptions
  emitCss?: boolean
  onwarn?(warning: Warning, report: (warning: Warning) => void): void
  dynamicCompileOptions?(file: {
    filename: string
    code: string
    compileOptions: CompileOptions
  }): Promise<CompileOptions | void> | CompileOptions | void
  /** Where svelte.config.js keeps those of the above that only a bundler reads. */
  vitePlugin?: Options
}

export function configFileCandidates({ svelte, root, projectDir }: Config): string[] {
  const { configFile } = svelte as Options
  if (configFile === false) return []
  if (configFile) return [absolutePath(root, configFile)]
  return [...new Set([root, projectDir])].flatMap((folder) =>
    ['js', 'mjs', 'ts', 'mts', 'cjs'].map((extension) => `${folder}/svelte.config.${extension}`),
  )
}
