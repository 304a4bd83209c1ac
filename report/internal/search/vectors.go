package search

import "math"

// moved is from + by·step.
func moved(from []float64, by float64, step []float64) []float64 {
	to := make([]float64, len(from))
	for i := range to {
		to[i] = from[i] + float64(by*step[i])
	}
	return to
}

func scaled(by float64, v []float64) []float64 { return moved(make([]float64, len(v)), by, v) }

func dot(a, b []float64) (sum float64) {
	for i := range a {
		sum += float64(a[i] * b[i])
	}
	return sum
}

// cholesky returns the columns of the lower triangular root of a covariance matrix.
func cholesky(matrix [][]float64) (columns [][]float64) {
	for j, column := range matrix {
		for _, earlier := range columns {
			column = moved(column, -earlier[j], earlier)
		}
		column = scaled(1/math.Sqrt(max(column[j], 1e-12)), column)
		clear(column[:j])
		columns = append(columns, column)
	}
	return columns
}
