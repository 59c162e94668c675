package frontend

// Abandoned is the panic with which a parser or checker gives up on something that it has reported.
type Abandoned struct{}

// Attempt runs work, and reports whether it got to its end without being Abandoned.
func Attempt(work func()) (completed bool) {
	defer func() {
		if fault := recover(); fault != nil && fault != (Abandoned{}) {
			panic(fault)
		}
	}()
	work()
	return true
}
