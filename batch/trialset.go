package batch

// trialRange is the trials numbered from first up to, but not including, end.
type trialRange struct{ first, end int64 }

// trialSet is a list of ranges in rising order that are not empty and do not touch, so equal sets
// are equal lists.
type trialSet []trialRange

// with appends a range that starts no earlier than the last one.
func (s trialSet) with(r trialRange) trialSet {
	switch last := len(s) - 1; {
	case r.first >= r.end:
		return s
	case last >= 0 && r.first <= s[last].end:
		s[last].end = max(s[last].end, r.end)
		return s
	}
	return append(s, r)
}

func (s trialSet) size() (n int64) {
	for _, r := range s {
		n += r.end - r.first
	}
	return n
}

// below counts the trials with a number less than n.
func (s trialSet) below(n int64) (count int64) {
	for ; len(s) > 0 && s[0].first < n; s = s[1:] {
		count += min(s[0].end, n) - s[0].first
	}
	return count
}

// end is one more than the highest trial, or 0 for the empty set.
func (s trialSet) end() int64 {
	if len(s) == 0 {
		return 0
	}
	return s[len(s)-1].end
}

// hasFirst reports whether s holds all of the first n trials.
func (s trialSet) hasFirst(n int64) bool {
	return len(s) > 0 && s[0].first == 0 && s[0].end >= n
}

func (s trialSet) union(other trialSet) trialSet {
	all := make(trialSet, 0, max(len(s), len(other)))
	for len(s)+len(other) > 0 {
		if len(s) == 0 || len(other) > 0 && other[0].first < s[0].first {
			s, other = other, s
		}
		all, s = all.with(s[0]), s[1:]
	}
	return all
}

func (s trialSet) without(other trialSet) trialSet {
	if len(other) == 0 {
		return s
	}
	var rest trialSet
	for _, r := range s {
		for len(other) > 0 && other[0].first < r.end {
			rest = rest.with(trialRange{r.first, other[0].first})
			r.first = max(r.first, other[0].end)
			if other[0].end > r.end {
				break
			}
			other = other[1:]
		}
		rest = rest.with(r)
	}
	return rest
}

// take removes the lowest n trials from s, or all if there are fewer, and returns them.
func (s *trialSet) take(n int64) (taken trialSet) {
	for n > 0 && len(*s) > 0 {
		r := &(*s)[0]
		count := min(n, r.end-r.first)
		taken = append(taken, trialRange{r.first, r.first + count})
		n, r.first = n-count, r.first+count
		if r.first == r.end {
			*s = (*s)[1:]
		}
	}
	return taken
}
