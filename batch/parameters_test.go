package batch

import (
	"strings"
	"testing"
)

func TestVariantsShocksAndWindows(t *testing.T) {
	for _, c := range []struct{ flags, keys, want string }{
		{"signal-source=clock,random monitor=all", "scenario signal-source monitor", "static clock all; static random all"},
		{"N=8,18 shock=N/4", "scenario shock entry windows", "steady 2 greedy -; steady 4 greedy -"},
		{"shock=0,1 entry=greedy,polite", "shock entry", "0 -; 1 greedy; 1 polite"},
		{"windows=2,10", "scenario shock windows", "steady 0 2; steady 0 10"},
		{"windows=10 windows=None", "scenario windows", "static -"},
		{"scenario=static,steady windows=10", "scenario windows", "static -; steady 10"},
		{"algorithm=aloha shock=1,2 windows=3 monitor=all", "shock monitor windows", "- - 3"},
	} {
		if got := project(expandFlags(t, c.flags), c.keys); got != c.want {
			t.Errorf("%s: got %s, want %s", c.flags, got, c.want)
		}
	}
	for flags, want := range map[string]string{
		"N=4 shock=5":             "--agents and --shock: shock is 5, but must lie between 0 and the 4 agents",
		"scenario=static shock=1": "use scenario steady",
		"windows=0":               "--windows: 0 is too small",
		"windows=1001":            "1000",
		"windows=11 slots=10":     "only 10 slots are measured",
	} {
		if _, _, err := setFlags(new(Sweep), flags); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", flags, err, want)
		}
	}
}

func TestSpellingOutALaterDefaultChangesNoCell(t *testing.T) {
	plain := expandFlags(t, "scenario=steady")[0]
	if spelled := expandFlags(t, "signal-source=random monitor=one shock=0 windows=none")[0]; spelled != plain {
		t.Errorf("%v is another cell than %v", spelled, plain)
	}
	if strings.Contains(plain.String(), "monitor") {
		t.Errorf("%v names a default that goes without saying", plain)
	}
}
