package simd

// Wide is one or two Vecs read as one string of bits. The portable back end keeps two in a single
// 64-bit register, which halves its work; the others have a lane too narrow for that.
type Wide struct {
	words  []Vec
	joined bool
}

// joiningBackend can hold two Vecs in one value, for which its and, or and assign work as well.
type joiningBackend interface {
	join(low, high handle) handle
	split(joined handle) (low, high handle)
	orIfSparse(dst, bits, ifNone handle)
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
func (w Wide) OrIfSparse(bits, ifNone Wide) {
	to := w.words[0].to
	if w.joined {
		to.(joiningBackend).orIfSparse(w.words[0].at, bits.words[0].at, ifNone.words[0].at)
		return
	}
	none, atMostOne := bits.count()
	_, masksAreFree := to.(avx512)
	for i, word := range w.words {
		if masksAreFree {
			word.OrWhere(none, ifNone.words[i])
			word.OrWhere(atMostOne, bits.words[i])
		} else {
			word.OrWhere(atMostOne, none.Choose(ifNone.words[i], bits.words[i]))
		}
	}
}

func (w Wide) count() (none, atMostOne Cond) {
	bits := w.words[0]
	allOnes := Vec{bits.to, bits.to.constant(1<<32 - 1)}
	if len(w.words) == 1 {
		return bits.IsZero(), bits.And(bits.Add(allOnes)).IsZero()
	}
	// Two bits lie either at the same place in both words, or at different places.
	either, surplus := bits.Or(w.words[1]), bits.And(w.words[1])
	surplus.OrAnd(either, either.Add(allOnes))
	return either.IsZero(), surplus.IsZero()
}
