// Volt reads this too, so both build for the same browsers.
export default {
  build: {
    reportCompressedSize: false,
    rolldownOptions: { input: `programs/${process.env.PROGRAM}` },
  },
}
