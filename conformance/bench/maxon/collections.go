//go:build ignore

// The twin of collections.maxon.
package main

import (
	"fmt"
	"slices"
)

var seed uint64 = 1

func random() int {
	seed = seed*6364136223846793005 + 1442695040888963407
	return int(seed >> 33)
}

func countPrimes(limit int) (primes int) {
	composite := make([]bool, limit)
	for n := 2; n < limit; n++ {
		if !composite[n] {
			primes++
			for multiple := n * n; multiple < limit; multiple += n {
				composite[multiple] = true
			}
		}
	}
	return primes
}

func cheapestPath(size int) int {
	var rows [][]int
	for range size {
		var row []int
		for range size {
			row = append(row, random()%100)
		}
		rows = append(rows, row)
	}
	for r := 1; r < size; r++ {
		above, row := rows[r-1], rows[r]
		for c := 1; c < size; c++ {
			row[c] += min(above[c], row[c-1])
		}
	}
	return rows[size-1][size-1]
}

func median(count int) int {
	var values []int
	for range count {
		values = append(values, random())
	}
	slices.Sort(values)
	return values[count/2]
}

func collisions(count int) (pairs int) {
	tally := map[int]int{}
	for i := range count {
		if key := random() % 200000; i%8 == 0 {
			delete(tally, key)
		} else {
			tally[key]++
		}
	}
	for _, times := range tally {
		pairs += times * (times - 1) / 2
	}
	return pairs
}

func main() {
	fmt.Println(countPrimes(10000000), cheapestPath(1500), median(600000), collisions(2000000))
}
