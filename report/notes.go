package report

import "fmt"

// cellNotes collects notes of one kind, and sums up all but the first few.
type cellNotes struct {
	options *Options
	rest    string // formats the number of notes left out
	first   []string
	count   int
}

const maxCellNotes = 3

func (n *cellNotes) add(format string, args ...any) {
	if n.count++; n.count <= maxCellNotes+1 {
		n.first = append(n.first, fmt.Sprintf(format, args...))
	}
}

func (n *cellNotes) flush() {
	if n.count > len(n.first) {
		n.first[maxCellNotes] = fmt.Sprintf(n.rest, n.count-maxCellNotes)
	}
	for _, note := range n.first {
		n.options.note(note)
	}
}

func counted[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
