// exit: 101
// stderr: Runtime error: invalid conversion
"128" to_i8 print
