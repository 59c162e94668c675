// exit: 101
// stderr: Runtime error: assertion failed
{ 1 1 + } { 3 == } assert
