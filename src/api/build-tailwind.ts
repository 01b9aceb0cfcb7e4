import { absolutePath } from '../base/files/paths.ts'
import { resolveConfig } from '../config/resolve-config.ts'
import type { TailwindSource, UserConfig } from '../config/user-config.ts'
import { createExpander } from '../css/expand.ts'
import { toStyle } from '../css/finish.ts'
import { isStylesheet } from '../css/language.ts'
import { renderStyles } from '../css/render-styles.ts'
import { createPipeline } from '../pipeline/create-pipeline.ts'
import type { Plugin } from '../pipeline/plugin.ts'
import { projectOptions } from './inline-config.ts'

/** Other keys of a config, such as `target`, `aliases` and `resolveDirs`, hold too. */
export interface BuildTailwindOptions extends Omit<UserConfig, 'entry' | 'css' | 'tailwind' | 'plugins'> {
  /** The path of a stylesheet, or its text. Default: `@import "tailwindcss";` */
  css?: string
  /** Where the classes are. Default: all of `cwd`, but for what Git ignores. */
  sources?: (string | TailwindSource)[]
  /** What relative paths start from. Default: the working directory. */
  cwd?: string
}

/** Compiles one Tailwind stylesheet and gives its text. Nothing is written, so its URLs stay relative to it. */
export async function buildTailwind(options: BuildTailwindOptions = {}): Promise<string> {
  const { css = '@import "tailwindcss";', sources, minify = false, ...rest } = options
  const { cwd, inline } = projectOptions('build', rest)
  const config = await resolveConfig(
    { ...inline, css: { postcss: {} }, tailwind: { sources }, minify, sourcemap: false },
    { command: 'build', projectDir: cwd },
  )
  const isPath = isStylesheet(css) && !/^\s*@import\s|[;{\n]/.test(css)
  const expand = createExpander(config, { detectsSources: sources === undefined })
  const plugin: Plugin = {
    name: 'volt:tailwind',
    load: () => (isPath ? undefined : css.replace(/^\ufeff/, '')),
    async transform(code, id) {
      const job = { context: this, id }
      return { code: '', style: await toStyle(job, await expand(job, { id, code }), { linksUrls: false }) }
    },
  }
  const pipeline = createPipeline(config, { early: [plugin], middle: [], late: [] })
  const { style } = await pipeline.load(absolutePath(config.projectDir, isPath ? css : 'input.css'))
  return (await renderStyles([style!], { config, minify, sourcemap: false, fileUrl: String })).code
}
