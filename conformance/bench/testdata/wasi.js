// Runs the WASI module named by the first argument.
const { WASI } = require('node:wasi');
const { readFileSync } = require('node:fs');

const wasi = new WASI({ version: 'preview1', args: process.argv.slice(2), returnOnExit: true });
const code = new WebAssembly.Module(readFileSync(process.argv[2]));
process.exitCode = wasi.start(new WebAssembly.Instance(code, wasi.getImportObject()));
