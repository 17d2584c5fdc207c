package dsp

import (
	"math"
	"slices"
)

// Assign gives each row of a matrix of costs a column of its own, at the least
// cost in all. There must be no fewer columns than rows. It is the Hungarian method:
// rows come in one at a time, each by the cheapest chain of moves that ends at a free column.
func Assign(costs [][]float64) (columns []int) {
	if len(costs) == 0 {
		return nil
	}
	n := len(costs[0])
	columns = make([]int, len(costs))
	owners := slices.Repeat([]int{-1}, n)
	// Prices keep every cost, less its row's and column's price, from being negative.
	rowPrices, columnPrices := make([]float64, len(costs)), make([]float64, n)
	for newcomer := range costs {
		distances, from, reached := slices.Repeat([]float64{math.Inf(1)}, n), make([]int, n), make([]bool, n)
		row, column, travelled := newcomer, -1, 0.0
		for row >= 0 {
			column = -1
			for j := range n {
				if reached[j] {
					continue
				}
				if d := travelled + costs[row][j] - rowPrices[row] - columnPrices[j]; d < distances[j] {
					distances[j], from[j] = d, row
				}
				if column < 0 || distances[j] < distances[column] {
					column = j
				}
			}
			reached[column], travelled, row = true, distances[column], owners[column]
		}
		rowPrices[newcomer] += travelled
		for j := range n {
			if reached[j] && owners[j] >= 0 {
				rowPrices[owners[j]] += travelled - distances[j]
				columnPrices[j] -= travelled - distances[j]
			}
		}
		for row != newcomer {
			row = from[column]
			owners[column] = row
			columns[row], column = column, columns[row]
		}
	}
	return columns
}
