import type { Targets } from 'lightningcss'

const BROWSERS: Record<string, keyof Targets | undefined> = {
  chrome: 'chrome',
  edge: 'edge',
  firefox: 'firefox',
  ie: 'ie',
  ios: 'ios_saf',
  opera: 'opera',
  safari: 'safari',
  samsung: 'samsung',
}

/** The first browsers that ran each edition's syntax. */
const EDITIONS: Record<string, string | undefined> = {
  es5: 'chrome23 edge12 firefox21 safari6 ios6 ie10',
  es6: 'chrome51 edge15 firefox54 safari10 ios10',
  es2015: 'chrome51 edge15 firefox54 safari10 ios10',
  es2016: 'chrome52 edge15 firefox54 safari10.1 ios10.3',
  es2017: 'chrome58 edge15 firefox54 safari11 ios11',
  es2018: 'chrome64 edge79 firefox58 safari12 ios12',
  es2019: 'chrome66 edge79 firefox62 safari12 ios12',
  es2020: 'chrome80 edge80 firefox80 safari14.1 ios14.5',
  es2021: 'chrome85 edge85 firefox80 safari14.1 ios14.5',
  es2022: 'chrome94 edge94 firefox93 safari16.4 ios16.4',
  es2023: 'chrome110 edge110 firefox115 safari16.4 ios16.4',
  es2024: 'chrome119 edge119 firefox128 safari17.4 ios17.4',
}
/** For later editions and `esnext`. These have nesting, and still need a few prefixes. */
const RECENT = 'chrome125 edge125 firefox132 safari18 ios18'

function parseBrowser(target: string): { browser: keyof Targets; version: number } | undefined {
  const [, name, major, minor = 0] = /^([a-z]+)(\d+)(?:\.(\d+))?/.exec(target) ?? []
  const browser = BROWSERS[name]
  return browser && { browser, version: (Number(major) << 16) | (Number(minor) << 8) }
}

export function namesBrowsers(target: string[]): boolean {
  return target.some(parseBrowser)
}

/** The oldest version of each browser that `target` covers, in Lightning CSS's form. */
export function browserTargets(target: string[]): Targets {
  const names = target.flatMap((name) =>
    name.startsWith('es') ? (EDITIONS[name] ?? RECENT).split(' ') : name,
  )
  const targets: Targets = {}
  for (const name of namesBrowsers(names) ? names : RECENT.split(' ')) {
    const parsed = parseBrowser(name)
    if (parsed) targets[parsed.browser] = Math.min(parsed.version, targets[parsed.browser] ?? Infinity)
  }
  return targets
}
