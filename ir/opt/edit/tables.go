package edit

// Side tables are slices that a pass keeps from one function to the next. They grow generously:
// pages that are never touched cost nothing, and append's small steps copy a large table many times.

// Zeroed returns a table of n zero elements, in the storage of table if that is large enough.
func Zeroed[T any](table []T, n int) []T {
	if cap(table) < n {
		return make([]T, n, 2*n)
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
		return append(make([]T, 0, 2*n), table...)
	}
	return table
}
