// The same admin app in Vue, Svelte and React, as people write one: lazy pages found by a glob, a component
// library and icons imported through their barrels, Tailwind, and a plugin that sees every module.
import { PACKAGE } from './react-apps.js'

const PAGES = 125
const WIDGETS = 124
/** The first page shows this many widgets, and each page three. */
const WIDGETS_IN_SHELL = 24
const ICONS =
  `Activity Archive Bell Bookmark Box Calendar Camera Check Clock Cloud Code Compass Copy Database Download
  Eye File Flag Folder Gift Globe Heart Image Inbox Key Layers Link List Lock Mail Menu Moon Package Phone Play
  Printer Save Search Send Settings Share Shield Star Sun Tag Trash Truck Upload User Zap`.split(/\s+/)
const COLORS = ['slate', 'red', 'amber', 'emerald', 'sky', 'indigo', 'fuchsia', 'rose']

export const WIDGETS_ON_FIRST_PAGE = WIDGETS_IN_SHELL + 3

const range = (length) => Array.from({ length }, (_, index) => index)
const pick = (list, index) => list[index % list.length]
const widgetsOf = (page) => [0, 41, 83].map((step) => (page + step) % WIDGETS)

function looksOf(index) {
  const color = pick(COLORS, index)
  return {
    icon: pick(ICONS, index),
    box: `rounded-lg border border-${color}-200 bg-${color}-50 p-${(index % 6) + 1} shadow-sm hover:shadow-md dark:bg-${color}-950`,
    head: `flex items-center gap-${(index % 4) + 1} text-${pick(['sm', 'base', 'lg'], index)} font-semibold text-${color}-${(index % 4) + 5}00`,
    marker: index === 0 ? '<p id="marker">as generated</p>' : '',
  }
}

const rows = (index) => `interface Row { id: number; name: string; amount: number; isDone: boolean }

const START: Row[] = [1, 2, 3].map((id) => ({ id, name: 'Order ${index}-' + id, amount: id * ${index + 7}, isDone: id % 2 === 0 }))
const money = (amount: number): string => new Intl.NumberFormat('en', { style: 'currency', currency: 'EUR' }).format(amount)`

const style = (index) =>
  `.total { letter-spacing: ${index % 5}px; & strong { font-variant-numeric: tabular-nums } }`

const vue = {
  extension: 'vue',
  plugin: [`import framework from '@vitejs/plugin-vue'`, 'framework()'],
  controls: [
    'NButton',
    'NTag',
    'NBadge',
    'NAlert',
    'NCard',
    'NCheckbox',
    'NAvatar',
    'NDivider',
    'NRadio',
    'NSpace',
  ],
  widget(index, control) {
    const { icon, box, head, marker } = looksOf(index)
    return `<script setup lang="ts">
import { computed, ref } from 'vue'
import { ${control}, NInput } from 'naive-ui'
import { ${icon} as Icon } from '@lucide/vue'

${rows(index)}
const props = defineProps<{ title: string }>()
const query = ref('')
const rows = ref(START)
const shown = computed(() => rows.value.filter((row) => row.name.includes(query.value)))
const total = computed(() => shown.value.reduce((sum, row) => sum + row.amount, 0))
const toggle = (row: Row): void => void (row.isDone = !row.isDone)
</script>

<template>
  <section class="${box}" data-widget>
    <h2 class="${head}"><Icon :size="16" /> {{ props.title }}</h2>${marker}
    <NInput v-model:value="query" placeholder="Filter" />
    <ul class="divide-y">
      <li v-for="row in shown" :key="row.id" class="flex justify-between py-1" :class="{ 'line-through': row.isDone }" @click="toggle(row)">
        <span>{{ row.name }}</span><span>{{ money(row.amount) }}</span>
      </li>
    </ul>
    <p v-if="shown.length" class="total">Total <strong>{{ money(total) }}</strong></p>
    <${control} v-else>Nothing found</${control}>
  </section>
</template>

<style scoped>${style(index)}</style>
`
  },
  page: (imports, tags) =>
    `<script setup lang="ts">\n${imports}\n</script>\n\n<template>${tags}</template>\n`,
  shell: (imports, tags) => `<script setup lang="ts">
import { type Component, defineAsyncComponent } from 'vue'
import { pageFor } from './routes'
${imports}

const Page = defineAsyncComponent(pageFor(location.hash) as () => Promise<Component>)
</script>

<template>${tags}<Page /></template>
`,
  main: `import { createApp } from 'vue'\n\ncreateApp(App).mount('#root')`,
}

