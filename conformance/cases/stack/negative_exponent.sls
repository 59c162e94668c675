// exit: 101
// stderr: Runtime error: negative exponent
2 -1 ^ print
