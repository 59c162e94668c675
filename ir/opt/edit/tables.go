package edit

// Side tables are slices that a pass keeps from one function to the next.

// capacity is the room to make for n elements. A small table doubles, so that few functions outgrow
// it. The tables of a very long function decide the peak of memory, and get only an eighth more.
func capacity(n int) int { return n + max(min(n, 4096), n/8) }

// Zeroed returns a table of n zero elements, in the storage of table if that is large enough.
func Zeroed[T any](table []T, n int) []T {
	if cap(table) < n {
		return make([]T, n, capacity(n))
	}
	table = table[:n]
	clear(table)
	return table
}

// Extended returns table with zero elements added until there are at least n.
func Extended[T any](table []T, n int) []T {
	if old := len(table); old < n {
		table = Roomy(table, n)[:n]
		clear(table[old:])
	}
	return table
}

// Roomy returns table with room for n elements in all.
func Roomy[T any](table []T, n int) []T {
	if cap(table) < n {
		return append(make([]T, 0, capacity(n)), table...)
	}
	return table
}
