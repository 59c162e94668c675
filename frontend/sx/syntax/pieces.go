package syntax

// A long file is parsed in pieces, side by side. The cuts are a guess from its layout, and a piece
// that parses without error proves its cut right: one inside a string, a comment, a bracket or an
// `#if` would leave that open. Errors are only ever reported from a parse of the whole file.

import (
	"slices"
	"strings"

	"sx/frontend/diag"
	"sx/frontend/source"
	"sx/ir/parallel"
)

// pieceSize is in bytes: enough to be worth a goroutine, with tokens that still fit a cache.
const pieceSize = 64 << 10

// cuts returns the offsets at which pieces start and end. All but the outer two follow a `}` that
// has a line to itself, at the left margin.
func cuts(text string, size int) []int {
	const closer = "\n}\n"
	offsets := []int{0}
	for from := size; from < len(text)-size/2; from += size {
		skipped := strings.Index(text[from:], closer)
		if skipped < 0 {
			break
		}
		from += skipped + len(closer) - 1
		offsets = append(offsets, from)
	}
	return append(offsets, len(text))
}

// parsePieces parses f from each offset to the next. It is nil unless that is the same as parsing it whole.
func parsePieces(f *source.File, offsets []int) *File {
	var errors diag.List
	count := len(offsets) - 1
	decls, comments, separate := make([][]Stmt, count), make([][]Comment, count), make([]bool, count)
	parallel.For(count, func(_, i int) {
		p := newParser(input{text: f.Text[offsets[i]:offsets[i+1]], base: f.Pos(offsets[i]), errors: &errors})
		separate[i] = i == 0 || p.tok.kind == tokEOF || p.clearlyStartsItem() || p.atPrivate() // unlike an `else`, say
		decls[i], comments[i] = p.itemsToEnd((*parser).topLevel), p.comments
		p.finish()
	})
	if errors.HasErrors() || slices.Contains(separate, false) {
		return nil
	}
	return &File{node{f.Span(0, len(f.Text))}, f, slices.Concat(decls...), slices.Concat(comments...), nil}
}
