package machine

import (
	"errors"
	"maps"
	"slices"
)

type set map[Register]struct{}

func (s set) has(r Register) bool {
	_, ok := s[r]
	return ok
}

// graph has, for each virtual register, those with which it cannot share a real one.
type graph []set

func (g graph) connect(a, b Register) {
	for _, end := range [][2]Register{{a, b}, {b, a}} {
		if g[end[0]] == nil {
			g[end[0]] = set{}
		}
		g[end[0]][end[1]] = struct{}{}
	}
}

// merge gives a the conflicts of b, which is left with none.
func (g graph) merge(a, b Register) {
	for other := range g[b] {
		delete(g[other], b)
		g.connect(a, other)
	}
	g[b] = nil
}

// walkBack visits the instructions from last to first, each with the registers that are live after
// it: those that may be read before they are written again. It takes what is live at a label ahead
// of a loop from atLabel, adds to that, and reports whether it had to.
func (f *Function) walkBack(atLabel map[string]set, visit func(i Instruction, live set)) (atEntry set, grew bool) {
	live := set{}
	for _, i := range slices.Backward(f.Code) {
		switch i.Kind {
		case Label:
			if len(live) > len(atLabel[i.Label]) {
				atLabel[i.Label], grew = maps.Clone(live), true
			}
		case Jump:
			clear(live)
			fallthrough
		case Branch:
			maps.Copy(live, atLabel[i.Label])
		}
		visit(i, live)
		for _, r := range i.Out {
			delete(live, r)
		}
		for _, r := range i.In {
			live[r] = struct{}{}
		}
	}
	return live, grew
}

// conflicts connects each result with the registers that are live when it is written.
func (f *Function) conflicts() (graph, error) {
	atLabel := map[string]set{}
	for grew := true; grew; {
		_, grew = f.walkBack(atLabel, func(Instruction, set) {})
	}
	g := make(graph, len(f.class))
	atEntry, _ := f.walkBack(atLabel, func(i Instruction, live set) {
		for _, out := range i.Out {
			avoid := func(r Register) {
				if r != out && f.class[r] == f.class[out] {
					g.connect(out, r)
				}
			}
			for r := range live {
				if i.Kind != Copy || r != i.In[0] {
					avoid(r)
				}
			}
			for _, r := range i.Out {
				avoid(r)
			}
			for _, r := range i.In {
				if i.Reuse == ReusesFirst && r != i.In[0] {
					avoid(r)
				}
			}
		}
	})
	if len(atEntry) > 0 {
		return nil, errors.New("a value is used outside the branch or loop that makes it")
	}
	return g, nil
}
