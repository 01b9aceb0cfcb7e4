// A project that uses every kind of input, and the edits that can be made to it.
import { statSync, symlinkSync, utimesSync } from 'node:fs'
import { createProject } from '../support/project.js'

const config = (label) => `
import { readFileSync } from 'node:fs'
import { define } from './settings.ts'
import { stamp } from './stamp-plugin.ts'

const sneaky = {
  name: 'sneaky',
  enforce: 'pre',
  transform: (code) => code.includes('SECRET') ? code.replace('SECRET', readFileSync(__dirname + '/secret.txt', 'utf8')) : null,
}

export default {
  entry: ['src/main.ts', 'src/site.css'],
  publicDir: 'public',
  external: ['vue', /^svelte/],
  banner: '/* ${label} */',
  define,
  plugins: [stamp(process.env.STAMP_TEXT), process.env.WITH_SNEAKY && sneaky],
}`

const stampPlugin = (label) => `
export const stamp = (text) => ({
  name: 'stamp',
  cacheable: true,
  transform: {
    filter: { id: /stamped\\.js$/ },
    handler: (code) => code.replace('STAMP', '${label} ' + text),
  },
})`

const tsconfig = (target) => JSON.stringify({ compilerOptions: { paths: { '~/*': [`./src/${target}/*`] } } })
const libraryPackage = (main) => JSON.stringify({ name: 'library', type: 'module', main })
const component = (label) =>
  `<template><p class="c" title="SECRET">${label}</p></template><style scoped>.c { content: "${label}" }</style>`
const svelteComponent = (label) =>
  `<p>${label} SECRET</p><style lang="scss">@use "colors"; p { color: colors.$text }</style>`
const tailwindPlugin = (label) =>
  `export default ({ addUtilities }) => addUtilities({ '.own': { content: '"${label}"' } })`

export function createFullProject() {
  const project = createProject({
    '.gitignore': 'dist\nclean\n',
    'package.json': '{ "type": "module" }',
    'volt.config.ts': config('start'),
    'settings.ts': `export const define = { SETTING: '"start"' }`,
    'stamp-plugin.ts': stampPlugin('start'),
    'secret.txt': 'start',
    '.env': 'VOLT_FILE=start',
    'tsconfig.json': tsconfig('left'),
    'public/robots.txt': 'start',
    'templates/page.heex': '<p class="p-1 own">',
    'tailwind-plugin.js': tailwindPlugin('start'),
    'src/site.css':
      '@import "tailwindcss/utilities" source(none);\n@theme { --spacing: 1px; }\n@source "../templates";\n@plugin "../tailwind-plugin.js";',
    'src/main.ts': `
      import library from 'library'
      import side from '~/side.js'
      import Card from './Card.vue'
      import Note from './Note.svelte'
      import data from './data.json'
      import logo from './logo.svg?url'
      import './look.scss'
      import shadowed from './shadowed'
      import linked from './linked/value.js'
      import './sneaky.js'
      import './stamped.js'
      import { word } from './word.js'
      const pages = import.meta.glob('./pages/*.js')
      console.log(library, side, Card, Note, data, logo, shadowed, linked, word, pages, SETTING, import.meta.env)`,
    'src/Card.vue': component('start'),
    'src/Note.svelte': svelteComponent('start'),
    'src/data.json': '["start"]',
    'src/logo.svg': '<svg>start</svg>',
    'src/look.scss': '@use "colors";\nbody { color: colors.$text }',
    'src/_colors.scss': '$text: #100000;',
    'src/left/side.js': 'export default "left"',
    'src/right/side.js': 'export default "right"',
    'src/first/value.js': 'export default "first"',
    'src/second/value.js': 'export default "second"',
    'src/shadowed/index.js': 'export default "folder"',
    'src/pages/home.js': 'export default "home"',
    'src/sneaky.js': 'console.log("SECRET")',
    'src/stamped.js': 'console.log("STAMP")',
    'src/word.js': 'export const word = "w0000"',
    'node_modules/library/package.json': libraryPackage('one.js'),
    'node_modules/library/one.js': 'export default "one"',
    'node_modules/library/two.js': 'export default "two"',
  })
  symlinkSync('first', project.path('src/linked'))
  return project
}

/** Switches between two states, so that an edit always changes something. */
const flip = (state, name) => (state[name] = !state[name])

