// What Volt's figures are held against: a peer's, or its own on a tenth of the input.
import { EXTREMES, PACKAGE_PROGRAMS } from './inputs/scripts.js'
import { VITE_BUNDLED } from './tools.js'

const goal = (measurement, limit, against, kind = 'time') => ({ measurement, limit, kind, ...against })
const vite = { peer: 'Vite' }
const LARGE = ['components-10000', 'three-10']

const GROWTH = [
  ['components-10000', 'components-1000'],
  ['routes-1000', 'routes-100'],
  ...Object.entries(EXTREMES).map(([name, { size }]) => [`${name}-${size}`, `${name}-${size / 10}`]),
]

export const GOALS = [
  goal('components-10000, cold', 0.8, vite),
  goal('three-10, cold', 1, vite),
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
  ...PACKAGE_PROGRAMS.map((entry) => goal(`package ${entry}`, 1.03, vite, 'size')),
]
