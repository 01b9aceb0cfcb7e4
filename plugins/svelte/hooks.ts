// What the Svelte plugin's hooks do around the compiler: the user's config, preprocessors and warnings.
// These may do anything, so they always run. The compiler runs only when what they give it has changed.
import type * as Svelte from 'svelte/compiler'
import type { CodeResult, Config, Diagnostic, PluginContext, SourceMap } from '../../src/index.ts'
import { componentOf } from '../components/parts.ts'
import { offload } from '../components/threads.ts'
import {
  cached,
  composeMaps,
  isPlainData,
  originalPlace,
  portableId,
  withoutQuery,
  VoltError,
} from '../kit.ts'
import { answersAlike, noteQuestions, type Question } from './class-names.ts'
import { type Compiled, createSvelteCompiler, type SvelteTask } from './compiler.ts'
import { loadSvelteConfig, type SvelteConfig } from './config-file.ts'
import { diagnose } from './job.ts'
import { mayNeedCompiling, runUserPreprocessors } from './preprocess.ts'

export interface SvelteHooks {
  compileComponent(context: PluginContext, code: string, id: string): Promise<CodeResult | undefined>
  compileModule(context: PluginContext, code: string, id: string): Promise<CodeResult | undefined>
  loadStyle(context: PluginContext, id: string): Promise<CodeResult>
  /** Reads the config again when it is next needed: in any case, or if it depends on `changed`. */
  forgetConfig(changed?: string): Promise<void>
}

/** A file's text as this plugin's `transform` gets it. */
interface Input {
  context: PluginContext
  id: string
  code: string
  /** Back to the user's file. */
  map(): SourceMap | undefined
}

interface Stored {
  compiled: Compiled | null
  questions: Question[]
}

export function createSvelteHooks(config: Config): SvelteHooks {
  const compiler = createSvelteCompiler(config)
  let loadingConfig: Promise<SvelteConfig> | undefined

  async function loadOptions(context: PluginContext): Promise<SvelteConfig> {
    const options = await (loadingConfig ??= loadSvelteConfig(config))
    options.dependencies.forEach(context.addWatchFile)
    return options
  }

  /** `original` is the text before the user's preprocessors, where those changed it. */
  async function compileOnce(
    context: PluginContext,
    task: SvelteTask,
    original: string,
  ): Promise<Compiled | null> {
    const { kind, id, code, maps, settings, hasStylePreprocessor } = task
    const { cssHash, ...others } = settings
    const isPlain = isPlainData(others)
    const key = [
      code,
      JSON.stringify([maps.map(({ mappings }) => mappings), others, !cssHash, hasStylePreprocessor]),
      original,
    ]
    const findChange = ({ questions }: Stored): string | undefined =>
      questions.every((question) => answersAlike(cssHash!, question))
        ? undefined
        : 'cssHash gives another name'
    // Its answers are in no list of files, so the module as a whole is looked at in every build.
    if (cssHash) context.uncacheable()
    // A component's style is a module of its own, which finds this result under the component's id.
    const request = { name: `Svelte ${kind}s`, id, key, findChange }
    const { compiled } = await cached(context, request, async (inner) => {
      const questions: Question[] = []
      const noting = cssHash
        ? { ...task, settings: { ...others, cssHash: noteQuestions(cssHash, questions) } }
        : task
      const runHere = (): Promise<Compiled | null> => compiler.run(inner, noting)
      if (!isPlain) inner.uncacheable()
      // Sass and Less run here in any case.
      const staysHere = !isPlain || cssHash !== undefined || mayNeedCompiling(code)
      return { compiled: await (staysHere ? runHere() : offload(inner, task, runHere)), questions }
    })
    return compiled
  }

  async function compile(
    input: Input,
    options: SvelteConfig,
    kind: SvelteTask['kind'],
  ): Promise<Compiled | null> {
    const { context, id } = input
    try {
      const { code, maps } =
        kind === 'component' && options.preprocess.length > 0
          ? await runUserPreprocessors(await compiler.open(context, id, input.code), options.preprocess)
          : { code: input.code, maps: [] }
      const settings =
        kind === 'component'
          ? await componentSettings(config, options, id, code)
          : moduleSettings(config, options, id)
      const hasStylePreprocessor = options.preprocess.some(({ style }) => style)
      const task: SvelteTask = { framework: 'svelte', kind, id, code, maps, settings, hasStylePreprocessor }
      return await compileOnce(context, task, maps.length > 0 ? input.code : '')
    } catch (error) {
      throw error instanceof VoltError
        ? new VoltError(error.diagnostics.map((each) => inUserFile(input, each)))
        : error
    }
  }

  async function transform(
    context: PluginContext,
    code: string,
    id: string,
    kind: SvelteTask['kind'],
  ): Promise<CodeResult | undefined> {
    const options = await loadOptions(context)
    const input = { context, id, code, map: context.getCombinedSourcemap }
    const compiled = await compile(input, options, kind)
    if (!compiled) return undefined
    reportWarnings(input, options, compiled)
    return { code: compiled.code, map: compiled.map, loader: 'js' }
  }

  return {
    async compileComponent(context, code, id) {
      const { extensions = [] } = await loadOptions(context)
      const path = withoutQuery(id).toLowerCase()
      const isComponent = ['.svelte', ...extensions].some((extension) =>
        path.endsWith(extension.toLowerCase()),
      )
      return isComponent ? transform(context, code, id, 'component') : undefined
    },

    compileModule: (context, code, id) => transform(context, code, id, 'module'),

    async loadStyle(context, partId) {
      const id = componentOf(partId)
      const { code, map: inputMap } = await context.loadInput(id)
      const css = (
        await compile({ context, id, code, map: () => inputMap }, await loadOptions(context), 'component')
      )?.css
      if (!css) return { code: '' }
      const map = { ...css.map, sources: [withoutQuery(id)], sourcesContent: [code] }
      return { code: css.code, map: inputMap ? composeMaps([inputMap, map]) : map }
    },

    async forgetConfig(changed) {
      const dependencies = await loadingConfig?.then(
        (options) => options.dependencies,
        () => undefined,
      )
      if (!changed || !dependencies || dependencies.includes(changed)) loadingConfig = undefined
    },
  }
}

