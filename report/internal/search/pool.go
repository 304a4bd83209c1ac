package search

import (
	"math"
	"slices"
)

// pool lets the stations around the leader share their trials, which tells far better than each
// can alone where the line crosses a limit. It replaces their limits by the parabola through the
// widest stretch that one fits.
func (l *line) pool() {
	var scored []station
	for _, s := range l.stations {
		if s.Played && !s.Lost {
			s.pooled, scored = nil, append(scored, s)
		}
	}
	best := leader(l.candidates())
	middle := slices.IndexFunc(scored, func(s station) bool { return s.Candidate == best })
	if middle < 0 {
		return
	}
	for _, s := range scored {
		s.pooled = slices.Clone(s.Limits)
	}
	for limit := range best.Limits {
		from, to := middle, middle+1
		var fitted []Estimate
		for grown := true; grown; {
			grown = false
			for _, wider := range [...][2]int{{-1, 0}, {0, 1}} {
				if a, b := from+wider[0], to+wider[1]; a >= 0 && b <= len(scored) {
					if fit, ok := parabola(scored[a:b], limit, scored[middle].position); ok {
						from, to, fitted, grown = a, b, fit, true
					}
				}
			}
		}
		for i, e := range fitted {
			scored[from+i].pooled[limit].Estimate = e
		}
	}
}

// reach keeps a stretch within so many of Limit.Recheck from the limit. In a longer one, a bend that
// passes for chance would shift the crossing.
const reach = 30

// parabola fits one limit by weighted least squares. It reports false if the stations stray from
// the fit by more than chance explains, or lie out of reach.
func parabola(stations []station, limit int, origin float64) (fitted []Estimate, fits bool) {
	// In units of each station's error, the fit is a projection on three orthonormal vectors.
	rest, power := make([]float64, len(stations)), make([]float64, len(stations))
	for i, s := range stations {
		e := s.Limits[limit]
		if e.Error == 0 {
			return nil, false
		}
		rest[i], power[i] = e.Mean/e.Error, 1/e.Error
	}
	var basis [][]float64
	leverage := make([]float64, len(stations))
	for range min(3, len(stations)) {
		v := power
		for _, earlier := range basis {
			v = moved(v, -dot(v, earlier), earlier)
		}
		v = scaled(1/math.Sqrt(dot(v, v)), v)
		basis, rest = append(basis, v), moved(rest, -dot(rest, v), v)
		for i, s := range stations {
			leverage[i] += float64(v[i] * v[i])
			power[i] = v[i] * (s.position - origin)
		}
	}
	for i, s := range stations {
		e := s.Limits[limit]
		fitted = append(fitted, Estimate{e.plus(-rest[i]), e.Error * math.Sqrt(leverage[i])})
		if !(math.Abs(fitted[i].Mean) <= reach*e.Recheck) {
			return nil, false
		}
	}
	freedom := float64(len(stations) - len(basis))
	return fitted, dot(rest, rest) <= freedom+float64(3*math.Sqrt(2*freedom))+1 // three deviations of χ²
}
