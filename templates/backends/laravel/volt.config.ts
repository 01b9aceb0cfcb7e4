export default {
  entry: __ENTRIES__,
  // Where Blade's @vite looks for the build and for the dev server.
  outdir: 'public/build',
  server: {
    hotFile: 'public/hot',
    reload: ['resources/views/**/*'],
  },
}
