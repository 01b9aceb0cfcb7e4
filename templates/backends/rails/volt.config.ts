export default {
  root: 'app/frontend',
  entry: __ENTRIES__,
  outdir: 'public/volt',
  server: {
    // VoltHelper links to the dev server while this file exists.
    hotFile: '.volt/hot',
    reload: ['app/views/**/*'],
  },
}