const svelte = {
  extension: 'svelte',
  plugin: [`import { svelte } from '@sveltejs/vite-plugin-svelte'`, 'svelte()'],
  controls: [
    'Button',
    'Toggle',
    'Label',
    'Collapsible',
    'Avatar',
    'Switch',
    'Checkbox',
    'Progress',
    'Tabs',
    'Separator',
  ],
  widget(index, control) {
    const { icon, box, head, marker } = looksOf(index)
    return `<script lang="ts">
import { ${control} as Control, Meter } from 'bits-ui'
import { ${icon} as Icon } from '@lucide/svelte'

${rows(index)}
let { title }: { title: string } = $props()
let query = $state('')
let rows = $state(START)
const shown = $derived(rows.filter((row) => row.name.includes(query)))
const total = $derived(shown.reduce((sum, row) => sum + row.amount, 0))
const toggle = (row: Row): void => void (row.isDone = !row.isDone)
</script>

<section class="${box}" data-widget>
  <h2 class="${head}"><Icon size={16} /> {title}</h2>${marker}
  <input bind:value={query} placeholder="Filter" />
  <Meter.Root value={shown.length} max={3} />
  <div class="divide-y">
    {#each shown as row (row.id)}
      <button class="flex justify-between py-1" class:line-through={row.isDone} onclick={() => toggle(row)}>
        <span>{row.name}</span><span>{money(row.amount)}</span>
      </button>
    {/each}
  </div>
  {#if shown.length}<p class="total">Total <strong>{money(total)}</strong></p>
  {:else}<Control.Root>Nothing found</Control.Root>{/if}
</section>

<style>${style(index)}</style>
`
  },
  page: (imports, tags) => `<script lang="ts">\n${imports}\n</script>\n\n${tags}\n`,
  shell: (imports, tags) => `<script lang="ts">
import { pageFor } from './routes'
${imports}
</script>

${tags}
{#await pageFor(location.hash)() then { default: Page }}<Page />{/await}
`,
  main: `import { mount } from 'svelte'\n\nmount(App, { target: document.getElementById('root')! })`,
}

const react = {
  extension: 'tsx',
  plugin: [`import framework from '@vitejs/plugin-react'`, 'framework()'],
  controls: ['Button', 'Alert', 'Badge', 'Card', 'Avatar', 'Typography', 'Paper', 'Fab', 'Link', 'Stack'],
  widget(index, control) {
    const { icon, box, head, marker } = looksOf(index)
    return `import { useMemo, useState } from 'react'
import { ${control}, TextField } from '@mui/material'
import { ${icon} as Icon } from 'lucide-react'

${rows(index)}

export default function Widget${index}({ title }: { title: string }) {
  const [query, setQuery] = useState('')
  const [rows, setRows] = useState(START)
  const shown = useMemo(() => rows.filter((row) => row.name.includes(query)), [rows, query])
  const total = shown.reduce((sum, row) => sum + row.amount, 0)
  const toggle = ({ id }: Row): void => setRows(rows.map((row) => (row.id === id ? { ...row, isDone: !row.isDone } : row)))
  return (
    <section className="${box}" data-widget>
      <h2 className="${head}"><Icon size={16} /> {title}</h2>${marker}
      <TextField value={query} onChange={(event) => setQuery(event.target.value)} placeholder="Filter" />
      <ul className="divide-y">
        {shown.map((row) => (
          <li key={row.id} className={row.isDone ? 'flex justify-between py-1 line-through' : 'flex justify-between py-1'} onClick={() => toggle(row)}>
            <span>{row.name}</span><span>{money(row.amount)}</span>
          </li>
        ))}
      </ul>
      {shown.length ? <p>Total <strong className="tabular-nums">{money(total)}</strong></p> : <${control}>Nothing found</${control}>}
    </section>
  )
}
`
  },
  page: (imports, tags) => `${imports}\n\nexport default function Page() {\n  return <>${tags}</>\n}\n`,
  shell: (imports, tags) => `import { lazy, Suspense } from 'react'
import { pageFor } from './routes'
${imports}

const Page = lazy(pageFor(location.hash))

export default function App() {
  return <>${tags}<Suspense><Page /></Suspense></>
}
`,
  main: `import { createElement } from 'react'
import { createRoot } from 'react-dom/client'

createRoot(document.getElementById('root')!).render(createElement(App))`,
}

