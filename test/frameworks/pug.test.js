import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createProjectWith } from '../css/packages.js'
import { buildProject } from '../support/build.js'
import { failureOf, placeOf } from '../support/pipeline.js'

const component = (template) =>
  `<script setup>\nconst a = 1\n</script>\n<template lang="pug">\n${template}\n</template>`
const CONFIG = { entry: 'App.vue', external: ['vue'] }
const projectWith = (files) => createProjectWith({ pug: 'pug', vue: '../../../node_modules/vue' }, files)

for (const [what, files, place, cause] of [
  [
    'syntax in an indented block',
    { 'App.vue': component('  div\n    p.5 x') },
    'App.vue:6:6',
    /^Class names must/,
  ],
  [
    'syntax, with CRLF',
    { 'App.vue': component('div\n  p.5 x').replaceAll('\n', '\r\n') },
    'App.vue:6:4',
    /^Class names/,
  ],
  ['code that throws', { 'App.vue': component('div\n  p= gone.name') }, 'App.vue:6:1', /^[^\n]*name[^\n]*$/],
  [
    'a missing file',
    { 'App.vue': component('div\n  include gone') },
    'App.vue:6:1',
    /^Cannot find .*\/gone\.pug/,
  ],
  [
    'an included file',
    { 'App.vue': component('include part'), 'part.pug': 'p\np.5' },
    'part.pug:2:2',
    /^Class names/,
  ],
  [
    'a file in `src`',
    { 'App.vue': '<template lang="pug" src="./a.pug" />', 'a.pug': 'p\np.5' },
    'a.pug:2:2',
    /^Class names/,
  ],
  [
    "an expression of Vue's",
    { 'App.vue': component('div\n  p(v-if="a +") x') },
    'App.vue:6:11',
    /^Error parsing/,
  ],
  [
    'a tag that only the HTML has',
    { 'App.vue': component('p(v-else) x') },
    'App.vue:4:22',
    /^In `<p v-else>`: v-else/,
  ],
]) {
  test(`a mistake in Pug is shown where it was written: ${what}`, async () => {
    const failure = await failureOf(buildProject(projectWith(files), CONFIG))
    assert.equal(placeOf(failure), place)
    assert.match(failure.message, cause)
  })
}

test("Vue's warning about a template in Pug does not quote the HTML", async () => {
  const project = projectWith({ 'App.vue': component('p\n  nav Links') })
  const { warnings } = await buildProject(project, { ...CONFIG, mode: 'development' })
  assert.match(warnings[0].message, /^<nav> cannot be child of <p>[^\n]*$/)
})
