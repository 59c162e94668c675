1e5 // error
3. // error
'ab' // error
"\q" // error
0b12 // error
"open // error
