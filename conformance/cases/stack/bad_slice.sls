// exit: 101
// stderr: Runtime error: index out of range
"añb" 2 4 substr print
