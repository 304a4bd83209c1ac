package regret

// findStationary solves q = q·chain, where chain is a stochastic matrix by rows, and spoils chain.
//
// It uses the elimination of Grassmann, Taksar and Heyman, which never subtracts, so each element
// of q has a small relative error even when the chain all but falls apart. Entries start at
// leastWeight or more and only grow, and no product has more than two such factors, so none is
// slowed down by being subnormal.
func (a *arena) findStationary(chain, q []float64) {
	n := len(q)
	for last := n - 1; last > 0; last-- {
		// Remove the last state: what flowed into it goes on to where it would have gone next.
		exits := chain[last*n:][:last]
		outflow := 0.0
		for _, exit := range exits {
			outflow += exit
		}
		stay := 1 / outflow
		from := 0
		for ; from+4 <= last; from += 4 {
			if a.interrupted(4 * last) {
				return
			}
			redirectFour(chain[from*n:], n, exits, stay)
		}
		for ; from < last; from++ {
			redirect(chain[from*n:], exits, stay)
		}
	}

	// Put the states back. Each column now says how long is spent in its state per visit to an earlier one.
	q[0] = 1
	total := 1.0
	for to := 1; to < n && !a.interrupted(to); to++ {
		visits := 0.0
		for from, weight := range q[:to] {
			visits += float64(weight * chain[from*n+to])
		}
		q[to] = visits
		total += visits
	}
	scale := 1 / total
	for state := range q {
		q[state] *= scale
	}
}

// redirect spreads a row's flow into the removed state, which follows the exits, over those exits.
func redirect(row, exits []float64, stay float64) {
	row[len(exits)] *= stay
	flow := row[len(exits)]
	for to, exit := range exits {
		row[to] += float64(flow * exit)
	}
}

// redirectFour is redirect for four rows of length n. They are short, so sharing the loop pays.
func redirectFour(rows []float64, n int, exits []float64, stay float64) {
	last := len(exits)
	r0, r1, r2, r3 := rows[:last+1], rows[n:][:last+1], rows[2*n:][:last+1], rows[3*n:][:last+1]
	f0, f1, f2, f3 := r0[last]*stay, r1[last]*stay, r2[last]*stay, r3[last]*stay
	r0[last], r1[last], r2[last], r3[last] = f0, f1, f2, f3
	for to, exit := range exits {
		r0[to] += float64(f0 * exit)
		r1[to] += float64(f1 * exit)
		r2[to] += float64(f2 * exit)
		r3[to] += float64(f3 * exit)
	}
}
