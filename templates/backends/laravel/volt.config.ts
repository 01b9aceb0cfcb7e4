export default {
  entry: __ENTRIES__,
  // Where Blade's @vite looks for the build and for the dev server.
  outdir: 'public/build',
  // Blade would copy it into tags that browsers then refuse from a CDN.
  integrity: false,
  server: {
    hotFile: 'public/hot',
    reload: ['resources/views/**/*'],
  },
}
