// The demo app. `npm start` builds it and serves it.
import { defineConfig } from 'volt'
import { markdown } from './fixtures/demo/markdown-plugin.ts'

export default defineConfig({
  root: 'fixtures/demo',
  outdir: 'fixtures/demo/dist',
  publicDir: 'fixtures/demo/public',
  aliases: { '@': 'fixtures/demo/src' },
  // The page's import map says where the browser finds it.
  external: ['sparks'],
  plugins: [markdown()],
})
