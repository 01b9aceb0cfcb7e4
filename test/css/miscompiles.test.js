// What Lightning CSS alone gets wrong, with its reports in parcel-bundler/lightningcss. Chromium is the judge.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { openPage } from '../support/browser.js'
import { styleDifferences } from './differences.js'
import { compileFirst, cssOf } from './styles.js'

const TEAL = 'oklch(0.6 0.1 200)'

/** Each `%` is a class of the case's own. */
const CASES = [
  '% { animation: 3s steps(2) both }', // #337
  '% { animation: none 1s linear }', // #1095
  '% { animation: a 1ms both; animation-timeline: view(); animation-range: exit 0.0% exit 90.0% }', // #1283
  '% { font: 12px serif; font-variant-numeric: tabular-nums }', // #1207
  '% { align-self: end; justify-self: auto } % b { place-self: end auto }', // #1182
  '% { border-image: linear-gradient(red, blue) 1 } %.b { border-image: none }', // #1146
  '% { backdrop-filter: blur(2px); -webkit-backdrop-filter: blur(2px) }', // #1327
  '% { appearance: textfield; -moz-appearance: none }', // #977
  '% { width: 9px } %.b { width: calc(1px - 2px); z-index: calc(3 / 2) }', // #1000
  '% { grid: auto-flow / 1fr 2fr; grid-template-areas: "a b" }', // #1096
  '% { @media (width > 1px) { margin: auto; div & { color: red } } }', // #989
  '%, %.b:has(> i) { top: 1px } %.c { top: 2px }', // #1324
  '@supports (-moz-appearance: none) { % { top: 1px } }', // #710
  '% { transform: scale(2); rotate: 9deg } %.b { transform: none }',
  '% { top: 1px } b% { left: 0 } % { top: unknown(2px) }',
  '% { font-family: monospace, monospace; font-size: 1em }',
  '% { transition: top 1s, top 2s } %.b { transition-property: top, top, left }',
  '% { text-decoration: wavy red; text-emphasis: red } %.b { text-decoration-thickness: 0.0% }',
  '% { transform-origin: bottom left 1px; -webkit-border-radius: 1px 0 1px 0 }',
  '% { background: linear-gradient(to top, red 50.0%, blue 0.0%) }',
  '% { color: rgb(from red r g 50); top: 1px; inset-inline-start: 2px; direction: rtl }',
  `% { --c: ${TEAL}; --c: red; color: var(--c) }`,
  '% { --n: 2147483647; z-index: var(--n) }',
  '% { color: red; all: unset; top: 1px }',
  '@scope (%) { color: red; > .b { top: 1px } } % > .b { left: 0 }',
  '% { @scope (.b) { .c { top: 1px } } } % .b .c { left: 0 }',
  '@media { % { top: 1px } }',
  // These abort the process.
  `% { background: linear-gradient(${TEAL}, currentcolor) Canvas }`,
  `% { text-shadow: 0 0 ${TEAL}, 0 0 1px }`,
  '% { opacity: sign(1.0%); color: hsl(1e40 1.0% 1.0%) } @keyframes k { calc(sign(1.0%)) { top: 0 } }', // #1093
]
const source = CASES.map((text, index) => text.replace(/(?<!\d)%/g, `.case-${index}`)).join('\n')

test('each case gives the same computed styles as its source', async (t) => {
  const page = await openPage(t)
  for (const [target, minify] of [
    ['es2020', true],
    ['es2022', false],
    ['esnext', true],
  ]) {
    const output = await cssOf({ 'main.css': source }, { target, minify })
    assert.deepEqual(await styleDifferences(page, source, output), [], target)
  }
})

test('the comparison sees a changed value, colour and selector', async (t) => {
  const before = '.a { top: 1px } .b:hover { color: #800 } .c > .d::before { left: 0 }'
  const after = '.a { top: 1.01px } .b:hover { color: #840 } .c + .d::before { left: 0 }'
  const differences = (await styleDifferences(await openPage(t), before, after)).join('\n')
  for (const property of ['top', 'color', 'left']) assert.match(differences, new RegExp(`{ ${property}:`))
})

test('what only scripts, layout or other browsers can tell stays as it was written', async () => {
  const kept = [
    'a{--time:500ms;--color:#FF0000;--ratio:0.50}',
    'b{line-height:calc(4 / 3);width:33.3333333333%}', // #949
    'i{display:flex;display:-webkit-box}', // #1291
    'p{height:100vh;height:100dvh;overflow-x:hidden;overflow-y:auto}', // #1319
    '@container style(1em < 20px){a{top:0}}', // #1069
    '@container a (width > 1px),b (height > 1px){a{top:0}}',
    '@property --c{syntax:"<color>";inherits:true;initial-value:color-mix(in srgb,currentColor,red)}', // #921
    'a::scroll-marker:target-current,a::before .b{top:0}',
  ]
  assert.equal(await cssOf({ 'main.css': kept.join('\n') }), kept.join(''))
})

test('prefixes and fallbacks are added once, and never over those of the author', async () => {
  const rules = `a { user-select: none } b { -webkit-user-select: text; user-select: none }
    i { mask-size: calc(1px + 1em) } p { color: teal; color: lab(50 -20 0) }`
  const { css } = await compileFirst({ 'main.css': rules })
  assert.deepEqual(css.split(/(?<=\})/), [
    'a{-webkit-user-select:none;user-select:none}',
    'b{-webkit-user-select:text;user-select:none}',
    'i{-webkit-mask-size:calc(1px + 1em);mask-size:calc(1px + 1em)}',
    'p{color:teal;color:lab(50% -20 0)}',
  ])
})
