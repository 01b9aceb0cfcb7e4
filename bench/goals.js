// What Volt's figures are held against: a peer's, or its own on a tenth of the input.
import { EXTREMES } from './inputs/scripts.js'
import { VITE_BUNDLED } from './tools.js'

const goal = (measurement, limit, against, kind = 'time') => ({ measurement, limit, kind, ...against })
const vite = { peer: 'Vite' }
const LARGE = ['components-10000', 'three-10']

const GENERATED = [
  'vue-app',
  'svelte-app',
  'react-app',
  'components-1000',
  'components-10000',
  'routes-100',
  'routes-1000',
]

const GROWTH = [
  ['components-10000', 'components-1000'],
  ['routes-1000', 'routes-100'],
  ...Object.entries(EXTREMES).map(([name, { size }]) => [`${name}-${size}`, `${name}-${size / 10}`]),
]

export const GOALS = [
  ...['vue-app', 'svelte-app', 'react-app'].flatMap((app) => [
    goal(`${app}, cold`, 0.3, vite),
    goal(`${app}, one file edited`, 0.12, { ...vite, base: `${app}, cold` }),
    goal(`dev, ${app}, first page from cold`, 0.4, vite),
    goal(`dev, ${app}, first page from a warm cache`, 0.3, vite),
    goal(`dev, ${app}, reload`, 0.35, vite),
  ]),
  goal('components-10000, watched, one file edited', 0.2, { peer: 'esbuild' }),
  goal('components-10000, one file edited', 0.6, { peer: 'Bun', base: 'components-10000, cold' }),
  goal('components-10000, cold', 1.4, { peer: 'Bun' }),
  goal('components-10000, cold', 0.8, vite),
  { ...goal('components-10000, cold', 1.2, vite), only: 'Volt on Node' },
  goal('three-10, cold', 0.9, vite),
  goal('three-10, cold', 1.9, { peer: 'Bun' }),
  ...['watched', 'dev'].map((mode) =>
    goal(`components-1000, ${mode}, after many edits`, 1.5, { base: 'components-1000, one build' }, 'memory'),
  ),
  goal('components-1000, cold', 1, vite),
  goal('components-10000, one file edited', 0.6, { peer: 'esbuild', base: 'components-10000, cold' }),
  ...LARGE.map((name) => goal(`${name}, nothing changed`, 0.4, { peer: 'Bun', base: `${name}, cold` })),
  goal('demo, cold', 0.6, vite),
  ...LARGE.map((name) => goal(`${name}, cold`, 1, vite, 'memory')),

  goal('dev, components-1000, first page from cold', 0.25, vite),
  goal('dev, components-1000, first page from cold', 0.8, { peer: VITE_BUNDLED }),
  goal('dev, components-1000, first page from cold', 10, {}, 'requests'),
  goal('dev, components-1000, reload', 0.2, vite),
  goal('dev, components-1000, save to screen', 1, vite),
  goal('dev, components-10000, first page from a warm cache', 0.4, { peer: VITE_BUNDLED }),
  goal('dev, components-10000, save to screen', 1, vite),
  goal('dev, components-10000, save to screen', 1, {
    peer: 'Vite',
    base: 'dev, components-1000, save to screen',
  }),

  ...GROWTH.flatMap(([large, small]) =>
    ['time', 'memory'].map((kind) => goal(`${large}, cold`, 10, { base: `${small}, cold` }, kind)),
  ),
  ...GENERATED.map((name) => goal(`${name}, cold`, 1.01, vite, 'size')),
]
