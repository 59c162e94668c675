// exit: 101
// stderr: Runtime error: division by zero
1 0 % drop
