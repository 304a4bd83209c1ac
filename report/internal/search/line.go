package search

import (
	"cmp"
	"slices"
)

// Number searches for one probability, among which it tries the given ones. It returns the best
// candidate, or nil if all lost. That misses a limit only if none was found to meet them all. With
// an error from Play comes the best so far.
func Number(p Problem, tries ...float64) (*Candidate, error) {
	s := newSearcher(p)
	tries = slices.DeleteFunc(slices.Clone(tries), func(try float64) bool { return try < p.Low || try > p.High })
	for _, try := range tries {
		s.at(logit(try)) // the earliest wins a tie
	}
	l := s.newLine(logit(p.Low), logit(p.High), 65, func(x float64) *Candidate { return s.at(x) })
	for _, try := range tries {
		l.add(logit(try))
	}
	return l.race()
}

// A line is candidates in order along one direction, with the means to make more in between.
type line struct {
	*searcher
	stations []station
	make     func(position float64) *Candidate
	guests   []*Candidate // race too, but lie elsewhere
}

type station struct {
	position float64
	*Candidate
}

// fields says how many candidates go into each round after the first, in which all play.
var fields = [...]int{32, 24, 16, 12, 8, 6, 4, 3}

// newLine spaces candidates evenly: as many as asked for, if the budget allows.
func (s *searcher) newLine(from, to float64, count int64, candidate func(float64) *Candidate) *line {
	l := &line{searcher: s, make: candidate}
	count = max(min(count, s.left/MinTrials/4), 3)
	for i := range count {
		l.add(from + float64((to-from)*float64(i))/float64(count-1))
	}
	return l
}

// add returns nil if the candidate at that position is on the line already.
func (l *line) add(position float64) *Candidate {
	c := l.make(position)
	if slices.Contains(l.candidates(), c) {
		return nil
	}
	i, _ := slices.BinarySearchFunc(l.stations, position, func(s station, x float64) int { return cmp.Compare(s.position, x) })
	l.stations = slices.Insert(l.stations, i, station{position, c})
	return c
}

func (l *line) candidates() []*Candidate {
	list := make([]*Candidate, len(l.stations))
	for i, s := range l.stations {
		list[i] = s.Candidate
	}
	return list
}

func (l *line) entrants() []*Candidate { return distinct(append(l.candidates(), l.guests...)) }

// race spends the rest of the budget in equal rounds, with two in reserve, and returns as Number does.
// Each has fewer contenders than the last, and new candidates on both sides of the best few valleys.
func (l *line) race() (*Candidate, error) {
	err := l.play(l.left/int64(len(fields)+3), l.entrants())
	for round := 0; round < len(fields) && err == nil; round++ {
		field := l.contenders(fields[round])
		if valleys := fields[round] / 6; valleys > 0 { // a later newcomer would take all of a round to catch up
			field = append(field, l.refine(valleys)...)
		}
		err = l.play(l.left/int64(len(fields)-round+2), field)
	}
	if err != nil {
		return leader(l.entrants()), err
	}
	return l.confirm()
}

// confirm doubles the leader's trials until one with enough stays ahead. It may have come forward
// only because the finalists failed, and few trials of a skewed measure can flatter it by many
// standard errors.
func (l *line) confirm() (*Candidate, error) {
	enough := l.Budget / 100
	for best := leader(l.entrants()); best != nil && best.Trials < enough && l.left >= MinTrials; best = leader(l.entrants()) {
		if err := l.play(max(best.Trials, MinTrials), []*Candidate{best}); err != nil {
			return best, err
		}
	}
	tested := slices.DeleteFunc(l.entrants(), func(c *Candidate) bool { return c.Trials < enough })
	return cmp.Or(leader(tested), leader(l.entrants())), nil
}

func (l *line) play(trials int64, field []*Candidate) error {
	defer l.pool()
	return l.spend(trials, field)
}

// contenders takes in turns the surest, the best on average and the most promising. It leaves out
// those that are clearly behind.
func (l *line) contenders(count int) (field []*Candidate) {
	entered := l.entrants()
	orders := [...][]*Candidate{ranked(entered, margin), ranked(entered, 0), ranked(entered, -2)}
	for place := range orders[0] {
		for _, order := range orders {
			if c := order[place]; len(field) < count && !slices.Contains(field, c) && c.mayBeat(orders[0][0]) {
				field = append(field, c)
			}
		}
	}
	return field
}

func (c *Candidate) mayBeat(best *Candidate) bool {
	if miss := best.miss(margin); miss > 0 {
		return c.miss(-margin) <= miss
	}
	return c.miss(-margin) == 0 && c.Goal.plus(-margin) <= best.Goal.plus(margin)
}

// refine halves the gaps around the best stations among those that beat both their neighbours.
func (l *line) refine(valleys int) (added []*Candidate) {
	var positions []float64
	candidates := l.candidates()
	for _, doubt := range [...]float64{0, margin} { // which differ where a limit binds
		order, found := ranked(candidates, doubt), 0
		for place := 0; place < len(order) && found < valleys; place++ {
			i := slices.Index(candidates, order[place])
			before, after := l.stations[max(i-1, 0)], l.stations[min(i+1, len(l.stations)-1)]
			if better := order[:place]; !slices.Contains(better, before.Candidate) && !slices.Contains(better, after.Candidate) {
				here := l.stations[i].position
				positions, found = append(positions, (before.position+here)/2, (here+after.position)/2), found+1
			}
		}
	}
	for _, position := range positions {
		if c := l.add(position); c != nil {
			added = append(added, c)
		}
	}
	return added
}
