//go:build ignore

// The twin of numbers.maxon.
package main

import "fmt"

func chainLength(n int) int {
	steps := 1
	for ; n != 1; steps++ {
		if n%2 == 0 {
			n /= 2
		} else {
			n = 3*n + 1
		}
	}
	return steps
}

// The conversions keep products from being fused with sums, which Maxon never does.
func escapeTime(re, im float64) int {
	var x, y float64
	for turn := range 200 {
		if float64(x*x)+float64(y*y) > 4 {
			return turn
		}
		x, y = float64(x*x)-float64(y*y)+re, float64(2*x*y)+im
	}
	return 200
}

func partitions(n, largest int) int {
	if n == 0 {
		return 1
	}
	if n < 0 || largest == 0 {
		return 0
	}
	return partitions(n-largest, largest) + partitions(n, largest-1)
}

func main() {
	longest, turns := 0, 0
	for start := 1; start <= 300000; start++ {
		longest = max(longest, chainLength(start))
	}
	for row := range 512 {
		for column := range 768 {
			turns += escapeTime(float64(column)/256-2, float64(row)/256-1)
		}
	}
	fmt.Println(longest, turns, partitions(64, 64))
}
