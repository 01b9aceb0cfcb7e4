export default {
  root: 'assets',
  entry: __ENTRIES__,
  outdir: 'priv/static/assets',
  // `mix phx.digest` adds the hashes, so templates can name these files.
  hash: false,
  manifest: false,
  // Each script gets a stylesheet for what it imports, even an empty one, so that the tags never change.
  css: { always: true },
  // phoenix and phoenix_live_view come from Hex, and colocated hooks from `mix compile`.
  resolveDirs: ['deps', `_build/${process.env.MIX_ENV ?? 'dev'}`],
  aliases: { '@': 'assets' },
  external: ['/fonts/*', '/images/*'],
  server: { port: 5173 },
}
