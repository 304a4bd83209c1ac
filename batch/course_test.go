package batch

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/hpsim/hpsim/kernel"
)

const madeUpWindows = 3

// madeUpCourse gives each window of a trial the outcomes of another madeUp trial.
func madeUpCourse(trial int64, i int, out *kernel.Outcomes) {
	madeUp(trial, i, out)
	one := kernel.NewOutcomes(1)
	for w, window := range out.Course {
		madeUp(trial+int64(w+1)<<32, 0, one)
		window.Jain[i], window.Throughput[i], window.Payoff[i] = one.Jain[0], one.Throughput[0], one.Payoff[0]
		window.JainSuccess[i] = 0.1 * float64(w) // the same in every trial
	}
}

func courseCell(t testing.TB) (Cell, *kernel.Config) {
	cell := cellsOf(t, "slots=10 cost=1000 windows=3")[0]
	return cell, new(cell.config())
}

func TestACourseAgreesWithGonum(t *testing.T) {
	const trials = 5000
	cell, config := courseCell(t)
	out := kernel.NewOutcomes(trials).WithCourse(madeUpWindows)
	for trial := range trials {
		madeUpCourse(int64(trial), trial, out)
	}
	course, err := tallyOf(config, 0, trials, madeUpCourse).Course(cell.Point)
	if err != nil || len(course) != madeUpWindows {
		t.Fatalf("%d windows, %v", len(course), err)
	}
	for w, window := range course {
		if want := [][2]int64{{0, 3}, {3, 3}, {6, 4}}[w]; [2]int64{window.Slot, window.Slots} != want {
			t.Errorf("window %d has %d slots from %d, want %v", w, window.Slots, window.Slot, want)
		}
		for name, values := range map[string][]float64{"jain": out.Course[w].Jain, "throughput": out.Course[w].Throughput, "payoff": out.Course[w].Payoff} {
			mean, sd := stat.MeanStdDev(values, nil)
			checkNear(t, name+" mean", window.Summary(name).Mean, mean)
			checkNear(t, name+" sd", window.Summary(name).SD, sd)
		}
		if got := window.Summary("jain_success"); got != (Summary{Mean: 0.1 * float64(w)}) || !math.IsNaN(window.Summary("steps").Mean) {
			t.Errorf("window %d: a constant is %+v, and steps are %+v", w, got, window.Summary("steps"))
		}
	}
}

func TestCoursesAddUpExactlyAndSurviveEncoding(t *testing.T) {
	_, config := courseCell(t)
	whole, sum := tallyOf(config, 0, 5000, madeUpCourse), new(Tally)
	for _, r := range []trialRange{{4200, 5000}, {0, 1}, {1, 4200}} {
		part := tallyOf(config, r.first, r.end, madeUpCourse)
		encoded := part.Encode(nil)
		decoded, err := DecodeTally(encoded, 0)
		if err != nil {
			t.Fatal(err)
		}
		if sum, err = decoded.Merge(sum); err != nil {
			t.Fatal(err)
		}
		if !bytes.Equal(decoded.Encode(nil), encoded) {
			t.Error("merging changed a part")
		}
		for cut := range encoded {
			if _, err := DecodeTally(encoded[:cut], 0); err == nil {
				t.Fatalf("%d of %d bytes pass for a tally", cut, len(encoded))
			}
		}
	}
	if !bytes.Equal(sum.Encode(nil), whole.Encode(nil)) || sum.Windows() != madeUpWindows {
		t.Error("the parts do not add up to the whole")
	}
}

func TestCoursesOfOtherWindowsAreRefused(t *testing.T) {
	cell, config := courseCell(t)
	plain := tallyOf(&steadyConfig, 0, 10, madeUp)
	if _, err := tallyOf(config, 10, 20, madeUpCourse).Merge(plain); err == nil {
		t.Error("a course was merged with none")
	}
	if _, err := plain.Course(cell.Point); err == nil {
		t.Error("a tally without windows passes for that of a cell with some")
	}
}

func TestTheWindowsOfASweepAreLimited(t *testing.T) {
	if _, _, err := setFlags(new(Sweep), "windows=1000 seed=1..1000"); err != nil {
		t.Error(err)
	}
	_, _, err := setFlags(new(Sweep), "windows=1000 seed=1..1001")
	if err == nil || !strings.Contains(err.Error(), "1001000 windows in all, past the limit of 1000000") {
		t.Errorf("got %v", err)
	}
}

func TestALongCourseKeepsAWorkersMemorySmall(t *testing.T) {
	var w worker
	for _, cell := range cellsOf(t, "agents=4 windows=1000,20,1") {
		w.prepared = false
		if err := w.prepare(new(cell.config())); err != nil {
			t.Fatal(err)
		}
		if size := 32 * len(w.outcomes.Course) * len(w.outcomes.Steps); size > 16<<20 || len(w.outcomes.Steps) < w.call {
			t.Errorf("%v: %d bytes for calls of %d trials", cell, size, w.call)
		}
	}
	if !slices.Equal(CourseMeasures(), []string{"jain", "throughput", "jain_success", "payoff"}) {
		t.Errorf("a window has %v", CourseMeasures())
	}
}

// BenchmarkCourse counts a trial of 20 windows.
func BenchmarkCourse(b *testing.B) {
	config := courseConfig
	config.Windows = 20
	call := callSize(new(cellsOf(b, "windows=20")[0].config()))
	c, out := new(counter), kernel.NewOutcomes(call).WithCourse(config.Windows)
	for trial := range call {
		madeUpCourse(int64(trial), trial, out)
	}
	c.start(nil)
	b.ResetTimer()
	for n := 0; n < b.N; n += call {
		c.add(&config, trialSet{{0, int64(call)}}, out)
	}
}
