package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hpsim/hpsim/batch"
	"github.com/hpsim/hpsim/report/internal/lookup"
	"github.com/hpsim/hpsim/report/internal/search"
)

// reading is a column of a row with its interval, as in "steps 1644.2 ± 2.1".
func reading(row Row, column string) string {
	e := estimateOf(row, column)
	half := errorsInCI95 * e.Error
	if !(half > 0) {
		return fmt.Sprintf("%s %.6g", shortName(column), e.Mean)
	}
	_, exponent, _ := strings.Cut(strconv.FormatFloat(half, 'e', 1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	places := min(max(1-power, 0), 10)
	return fmt.Sprintf("%s %.*f ± %.*f", shortName(column), places, e.Mean, places, half)
}

// readings has all the columns that the question is about.
func (t *task) readings(row Row) string {
	var list []string
	for _, column := range t.columns() {
		list = append(list, reading(row, column))
	}
	return strings.Join(list, " and ")
}

// setting is how a point has what is varied, as in "p=0.5" or "backoff=linear".
func (t *task) setting(point batch.Point) string {
	row, columns := Row{Point: point}, []string{t.vary}
	if t.vary == ruleColumn && row.Value(ruleColumn) == nil {
		columns = []string{"backoff", "p", "mu"}
	}
	var words []string
	for _, column := range columns {
		if value := row.Value(column); value != nil {
			words = append(words, fmt.Sprintf("%s=%v", column, value))
		}
	}
	return strings.Join(words, " ")
}

// missed names the conditions that a row fails by at least so many standard errors, or is "".
func (t *task) missed(row Row, errors float64) string {
	var list []string
	for i, limit := range t.scoreOf(row).Limits {
		c := &t.conditions[i]
		met, _ := c.Meets(row.Value(c.Column.Name), lookup.Shape(row)) // its bound has been worked out before
		if !met && !(limit.Mean < errors*limit.Error) {
			list = append(list, c.String())
		}
	}
	return strings.Join(list, " and ")
}

// compare says how a default, measured like the winner, does against it.
func (c *contest) compare(winner, usual Row) string {
	subject := "the default, " + c.setting(usual.Point) + ","
	if !settled(usual.tally) {
		return fmt.Sprintf("%s loses: %d of %s had not settled after %d slots",
			subject, usual.tally.Trials()-usual.tally.Measured(), counted(usual.tally.Trials(), "trial"), c.limit)
	}
	message := subject + " has " + c.readings(usual)
	if missed := c.missed(usual, 0); missed != "" {
		return message + ", and misses " + missed
	}
	own, other := estimateOf(winner, c.goal), estimateOf(usual, c.goal)
	gap := own.Mean - other.Mean
	if !(math.Abs(gap) > errorsInCI95*math.Sqrt(float64(own.Error*own.Error)+float64(other.Error*other.Error))) {
		return message + ": the winner cannot be told from it"
	}
	size := fmt.Sprintf("%.3g", math.Abs(gap))
	if share := 100 * math.Abs(gap/other.Mean); share < 999 {
		size = fmt.Sprintf("%.3g%%", share)
	}
	if gap*c.sign > 0 {
		return fmt.Sprintf("%s: it beats the winner, which is worse by %s", message, size)
	}
	return fmt.Sprintf("%s: the winner is better by %s", message, size)
}

// remarks has what else a user should know about a search that has a winner.
func (c *contest) remarks(winner *search.Candidate) (notes []string) {
	if c.vary != ruleColumn && slices.Contains([]float64{c.low, c.high}, winner.Values[0]) {
		notes = append(notes, fmt.Sprintf("the winner is at an end of the range %v..%v: a wider one may hold a better %s", c.low, c.high, c.vary))
	}
	lost := 0
	for _, tally := range c.tallies {
		if !settled(tally) {
			lost++
		}
	}
	if lost > 0 {
		notes = append(notes, fmt.Sprintf("%d of %d candidates lost, each for a trial that had not settled after %d slots", lost, len(c.tallies), c.limit))
	}
	return notes
}

// failure says why the best candidate of a search, which may be nil, is no winner. It is "" if it is one.
func (c *contest) failure(best *search.Candidate) string {
	if best == nil {
		for _, tally := range c.tallies {
			if settled(tally) {
				return "no candidate has a value for " + strings.Join(c.columns(), " and ")
			}
		}
		return fmt.Sprintf("no candidate settles in all of its trials within %d slots", c.limit)
	}
	point := c.pointOf(best)
	row := Row{point, c.tallies[point]}
	if missed := c.missed(row, 0); missed != "" && !best.Meets() {
		return fmt.Sprintf("no candidate meets %s: the nearest, %s, has %s", missed, c.setting(point), c.readings(row))
	}
	return ""
}
