// stderr: division by zero
(--) { 1 0 / ::k const } ::never_called fn // error