const FRAMEWORKS = { vue, svelte, react }

export const editedWidget = (name) => `src/widgets/Widget0.${FRAMEWORKS[name].extension}`

/** The app in one framework, as `{ path: contents }`. */
export function dashboard(name) {
  const { extension, plugin, controls, widget, page, shell, main } = FRAMEWORKS[name]
  const showing = (heading, widgets) => [
    widgets.map((index) => `import Widget${index} from '@/widgets/Widget${index}.${extension}'`).join('\n'),
    `<main class${name === 'react' ? 'Name' : ''}="grid grid-cols-1 gap-4 p-6 md:grid-cols-3"><h1>${heading}</h1>
${widgets.map((index) => `  <Widget${index} title="${heading} ${index}" />`).join('\n')}
</main>`,
  ]
  const files = {
    'package.json': JSON.stringify({ ...JSON.parse(PACKAGE), dependencies: DEPENDENCIES[name] }),
    // Tailwind scans all that is not ignored, and the repository ignores the whole of this folder.
    '.git/HEAD': '',
    '.gitignore': 'dist-*\nnode_modules\n',
    'index.html': `<!doctype html>
<html lang="en">
  <head><meta charset="utf-8" /><title>Dashboard</title><link rel="icon" href="data:," /></head>
  <body><div id="root"></div><script type="module" src="/src/main.ts"></script></body>
</html>
`,
    'vite.config.js': `import tailwind from '@tailwindcss/vite'
${plugin[0]}

const release = {
  name: 'release',
  enforce: 'pre',
  transform: (code) => (code.includes('__RELEASE__') ? { code: code.replace('__RELEASE__', '2024.1.0001'), map: null } : null),
}

export default {
  plugins: [release, ${plugin[1]}, tailwind()],
  resolve: { alias: { '@': import.meta.dirname + '/src' } },
  experimental: { bundledDev: process.env.BUNDLED_DEV === '1' },
  build: { sourcemap: true, reportCompressedSize: false },
}
`,
    'src/app.css': '@import "tailwindcss";\n',
    'src/main.ts': `import './app.css'\nimport App from './App.${extension}'\n${main}\ndocument.title += ' __RELEASE__'\n`,
    'src/routes.ts': `const pages = import.meta.glob('./pages/*.${extension}')

export const pageFor = (hash: string) => pages['./pages/Page' + (hash.slice(1) || 30) + '.${extension}']
`,
    [`src/App.${extension}`]: shell(...showing('Overview', range(WIDGETS_IN_SHELL))),
  }
  for (const index of range(WIDGETS))
    files[`src/widgets/Widget${index}.${extension}`] = widget(index, pick(controls, index))
  for (const index of range(PAGES))
    files[`src/pages/Page${index}.${extension}`] = page(...showing(`Report ${index}`, widgetsOf(index)))
  return files
}

/** Svelte's Vite plugin looks here for the packages that have components to compile. */
const DEPENDENCIES = {
  vue: { vue: '*', 'naive-ui': '*', '@lucide/vue': '*' },
  svelte: { svelte: '*', 'bits-ui': '*', '@lucide/svelte': '*' },
  react: { react: '*', 'react-dom': '*', '@mui/material': '*', 'lucide-react': '*' },
}
