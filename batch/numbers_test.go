package batch

import (
	"slices"
	"testing"
)

func TestParseNumbers(t *testing.T) {
	got, err := ParseNumbers("1M, -2, 0.2..0.3:0.05, 2^3")
	if want := []float64{1e6, -2, 0.2, 0.25, 0.3, 8}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v and %v, want %v", got, err, want)
	}
	for _, text := range []string{"", "N", "1..N", "1/0", "1e16", "1,024", "1..1e6,1"} {
		if numbers, err := ParseNumbers(text); err == nil {
			t.Errorf("%q gives %d numbers and no error", text, len(numbers))
		}
	}
}
