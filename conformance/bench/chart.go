package main

import (
	"bytes"
	"fmt"
)

// chart draws a group of bars for each row, with a line where the first contender stands.
func chart(c contest, rows []row) []byte {
	const (
		left, top = 120, 50
		unit      = 260 // the length of a ratio of 1
		bar, gap  = 7, 8
		width     = left + 2*unit + 40
	)
	colours := []string{"#1f6feb", "#8ab4f8", "#b0b0b0"}
	group := bar*len(rows[0].ratios) + gap
	bottom := top + group*len(rows)

	var svg bytes.Buffer
	draw := func(format string, args ...any) { fmt.Fprintf(&svg, format+"\n", args...) }
	draw(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="12">`, width, bottom+24)
	draw(`<rect width="100%%" height="100%%" fill="white"/>`)
	draw(`<text x="%d" y="16">%s; shorter is faster</text>`, left, c.title)
	for i, contender := range c.contenders[1:] {
		draw(`<rect x="%d" y="26" width="10" height="10" fill="%s"/>`, left+130*i, colours[i])
		draw(`<text x="%d" y="35">%s</text>`, left+130*i+14, contender.name)
	}
	for i, r := range rows {
		y := top + group*i
		draw(`<text x="%d" y="%d" text-anchor="end">%s</text>`, left-6, y+group/2, r.program)
		for j, ratio := range r.ratios {
			draw(`<rect x="%d" y="%d" width="%.0f" height="%d" fill="%s"/>`, left, y+bar*j, ratio*unit, bar, colours[j])
		}
	}
	draw(`<path d="M%d %dV%d" stroke="black"/>`, left+unit, top-4, bottom)
	for _, mark := range []float64{0, 0.5, 1, 1.5, 2} {
		draw(`<text x="%.0f" y="%d" text-anchor="middle">%g</text>`, left+mark*unit, bottom+14, mark)
	}
	draw(`</svg>`)
	return svg.Bytes()
}
