package paper

import (
	"embed"

	"github.com/hpsim/hpsim/batch"
	"github.com/hpsim/hpsim/report"
)

//go:embed sweeps/*.toml
var sweepFiles embed.FS

// study is the work behind some figures.
type study struct {
	figures []figure
	beyond  bool
	sweeps  map[string]sweep // by the name of the file, without .toml
	cells   []batch.Cell     // of all sweeps
}

type sweep struct {
	text  []byte
	cells []batch.Cell
}

func newStudy(figures []figure, beyond bool, trials string) (*study, error) {
	s := &study{figures: figures, beyond: beyond, sweeps: make(map[string]sweep)}
	var names []string
	for _, f := range figures {
		names = append(append(names, f.sweep), f.comparedWith...)
	}
	if beyond {
		names = append(names, beyondSweep)
	}
	for _, name := range names {
		if _, loaded := s.sweeps[name]; loaded {
			continue
		}
		sweep, err := loadSweep(name, trials)
		if err != nil {
			return nil, err
		}
		s.sweeps[name], s.cells = sweep, append(s.cells, sweep.cells...)
	}
	return s, nil
}

func loadSweep(name, trials string) (s sweep, err error) {
	if s.text, err = sweepFiles.ReadFile("sweeps/" + name + ".toml"); err != nil {
		return s, err
	}
	parsed, err := batch.ParseSweep(name+".toml", s.text)
	if err != nil {
		return s, err
	}
	if trials != "" {
		if err := parsed.Set("trials", trials); err != nil {
			return s, err
		}
		if s.text, err = parsed.MarshalText(); err != nil {
			return s, err
		}
	}
	s.cells, _, err = parsed.Cells()
	return s, err
}

// results finds the row of each of a study's cells.
type results func(batch.Point) report.Record

func (s *study) rows(sweep string, find results) (rows []report.Record) {
	for _, cell := range s.sweeps[sweep].cells {
		rows = append(rows, find(cell.Point))
	}
	return rows
}

func (s *study) data(f *figure, find results) data {
	rows := s.rows(f.sweep, find)
	for _, other := range f.comparedWith {
		rows = append(rows, s.rows(other, find)...)
	}
	return data{rows: rows, x: f.plot.X, y: f.plot.Y[0]}
}
