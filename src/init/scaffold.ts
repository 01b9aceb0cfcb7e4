import { existsSync } from 'node:fs'
import { basename, join, posix } from 'node:path'
import { shippedFiles } from '../base/shipped.ts'
import { type Layout, LAYOUTS, readIfPresent } from './backends.ts'
import type { Template } from './choices.ts'
import type { Answers } from './questions.ts'

export interface Packages {
  dependencies?: Record<string, string>
  devDependencies?: Record<string, string>
}

/** A new frontend, not yet written. */
export interface Scaffold {
  /** By path from the project folder. */
  files: Record<string, string>
  packages: Packages
  /** What to paste into the backend's own files. */
  steps?: string
}

const PACKAGES: Record<Template, Packages> = {
  vanilla: {},
  vue: { dependencies: { vue: '^3.5.0' } },
  react: {
    dependencies: { react: '^19.0.0', 'react-dom': '^19.0.0' },
    devDependencies: { '@types/react': '^19.0.0', '@types/react-dom': '^19.0.0' },
  },
  svelte: { dependencies: { svelte: '^5.0.0' } },
}

const PLAIN_CLASSES = { CARD: 'welcome', TITLE: 'welcome-title', BUTTON: 'welcome-button' }
const TAILWIND_CLASSES = {
  CARD: 'mx-auto my-16 grid max-w-md justify-items-center gap-4 p-8',
  TITLE: 'text-3xl font-bold',
  BUTTON: 'rounded-lg bg-amber-300 px-4 py-2',
}

export async function planScaffold(dir: string, { template, backend, tailwind }: Answers): Promise<Scaffold> {
  const shipped = await shippedFiles('templates')
  const layout = LAYOUTS[backend]
  const main = `${layout.source}/${template === 'react' ? 'main.tsx' : 'main.ts'}`
  const entries = [...layout.ownEntries.filter((entry) => existsSync(join(dir, entry))), main]
  // A second copy of Tailwind would reset what the backend's stylesheet has set.
  const hasTailwind = entries.some((entry) => /@import\s+["']tailwindcss/.test(readIfPresent(dir, entry)))
  const addsTailwind = tailwind && !hasTailwind

  const values: Record<string, string> = {
    ...(addsTailwind ? TAILWIND_CLASSES : PLAIN_CLASSES),
    SOURCE: layout.source,
    MAIN: main,
    MAIN_KEY: posix.relative(layout.root, main),
    ENTRIES: `[${entries.map((entry) => `'${entry}'`).join(', ')}]`,
    TAILWIND_SOURCES: layout.views.map((view) => `@source '${pathFromSource(layout, view)}';`).join('\n'),
    GO_MODULE: /^module\s+"?([^\s"]+)/m.exec(readIfPresent(dir, 'go.mod'))?.[1] ?? 'example.com/app',
    ...(backend === 'phoenix' && phoenixValues(dir, entries)),
  }
  const fill = (text: string): string =>
    `${text.replace(/__([A-Z_]+)__/g, (whole, name: string) => values[name] ?? whole).trimEnd()}\n`
  const filesIn = (folder: string, into = '.'): Record<string, string> =>
    Object.fromEntries(
      Object.entries(shipped)
        .filter(([path]) => path.startsWith(`${folder}/`))
        .map(([path, text]) => [posix.join(into, path.slice(folder.length + 1)), fill(text)]),
    )

  const { STEPS: steps, ...backendFiles } = filesIn(`backends/${backend}`)
  const files = {
    ...backendFiles,
    ...filesIn(template, layout.source),
    [`${layout.source}/style.css`]: fill(shipped[addsTailwind ? 'styles/tailwind.css' : 'styles/plain.css']),
    [`${layout.source}/volt-env.d.ts`]: shipped['client.d.ts'],
    'package.json': jsonFile(packageJson(dir, PACKAGES[template])),
    'tsconfig.json': jsonFile(tsconfig(layout, template)),
    '.oxfmtrc.json': jsonFile({ semi: false, singleQuote: true, printWidth: 110 }),
    '.gitignore': ['node_modules', ...layout.outputs]
      .map((path) => `${path.replace(/^!?/, '$&/')}\n`)
      .join(''),
  }
  return { files, packages: PACKAGES[template], steps }
}

function pathFromSource({ source }: Layout, path: string): string {
  return '../'.repeat(source.split('/').length) + path
}

function packageJson(dir: string, packages: Packages): object {
  const name =
    basename(dir)
      .toLowerCase()
      .match(/[a-z\d]+/g)
      ?.join('-') ?? 'app'
  return { name, private: true, type: 'module', ...packages }
}

function tsconfig({ source }: Layout, template: Template): object {
  const compilerOptions = {
    target: 'es2022',
    module: 'preserve',
    moduleResolution: 'bundler',
    jsx: template === 'react' ? 'react-jsx' : undefined,
    strict: true,
    verbatimModuleSyntax: true,
    skipLibCheck: true,
    noEmit: true,
  }
  return { compilerOptions, include: [source] }
}

function jsonFile(value: object): string {
  // As the formatter has it, a short list stays on one line.
  return `${JSON.stringify(value, null, 2).replace(/\[\s+(".*")\s+\]/g, '[$1]')}\n`
}

const DEV_SERVER = 'http://localhost:5173'

/** Phoenix digests assets itself and reads no manifest, so its config names each output and its tags do too. */
function phoenixValues(dir: string, entries: string[]): Record<string, string> {
  const devTags: string[] = []
  const buildTags: string[] = []
  const namedEntries: string[] = []
  for (const entry of entries) {
    const key = posix.relative(LAYOUTS.phoenix.root, entry)
    const name = key.replace(/\.\w+$/, '')
    const isStylesheet = key.endsWith('.css')
    namedEntries.push(`'${name}': '${entry}'`)
    devTags.push(`<link rel="stylesheet" href="${DEV_SERVER}/${isStylesheet ? '' : '@volt/css/'}${key}" />`)
    buildTags.push(`<link phx-track-static rel="stylesheet" href={~p"/assets/${name}.css"} />`)
    if (!isStylesheet) {
      devTags.push(`<script type="module" src="${DEV_SERVER}/${key}"></script>`)
      buildTags.push(`<script phx-track-static type="module" src={~p"/assets/${name}.js"}></script>`)
    }
  }
  const indented = (tags: string[]): string => tags.map((tag) => `    ${tag}`).join('\n')
  return {
    OTP_APP: /\bapp:\s*:(\w+)/.exec(readIfPresent(dir, 'mix.exs'))?.[1] ?? 'my_app',
    ENTRIES: `{ ${namedEntries.join(', ')} }`,
    DEV_TAGS: indented(devTags),
    BUILD_TAGS: indented(buildTags),
  }
}
