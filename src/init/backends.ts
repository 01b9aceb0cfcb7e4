import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { readText } from '../base/files/text.ts'
import type { Backend } from './choices.ts'

/** Where a backend keeps its frontend. It agrees with templates/backends/<name>/volt.config.ts. */
export interface Layout {
  /** What dev URLs and manifest keys are relative to. */
  root: string
  source: string
  /** Entries that the backend's own generator writes, which are built too where they exist. */
  ownEntries: string[]
  /** Where Tailwind finds the backend's templates, from the project folder. */
  views: string[]
  /** What Volt writes, for .gitignore. */
  outputs: string[]
}

export const LAYOUTS: Record<Backend, Layout> = {
  phoenix: {
    root: 'assets',
    source: 'assets/js',
    ownEntries: ['assets/css/app.css', 'assets/js/app.js'],
    views: ['lib'],
    outputs: ['priv/static/assets'],
  },
  django: {
    root: 'frontend',
    source: 'frontend',
    ownEntries: [],
    views: ['templates', '*/templates/**/*.html'],
    outputs: ['static/volt'],
  },
  rails: {
    root: 'app/frontend',
    source: 'app/frontend',
    ownEntries: [],
    views: ['app/views', 'app/helpers'],
    outputs: ['public/volt'],
  },
  laravel: {
    root: '.',
    source: 'resources/js',
    ownEntries: ['resources/css/app.css', 'resources/js/app.js'],
    views: ['resources/views'],
    outputs: ['public/build', 'public/hot'],
  },
  go: {
    root: 'frontend',
    source: 'frontend',
    ownEntries: [],
    views: ['**/*.{html,tmpl,gohtml,templ}'],
    // `go:embed` needs the folder before the first build.
    outputs: ['internal/volt/dist/*', '!internal/volt/dist/.gitkeep'],
  },
  none: { root: '.', source: 'src', ownEntries: [], views: [], outputs: ['dist'] },
}

export function detectBackend(dir: string): Backend {
  if (/:phoenix\b/.test(readIfPresent(dir, 'mix.exs'))) return 'phoenix'
  if (existsSync(join(dir, 'manage.py'))) return 'django'
  if (['config/application.rb', 'bin/rails'].some((file) => existsSync(join(dir, file)))) return 'rails'
  if (existsSync(join(dir, 'artisan'))) return 'laravel'
  if (existsSync(join(dir, 'go.mod'))) return 'go'
  return 'none'
}

export function readIfPresent(dir: string, file: string): string {
  return existsSync(join(dir, file)) ? readText(join(dir, file)) : ''
}