/** The file's name is what the compiler makes class names from. It is the same in any checkout. */
function commonSettings({ root, platform }: Config, id: string): Svelte.CompileOptions {
  return { filename: portableId(root, withoutQuery(id)), generate: platform.isServer ? 'server' : 'client' }
}

function moduleSettings(
  config: Config,
  { compilerOptions = {} }: SvelteConfig,
  id: string,
): Svelte.CompileOptions {
  const { dev = !config.production, experimental } = compilerOptions
  return { ...commonSettings(config, id), dev, ...(experimental && { experimental }) }
}

async function componentSettings(
  config: Config,
  options: SvelteConfig,
  id: string,
  code: string,
): Promise<Svelte.CompileOptions> {
  const { command, production, platform } = config
  // Warnings are filtered afterwards, and `runes` is asked here, so that the settings are plain data.
  const { warningFilter: _, runes, hmr, ...own } = options.compilerOptions ?? {}
  const common = commonSettings(config, id)
  const compileOptions: Svelte.CompileOptions = {
    dev: !production,
    css: options.emitCss === false ? 'injected' : 'external',
    ...own,
    ...(runes !== undefined && {
      runes: typeof runes === 'function' ? runes({ filename: common.filename! }) : runes,
    }),
    hmr: command === 'dev' && !production && !platform.isServer && hmr !== false,
    ...common,
    modernAst: true,
  }
  return {
    ...compileOptions,
    ...(await options.dynamicCompileOptions?.({ filename: withoutQuery(id), code, compileOptions })),
  }
}

function reportWarnings(
  input: Input,
  { onwarn, compilerOptions }: SvelteConfig,
  { warnings }: Compiled,
): void {
  for (const { warning, location } of warnings) {
    if (compilerOptions?.warningFilter && !compilerOptions.warningFilter(warning)) continue
    const report = (told: Svelte.Warning): void =>
      input.context.warn(inUserFile(input, diagnose('warning', told, withoutQuery(input.id), location)))
    if (onwarn) onwarn({ ...warning }, report)
    else report(warning)
  }
}

/** The compiler knows places only in the text that it was given. */
function inUserFile({ id, map }: Input, diagnostic: Diagnostic): Diagnostic {
  const { location } = diagnostic
  if (location?.file !== withoutQuery(id)) return diagnostic
  return { ...diagnostic, file: location.file, location: originalPlace(location, map()) }
}
