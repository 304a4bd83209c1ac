package simd

// Wide is one or two Vecs read as one string of bits. It exists for the innermost loop of all,
// which each back end does best in its own way. The portable one keeps two Vecs in a single
// 64-bit register.
type Wide struct {
	words  []Vec
	joined bool
}

// joiningBackend can hold two Vecs in one value, on which its and, or and assign work as well.
type joiningBackend interface {
	join(low, high handle) handle
	split(joined handle) (low, high handle)
}

// Wide is a new variable, held in registers, that starts as the given words.
func (b *Builder) Wide(words ...Vec) Wide {
	if to, ok := b.to.(joiningBackend); ok && len(words) == 2 {
		return Wide{[]Vec{{b.to, to.join(words[0].at, words[1].at)}}, true}
	}
	return Wide{words: words}.each(func(_ int, word Vec) Vec { return word.Copy() })
}

func (w Wide) each(f func(i int, word Vec) Vec) Wide {
	result := Wide{joined: w.joined}
	for i, word := range w.words {
		result.words = append(result.words, f(i, word))
	}
	return result
}

// Words are the Vecs that w is made of.
func (w Wide) Words() []Vec {
	if !w.joined {
		return w.words
	}
	to := w.words[0].to
	low, high := to.(joiningBackend).split(w.words[0].at)
	return []Vec{{to, low}, {to, high}}
}

// And is w & other.
func (w Wide) And(other Wide) Wide {
	return w.each(func(i int, word Vec) Vec { return word.And(other.words[i]) })
}

// Or is w |= other.
func (w Wide) Or(other Wide) {
	for i, word := range w.words {
		word.Set(word.Or(other.words[i]))
	}
}

// OrIfSparse is w |= bits in the lanes where that has one bit set, and w |= ifNone where it has none.
//
// A word has at most one bit if it shares none with itself minus 1. Two words have at most one if
// that holds for their union, and they share no bit.
func (w Wide) OrIfSparse(bits, ifNone Wide) {
	w.words[0].to.orIfSparse(w.words, bits.words, ifNone.words)
}
