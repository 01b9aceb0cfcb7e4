export default {
  root: 'frontend',
  entry: __ENTRIES__,
  outdir: 'static/volt',
  server: {
    // volt_tags.py links to the dev server while this file exists.
    hotFile: '.volt/hot',
    reload: ['templates/**/*.html', '*/templates/**/*.html'],
  },
}
