// Volt reads this too, so both build for the same browsers.
export default {
  build: {
    reportCompressedSize: false,
    sourcemap: process.env.SOURCEMAP === '1' && 'hidden',
    rolldownOptions: { input: `programs/${process.env.PROGRAM}` },
  },
}
