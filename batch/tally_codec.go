package batch

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/hpsim/hpsim/batch/internal/exact"
	"github.com/hpsim/hpsim/batch/internal/histogram"
	"github.com/hpsim/hpsim/kernel"
)

// The encoding is part of the file format, which docs/results.md describes. It is a sequence of
// unsigned varints.
const (
	flagSettledEarly = 1 << iota
	flagGaveUp
	flagStreams // trials are listed by stream; without it all are of firstStream, as in format 1
	flagCourse
	allFlags = flagSettledEarly | flagGaveUp | flagStreams | flagCourse
)

const firstStream = 1

// Encode appends all of t but Worked to b. The same trials of a cell give the same bytes.
func (t *Tally) Encode(b []byte) []byte {
	put := func(numbers ...uint64) {
		for _, n := range numbers {
			b = binary.AppendUvarint(b, n)
		}
	}
	putTrials := func(trials trialSet) {
		put(uint64(len(trials)))
		var previous int64
		for _, r := range trials {
			put(uint64(r.first-previous), uint64(r.end-r.first))
			previous = r.end
		}
	}
	putSums := func(m *moments) {
		put(bit(m.Varies), math.Float64bits(m.Only))
		put(m.Sum[:]...)
		put(m.Squares[:]...)
	}
	portions := t.portions()
	byStream := len(portions) > 0 && portions[len(portions)-1].stream != firstStream
	put(bit(t.settledEarly)*flagSettledEarly | bit(t.gaveUp)*flagGaveUp | bit(byStream)*flagStreams | bit(t.course != nil)*flagCourse)
	if byStream {
		put(uint64(len(portions)))
		for _, p := range portions {
			put(uint64(p.stream))
			putTrials(p.trials)
		}
	} else {
		putTrials(t.done)
	}
	put(uint64(t.measured), uint64(len(t.moments)))
	for i := range t.moments {
		m := &t.moments[i]
		put(uint64(m.measure), uint64(m.FractionBits))
		putSums(m)
	}
	put(t.held[:]...)
	put(t.heldSquares[:]...)
	put(t.shareProducts[:]...)
	put(uint64(t.minSteps), uint64(t.maxSteps))
	if t.course != nil {
		put(uint64(len(t.course)))
		for _, window := range t.course {
			for i := range window {
				putSums(&window[i])
			}
		}
	}
	return append(b, t.histogram...)
}

func bit(set bool) uint64 {
	if set {
		return 1
	}
	return 0
}

// DecodeTally is the inverse of [Tally.Encode], given the time worked.
func DecodeTally(encoded []byte, worked time.Duration) (*Tally, error) {
	d := varints{rest: encoded}
	flags := d.upTo(allFlags)
	t := &Tally{settledEarly: flags&flagSettledEarly != 0, gaveUp: flags&flagGaveUp != 0, worked: worked}
	if flags&flagStreams == 0 {
		t.addPortion(portion{firstStream, d.trials()})
	} else {
		t.decodePortions(&d)
	}
	t.measured = d.upTo(t.Trials())
	t.moments = make([]moments, d.upTo(int64(len(measures))))
	for i := range t.moments {
		m := &t.moments[i]
		m.measure, m.FractionBits = measureID(d.upTo(int64(len(measures)-1))), uint8(d.upTo(exact.UnitFractionBits))
		d.sums(m)
	}
	t.held, t.heldSquares, t.shareProducts = d.wide(), d.wide(), d.wide()
	t.minSteps, t.maxSteps = d.upTo(kernel.MaxSlots), d.upTo(kernel.MaxSlots)
	if flags&flagCourse != 0 {
		t.course = d.course(t.moments)
	}
	t.histogram = slices.Clone(d.rest)
	if d.failed || !t.consistent() {
		return nil, errors.New("malformed tally")
	}
	return t, nil
}

// maxStream bounds the work of decoding a malformed tally.
const maxStream = 1000

func (t *Tally) decodePortions(d *varints) {
	var previous int
	var trials int64
	for range d.upTo(maxStream) {
		p := portion{int(d.upTo(maxStream)), d.trials()}
		t.addPortion(p)
		if trials += p.trials.size(); p.stream <= previous || trials != t.Trials() {
			d.failed = true
			return
		}
		previous = p.stream
	}
}

func (t *Tally) addPortion(p portion) {
	t.done = t.done.union(p.trials)
	if p.stream != kernel.StreamVersion && len(p.trials) > 0 {
		t.inherited = append(t.inherited, p)
	}
}

// consistent checks what the methods of a tally rely on.
func (t *Tally) consistent() bool {
	if (t.measured == 0) != (len(t.moments) == 0) || t.minSteps > t.maxSteps {
		return false
	}
	if t.momentsOf(measureSteps) == nil {
		return len(t.histogram) == 0
	}
	left := t.measured
	for bin, count := range t.histogram.All() {
		if bin < histogram.BinOf(t.minSteps) || bin > histogram.BinOf(t.maxSteps) || count < 1 || count > left {
			return false
		}
		left -= count
	}
	return left == 0
}

// varints reads numbers until one is missing or too large. That one reads as 0.
type varints struct {
	rest   []byte
	failed bool
}

func (d *varints) next() uint64 {
	number, n := binary.Uvarint(d.rest)
	if n <= 0 {
		d.failed = true
		return 0
	}
	d.rest = d.rest[n:]
	return number
}

func (d *varints) upTo(limit int64) int64 {
	number := d.next()
	if number > uint64(limit) {
		d.failed = true
		return 0
	}
	return int64(number)
}

func (d *varints) trials() (set trialSet) {
	ranges := d.upTo(int64(len(d.rest)))
	for range ranges {
		first := set.end() + d.upTo(maxTrials-set.end())
		set = set.with(trialRange{first, first + d.upTo(maxTrials-first)})
	}
	d.failed = d.failed || int64(len(set)) != ranges
	return set
}

func (d *varints) wide() exact.Wide { return exact.Wide{d.next(), d.next(), d.next(), d.next()} }

func (d *varints) sums(m *moments) {
	m.Varies, m.Only, m.Sum, m.Squares = d.upTo(1) == 1, math.Float64frombits(d.next()), d.wide(), d.wide()
}

// course reads windows that have the same measures as the whole.
func (d *varints) course(whole []moments) course {
	const leastWindowBytes = 10
	windows := d.upTo(min(kernel.MaxWindows, int64(len(d.rest)/leastWindowBytes)))
	if windows == 0 || len(whole) == 0 {
		d.failed = true
		return nil
	}
	c := newCourse(int(windows), func(int) []moments { return whole })
	for _, window := range c {
		for i := range window {
			d.sums(&window[i])
		}
	}
	return c
}
