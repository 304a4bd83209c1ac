package lanes

import (
	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/vector"
)

// layout is how an engine wants its sets.
type layout struct {
	sliced, packed bool
	extraWords     int // in a row, beyond the entries
	countPlanes    int // for the cardinalities
}

// agents is word w of the set of agents from to to-1.
func (l *lanes) agents(w, from, to int) uint32 {
	if l.sliced {
		return -uint32(game.OneIf(from <= w && w < to))
	}
	agents := uint32(0)
	for field := range l.team {
		agents |= rangeWord(w, from, to) << (field * l.rules.Agents)
	}
	return agents
}

// fields is how many trials share a word.
func (l *lanes) fields() int {
	if l.sliced {
		return 1
	}
	return l.team
}

// field is the bits of one of those, if there are several.
func (l *lanes) field(i int) uint32 { return rangeWord(0, i*l.rules.Agents, (i+1)*l.rules.Agents) }

// fill gives every lane of a set the agents from to to-1.
func (l *lanes) fill(set []vector.Word, from, to int) {
	for w := range set {
		set[w].Fill(l.agents(w, from, to))
	}
}

// inTwoWords is how many bits a share of the agents sets in a lane of two words.
func (l *lanes) inTwoWords(share float64) float64 {
	if l.sliced {
		return share * 2 * Team
	}
	return share * float64(min(l.team*l.rules.Agents, 2*vector.WordBits))
}

// newFieldChannels returns planes for a copy of the labels with each field's number above them, and how many channels
// that makes. The trials of a word can then be sensed as one game, in which they never meet.
func (l *lanes) newFieldChannels() (planes []vector.Word, channels int) {
	channels = (l.team-1)<<len(l.labels) + l.rules.Channels
	planes = l.newSets(vector.LabelPlanes(channels))
	for field := range l.team {
		for lane := range vector.Lanes {
			l.setCount(planes, lane, 0, l.field(field), field<<len(l.labels))
		}
	}
	return planes, channels
}
