export default {
  root: 'frontend',
  entry: __ENTRIES__,
  // The package internal/volt embeds this folder in your program.
  outdir: 'internal/volt/dist',
  server: {
    // That package links to the dev server while this file exists.
    hotFile: '.volt/hot',
    reload: ['**/*.{html,tmpl,gohtml}'],
  },
}
