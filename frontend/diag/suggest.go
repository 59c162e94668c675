package diag

import "strings"

// Suggest adds a "did you mean" hint if one of the candidates is close to name, and returns d.
func (d *Diagnostic) Suggest(name string, candidates []string) *Diagnostic {
	if match, ok := Closest(name, candidates); ok {
		d.Hint("did you mean `%s`?", match)
	}
	return d
}

// Closest returns the candidate that name is most likely a misspelling of: one that differs in
// case, or by an edit for every three letters. The order of the candidates does not matter.
func Closest(name string, candidates []string) (match string, ok bool) {
	const mostEdits, longestName = 3, 100
	if len(name) > longestName {
		return "", false
	}
	limit, lower := min(len(name)/3, mostEdits), strings.ToLower(name)
	for _, candidate := range candidates {
		if candidate == name || max(len(candidate)-len(name), len(name)-len(candidate)) > limit {
			continue
		}
		edits := editDistance(lower, strings.ToLower(candidate))
		if edits < limit || edits == limit && (!ok || candidate < match) {
			match, limit, ok = candidate, edits, true
		}
	}
	return match, ok
}

// editDistance counts the insertions, deletions, replacements and swaps of neighbours from a to b.
func editDistance(a, b string) int {
	older, previous, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		older, previous, row = previous, row, older
		row[0] = i + 1
		for j := range len(b) {
			replace := previous[j]
			if a[i] != b[j] {
				replace++
			}
			row[j+1] = min(replace, previous[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
