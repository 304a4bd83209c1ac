package exact

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestStudentT(t *testing.T) {
	for degrees := int64(1); degrees < 1e6; degrees += 1 + degrees/40 {
		want := distuv.StudentsT{Sigma: 1, Nu: float64(degrees)}.Quantile(0.975)
		if got := studentT(degrees); math.Abs(got/want-1) > 1e-7 {
			t.Errorf("%d degrees: %v, want %v", degrees, got, want)
		}
	}
}
