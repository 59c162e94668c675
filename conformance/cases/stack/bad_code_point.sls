// exit: 101
// stderr: Runtime error: invalid conversion
0xD800 to_char print
