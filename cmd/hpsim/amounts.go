package main

import (
	"fmt"
	"strconv"
)

// shortCount has three digits, as in 1.25M.
func shortCount(n float64) string {
	if n >= 999.5e12 {
		return strconv.FormatFloat(n, 'g', 3, 64)
	}
	unit := 0
	for ; n >= 999.5; n /= 1000 {
		unit++
	}
	return strconv.FormatFloat(n, 'g', 3, 64) + [...]string{"", "k", "M", "G", "T"}[unit]
}

// shortTime picks the unit in which a time is easiest to grasp.
func shortTime(seconds float64) string {
	const minute, hour, day, year = 60, 3600, 86_400, 31_557_600
	amount, unit := seconds, "s"
	switch {
	case seconds >= 2*year:
		amount, unit = seconds/year, "years"
	case seconds >= 2*day:
		amount, unit = seconds/day, "days"
	case seconds >= 2*hour:
		amount, unit = seconds/hour, "h"
	case seconds >= 2*minute:
		amount, unit = seconds/minute, "min"
	case seconds < 1:
		amount, unit = seconds*1000, "ms"
	}
	if amount < 10 {
		return fmt.Sprintf("%.2g %s", amount, unit)
	}
	return fmt.Sprintf("%.0f %s", amount, unit)
}

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
