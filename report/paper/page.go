package paper

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"slices"
	"strings"

	"github.com/hpsim/hpsim/batch"
	"github.com/hpsim/hpsim/report"
	"github.com/hpsim/hpsim/report/internal/chart"
	"github.com/hpsim/hpsim/report/internal/estimate"
	"github.com/hpsim/hpsim/report/plot"
)

//go:embed page.html.tmpl
var pageTemplate string

// page is what the template shows.
type page struct {
	Figures          []pageFigure
	Beyond           []table
	Command, Version string
	Cells, Trials    string
}

type pageFigure struct {
	Number                  int
	Name, Title, Remark     string
	Sweep, Commands, Trials string
	Claims                  []pageClaim
	svg                     []byte
}

type pageClaim struct {
	Claim
	Conditions []pageCondition
}

type pageCondition struct{ Test, Measured, Verdict string }

func (s *study) page(find results) (*page, error) {
	p := &page{Version: report.Version()}
	for _, f := range s.figures {
		rows := s.rows(f.sweep, find)
		svg, err := plot.Draw(rows, "svg", f.plot)
		if err != nil {
			return nil, fmt.Errorf("figure %d: %w", f.number, err)
		}
		shown := pageFigure{
			Number: f.number, Name: f.name(), Title: f.title, Remark: f.remark,
			Sweep: string(s.sweeps[f.sweep].text), Commands: f.commands(), Trials: trialRange(rows), svg: svg,
		}
		for _, c := range f.claims {
			shown.Claims = append(shown.Claims, f.describe(c.says, c.conditions(s.data(&f, find))))
		}
		p.Figures = append(p.Figures, shown)
	}
	if s.beyond {
		p.Beyond = beyondTables(s.rows(beyondSweep, find))
	}
	seen, trials := make(map[batch.Point]bool), 0.0
	for _, cell := range s.cells {
		if !seen[cell.Point] {
			seen[cell.Point], trials = true, trials+estimate.Number(find(cell.Point), "trials")
		}
	}
	p.Cells, p.Trials = chart.Count(float64(len(seen))), chart.Count(trials)
	return p, nil
}

func (f *figure) describe(says string, conditions []condition) pageClaim {
	var shown pageClaim
	unbroken := strings.NewReplacer(" = ", "\u00a0=\u00a0", " ± ", "\u00a0±\u00a0")
	var tests, measured []string
	for _, c := range conditions {
		test, value := c.test(f.axis()), c.measured(f.axis())
		shown.Conditions = append(shown.Conditions, pageCondition{unbroken.Replace(test), unbroken.Replace(value), c.judge().String()})
		tests, measured = append(tests, test), append(measured, c.subject+": "+value)
	}
	shown.Claim = Claim{f.number, says, strings.Join(tests, "; "), strings.Join(measured, "; "), judge(conditions).String()}
	return shown
}

func trialRange(rows []report.Record) string {
	var trials []float64
	for _, row := range rows {
		trials = append(trials, estimate.Number(row, "trials"))
	}
	return strings.Join(slices.Compact([]string{chart.Count(slices.Min(trials)), chart.Count(slices.Max(trials))}), " to ")
}

func (p *page) claims() (claims []Claim) {
	for _, f := range p.Figures {
		for _, c := range f.Claims {
			claims = append(claims, c.Claim)
		}
	}
	return claims
}

// Count is the number of claims with a verdict.
func (p *page) Count(verdict string) int {
	return len(slices.DeleteFunc(p.claims(), func(c Claim) bool { return c.Verdict != verdict }))
}

// Image holds the figure itself, so that the page needs no other file.
func (f pageFigure) Image() template.URL {
	return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(f.svg))
}

// Words lists what the paper's words are taken to mean.
func (*page) Words() [][2]string {
	return [][2]string{
		{"about, like, almost constant", "within " + plain(100*aboutTolerance) + "%"},
		{"much, very", "by a factor of " + plain(muchFactor) + " or more; for a Jain index, below 1/" + plain(muchFactor)},
		{"near 0, near 1", "within " + plain(nearDistance)},
		{"near a rate", "within half a decade"},
		{"an exact value", "within " + plain(100*exactTolerance) + "%"},
		{"higher, lower, rises", "by any amount"},
	}
}

func (p *page) render() ([]byte, error) {
	t, err := template.New("page").Parse(pageTemplate)
	if err != nil {
		return nil, err
	}
	var html bytes.Buffer
	err = t.Execute(&html, p)
	return html.Bytes(), err
}
