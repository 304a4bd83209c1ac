package condition

import (
	"strings"
	"testing"

	"github.com/hpsim/hpsim/internal/grid"
)

var testColumns = []Column{
	{Name: "agents", Kind: Whole, Parameter: true, Shorthand: "N"},
	{Name: "seed", Kind: Whole, Parameter: true},
	{Name: "p", Kind: Real, Parameter: true},
	{Name: "backoff", Kind: Text, Parameter: true, Choices: []string{"constant", "linear"}},
	{Name: "rule", Kind: Text, Parameter: true},
	{Name: "trials", Kind: Whole},
	{Name: "steps_mean", Kind: Real},
	{Name: "gave_up", Kind: Bool},
}

// FuzzCondition demands that a value meets either a condition or its opposite, whichever row came before.
func FuzzCondition(f *testing.F) {
	for _, text := range []string{
		"agents=8..64:x2", "N<2*C", "seed>=9223372036854775807", "p!=0.1*3,1/K", "p=0.1..0.5:0.1", "backoff==Linear,constant",
		"rule=min(1, f/K)", "trials>1e3", "steps<=20*N", "steps>curve(C/N,1,2)", "gave_up=false", "steps<inf", "agents=1..N-C",
	} {
		f.Add(text, 16.0, uint8(16), uint8(4))
	}
	opposites := map[string]string{"=": "!=", "!=": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
	f.Fuzz(func(t *testing.T, text string, x float64, agents, channels uint8) {
		c, err := Parse(text, testColumns)
		if err != nil || x != x {
			return
		}
		at := strings.IndexAny(text, "=!<>")
		values := strings.TrimPrefix(text[at+1:], "=")
		opposite, err := Parse(text[:at]+opposites[c.Operator]+values, testColumns)
		if err != nil {
			t.Fatalf("%q is valid, but its opposite is not: %v", text, err)
		}
		value := map[Kind]any{Whole: int64(x), Real: x, Bool: x > 0, Text: "linear"}[c.Column.Kind]
		shape := grid.Variables{float64(agents), float64(channels), 3}
		_, _ = c.Meets(value, grid.Variables{7, 2, 5})
		met, err := c.Meets(value, shape)
		unmet, errOpposite := opposite.Meets(value, shape)
		if (err == nil) != (errOpposite == nil) || err == nil && met == unmet {
			t.Fatalf("%v under %q: %v, %v; under its opposite: %v, %v", value, text, met, err, unmet, errOpposite)
		}
	})
}
