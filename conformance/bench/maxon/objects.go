//go:build ignore

// The twin of objects.maxon.
package main

import (
	"fmt"
	"strconv"
	"strings"
)

type shape interface{ area() int }

type point struct{ x, y int }

type box struct{ corner *point }

func (b *box) area() int { return b.corner.x * b.corner.y }

type wedge struct{ side int }

func (w *wedge) area() int { return w.side * w.side / 2 }

func words() string {
	counts, digits := map[string]int{}, 0
	for i := range 200000 {
		line := "item" + strconv.Itoa(i%5000) + " costs " + strconv.Itoa(i*7%1000) + " in shop" + strconv.Itoa(i%37)
		for _, word := range strings.Split(line, " ") {
			counts[word]++
		}
		for _, c := range line {
			if c >= '0' && c <= '9' {
				digits++
			}
		}
	}
	return fmt.Sprint(len(counts), counts["shop5"], digits)
}

func areas() (total int) {
	for batch := range 3000 {
		var shapes []shape
		for i := range 1000 {
			if i%3 == 0 {
				shapes = append(shapes, &wedge{i})
			} else {
				shapes = append(shapes, &box{&point{i, batch}})
			}
		}
		for _, s := range shapes {
			total += s.area()
		}
	}
	return total
}

func main() { fmt.Println(words(), areas()) }
