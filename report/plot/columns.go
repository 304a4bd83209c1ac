package plot

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hpsim/hpsim/internal/condition"
	"github.com/hpsim/hpsim/report"
	"github.com/hpsim/hpsim/report/internal/estimate"
	"github.com/hpsim/hpsim/report/internal/lookup"
)

func isParameter(c report.Column) bool { return c.Parameter }
func isResult(c report.Column) bool {
	return !c.Parameter && (c.Type == report.Int || c.Type == report.Float)
}

// findColumn reads the name of a column that is valid for the flag. N, C and K stand for their
// parameters, and a measure for its mean.
func findColumn(flag, typed string, valid func(report.Column) bool) (report.Column, error) {
	columns := slices.DeleteFunc(report.Columns(), func(c report.Column) bool { return !valid(c) })
	named := make([]condition.Column, len(columns))
	for i, c := range columns {
		named[i] = lookup.Column(c.Name, condition.Real, c.Parameter)
	}
	i, err := condition.Find(typed, named)
	if err != nil {
		return report.Column{}, fmt.Errorf("%s: %w", flag, err)
	}
	return columns[i], nil
}

func findColumns(flag string, typed []string, valid func(report.Column) bool) (columns []report.Column, err error) {
	for _, name := range typed {
		column, err := findColumn(flag, name, valid)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(columns, column) {
			columns = append(columns, column)
		}
	}
	return columns, nil
}

func shortName(column string) string { return strings.TrimSuffix(column, "_mean") }

// axisTitles has the columns whose names do not explain them.
var axisTitles = [...][2]string{
	{"agents", "Agents, N"},
	{"channels", "Channels, C"},
	{"signals", "Signal values, K"},
	{"backoff", "Back-off"},
	{"p", "Back-off probability, p"},
	{"mu", "Base of exponential back-off, mu"},
	{"rule", "Back-off rule"},
	{"restart", "Restart probability"},
	{"feedback_noise", "Probability of wrong feedback"},
	{"signal_noise", "Probability of a random signal"},
	{"shock", "Agents restarted by the shock"},
	{"warmup", "Warm-up slots"},
	{"slots", "Measured slots"},
	{"cost", "Cost of a collision"},
	{"eta", "Learning rate, eta"},
	{"converged", "Trials that converged"},
	{"steps", "Steps to converge"},
	{"jain", "Jain index"},
	{"jain_success", "Jain index of successes"},
	{"share_old", "Share of the first agents"},
	{"share_new", "Share of the last agents"},
	{"payoff", "Payoff per agent and slot"},
	{"group_fairness", "Group fairness (new / old)"},
	{"seconds", "Worker time in seconds"},
}

// describeColumn splits a column into its quantity and the statistic taken of it, which may be empty.
func describeColumn(column string) (quantity, statistic string) {
	base := column
	for _, s := range [...][2]string{
		{"_mean", "mean"}, {"_sd", "standard deviation"}, {"_ci95", "half the 95% interval"}, {"_min", "minimum"},
		{"_max", "maximum"}, {"_p50", "median"}, {"_p90", "90th percentile"}, {"_p99", "99th percentile"},
		{"_p999", "99.9th percentile"}, {"_pooled", "pooled"}, {"_theory", "Equation 2"},
	} {
		if rest, ok := strings.CutSuffix(column, s[0]); ok {
			base, statistic = rest, s[1]
		}
	}
	for _, title := range axisTitles {
		if title[0] == base {
			return title[1], statistic
		}
	}
	return strings.ToUpper(base[:1]) + strings.ReplaceAll(base[1:], "_", " "), statistic
}

func axisTitle(column string) string {
	quantity, statistic := describeColumn(column)
	if statistic == "" || statistic == "mean" {
		return quantity
	}
	return quantity + ", " + statistic
}

// describeColumns names an axis that shows all the columns, and each of them in the legend.
func describeColumns(columns []report.Column) (title string, legend []string) {
	if len(columns) == 1 {
		return axisTitle(columns[0].Name), []string{""}
	}
	var quantities, titles []string
	for _, c := range columns {
		quantity, statistic := describeColumn(c.Name)
		if !slices.Contains(quantities, quantity) {
			quantities = append(quantities, quantity)
		}
		titles, legend = append(titles, axisTitle(c.Name)), append(legend, statistic)
	}
	if len(quantities) > 1 || slices.Contains(legend, "") {
		legend = titles
	}
	return strings.Join(quantities, "; "), legend
}

// needsConvergence reports whether a column covers only the trials that converged.
func needsConvergence(column string) bool {
	return !slices.Contains([]string{"trials", "converged", "jain_theory", "seconds"}, column)
}

// cutOff counts a row's trials that did not converge.
func cutOff(row report.Record) float64 {
	if row.Value("converged") == nil {
		return 0
	}
	return estimate.Number(row, "trials") - estimate.Number(row, "converged")
}