/** Each is given the project, a number that no edit before had, and state that holds `env`. */
export const EDITS = {
  'content at the same size and mtime'(project, number) {
    const { atime, mtime } = statSync(project.path('src/word.js'))
    project.write({ 'src/word.js': `export const word = "w${String(number).padStart(4, '0')}"` })
    utimesSync(project.path('src/word.js'), atime, mtime)
  },
  'a file that wins resolution'(project, number, state) {
    if (flip(state, 'shadows')) project.write({ 'src/shadowed.ts': `export default "file ${number}"` })
    else project.remove('src/shadowed.ts')
  },
  'a nearer package'(project, number, state) {
    if (flip(state, 'nearer'))
      project.write({ 'src/node_modules/library/index.js': `export default ${number}` })
    else project.remove('src/node_modules')
  },
  'a retargeted link'(project, _, state) {
    project.remove('src/linked')
    symlinkSync(flip(state, 'link') ? 'second' : 'first', project.path('src/linked'))
  },
  'a file that matches a glob': (project, number) =>
    project.write({ [`src/pages/p${number}.js`]: `export default ${number}` }),
  'package.json': (project, _, state) =>
    project.write({
      'node_modules/library/package.json': libraryPackage(flip(state, 'main') ? 'two.js' : 'one.js'),
    }),
  'an upgraded package': (project, number) =>
    project.write({
      'node_modules/library/one.js': `export default "one ${number}"`,
      'node_modules/library/two.js': `export default "two ${number}"`,
    }),
  tsconfig: (project, _, state) =>
    project.write({ 'tsconfig.json': tsconfig(flip(state, 'side') ? 'right' : 'left') }),
  '.env': (project, number) => project.write({ '.env': `VOLT_FILE=${number}` }),
  'a new .env.local': (project, number) => project.write({ '.env.local': `VOLT_LOCAL=${number}` }),
  'an environment variable': (_, number, { env }) => (env.VOLT_OUTSIDE = String(number)),
  "a variable in a plugin's options": (_, number, { env }) => (env.STAMP_TEXT = String(number)),
  'the config': (project, number) => project.write({ 'volt.config.ts': config(number) }),
  'a file that the config imports': (project, number) =>
    project.write({ 'settings.ts': `export const define = { SETTING: '${number}' }` }),
  'a plugin': (project, number) => project.write({ 'stamp-plugin.ts': stampPlugin(number) }),
  "a file that a plugin reads behind Volt's back"(project, number, state) {
    state.env.WITH_SNEAKY = flip(state, 'sneaky') || number % 3 > 0 ? '1' : ''
    project.write({ 'secret.txt': String(number) })
  },
  'a Sass partial': (project, number) => project.write({ 'src/_colors.scss': `$text: #${100000 + number};` }),
  'a Tailwind template': (project, number) =>
    project.write({ 'templates/page.heex': `<p class="p-${number + 1} own">` }),
  'a new Tailwind template': (project, number) =>
    project.write({ [`templates/${number}/new.erb`]: `<p class="m-${number}">` }),
  'a component': (project, number) => project.write({ 'src/Card.vue': component(number) }),
  'a Svelte component': (project, number) => project.write({ 'src/Note.svelte': svelteComponent(number) }),
  'a Tailwind plugin': (project, number) => project.write({ 'tailwind-plugin.js': tailwindPlugin(number) }),
  JSON: (project, number) => project.write({ 'src/data.json': `[${number}]` }),
  'an asset': (project, number) => project.write({ 'src/logo.svg': `<svg>${number}</svg>` }),
  'a public file': (project, number) =>
    project.write({ [`public/${number % 2}/robots.txt`]: String(number) }),
  'deleted output': (project) => project.remove('dist'),
  'a deleted output file': (project) =>
    project.remove(`dist/${project.json('dist/manifest.json')['src/main.ts'].file}`),
  'a damaged output file': (project) =>
    project.write({ [`dist/${project.json('dist/manifest.json')['src/site.css'].file}`]: '' }),
}

/** A watched build does not hear of these: they are to packages, to its own output, or outside any file that it knows. */
export const UNWATCHED_EDITS = [
  'package.json',
  'an upgraded package',
  'a nearer package',
  'an environment variable',
  "a variable in a plugin's options",
  "a file that a plugin reads behind Volt's back",
  'deleted output',
  'a deleted output file',
  'a damaged output file',
]
