package batch

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hpsim/hpsim/batch/names"
	"github.com/hpsim/hpsim/internal/condition"
	"github.com/hpsim/hpsim/internal/grid"
)

// The keys that are read in a way of their own.
const (
	ruleKey      = "rule"
	seedKey      = "seed"
	trialsKey    = "trials"
	precisionKey = "precision"
	whereKey     = "where"
)

// allChoices stands for every choice of a parameter, unless it is one of them.
const allChoices = "all"

// sweepKeys holds the parameters' names at the parameters' indices, and then the other keys.
var sweepKeys = func() (keys []string) {
	for _, parameter := range parameters {
		keys = append(keys, parameter.Name)
	}
	return append(keys, trialsKey, precisionKey, whereKey)
}()

var (
	ruleIndex      = slices.Index(sweepKeys, ruleKey)
	seedIndex      = slices.Index(sweepKeys, seedKey)
	trialsIndex    = slices.Index(sweepKeys, trialsKey)
	precisionIndex = slices.Index(sweepKeys, precisionKey)
	whereIndex     = slices.Index(sweepKeys, whereKey)
)

var trialsDomain = whole(1, maxTrials, shape)

func findKey(typed string) (int, error) {
	for i := range parameters {
		if p := &parameters[i]; typed == p.Name || p.Shorthand != "" && strings.EqualFold(typed, p.Shorthand) {
			return i, nil
		}
	}
	name, err := names.Match("key", typed, sweepKeys)
	return slices.Index(sweepKeys, name), err
}

// origin is a line of a sweep file or, if zero, the command line.
type origin struct {
	file string
	line int
}

func (o origin) String() string { return fmt.Sprintf("%s:%d", o.file, o.line) }

// A setting is the values given to one key in one place.
type setting struct {
	key    int // an index of sweepKeys
	origin origin
	texts  []string // as typed

	// One of these holds the values.
	numbers    grid.List
	words      []string // choices or rules
	named      []string // the words that were spelled out, rather than implied by all
	random     bool
	none       bool
	precision  float64
	conditions []condition.Condition
}

// String names the setting in a message.
func (s *setting) String() string {
	if s.origin == (origin{}) {
		return "--" + sweepKeys[s.key]
	}
	return fmt.Sprintf("%s: %s", s.origin, sweepKeys[s.key])
}

func newSetting(key int, at origin, texts []string) (*setting, error) {
	s := &setting{key: key, origin: at, texts: slices.Clone(texts)}
	if err := s.parse(); err != nil {
		return nil, fmt.Errorf("%s: %w", s, err)
	}
	return s, nil
}

func (s *setting) parse() (err error) {
	switch {
	case len(s.texts) == 0:
		return errors.New("no value is given")
	case len(s.texts) > maxCells:
		return errTooManyCells
	case s.key == precisionIndex:
		s.precision, err = parsePrecision(strings.Join(s.texts, ","))
		return err
	case s.key == whereIndex:
		return s.parseConditions()
	case s.key == trialsIndex:
		return s.parseTrials(strings.Join(s.texts, ","))
	case s.key == seedIndex && slices.ContainsFunc(s.texts, mentionsRandom):
		return s.parseRandom()
	case parameters[s.key].absent && strings.Contains(strings.ToLower(strings.Join(s.texts, ",")), noValue):
		return s.parseNone()
	}
	parameter := &parameters[s.key]
	for _, text := range s.texts {
		if parameter.Type == StringParameter {
			err = s.addWords(parameter, text)
		} else {
			var list grid.List
			list, err = grid.Parse(text, &parameter.domain)
			s.numbers = append(s.numbers, list...)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *setting) addWords(parameter *Parameter, text string) error {
	words, err := grid.Split(text)
	if err != nil {
		return err
	}
	for _, word := range words {
		if s.key == ruleIndex {
			rule, err := compileRule(word)
			if err != nil {
				return err
			}
			word = rule.String()
		} else if strings.EqualFold(word, allChoices) && !slices.Contains(parameter.Choices, allChoices) {
			s.words = append(s.words, parameter.Choices...)
			continue
		} else if word, err = names.Match(parameter.Name, word, parameter.Choices); err != nil {
			return err
		}
		s.named = append(s.named, word)
		s.words = append(s.words, word)
	}
	return nil
}

func (s *setting) parseNone() error {
	if s.none = strings.EqualFold(strings.TrimSpace(strings.Join(s.texts, ",")), noValue); !s.none {
		return fmt.Errorf("%s cannot be part of a list: in a sweep file, give it a [[sweep]] of its own", noValue)
	}
	return nil
}

func mentionsRandom(text string) bool { return strings.Contains(strings.ToLower(text), "rand") }

func (s *setting) parseRandom() error {
	words, err := grid.Split(strings.Join(s.texts, ","))
	if err != nil {
		return err
	}
	if len(words) > 1 {
		return errors.New("random draws one seed and cannot be part of a list: for several, give a range such as 1..10")
	}
	_, err = names.Match(seedKey, words[0], []string{"random"})
	s.random = true
	return err
}

func (s *setting) parseTrials(text string) (err error) {
	if s.numbers, err = grid.Parse(text, &trialsDomain); err == nil && !s.numbers.IsSingle() {
		return fmt.Errorf("takes one number, not %s (a comma separates values: write 1500000 or 1.5M for 1,500,000)", grid.Quote(text))
	}
	return err
}

// parsePrecision reads 0.1%, 0.001 or none.
func parsePrecision(text string) (float64, error) {
	words, err := grid.Split(text)
	switch {
	case err != nil:
		return 0, err
	case len(words) > 1:
		return 0, fmt.Errorf("takes one number, not %s (a comma separates values: write 0.5%% for 0,5%%)", grid.Quote(text))
	case strings.EqualFold(words[0], "none"):
		return 0, nil
	}
	number, err := grid.ParseNumber(words[0])
	part := number.Real
	if err != nil || part <= 0 || part >= 1 {
		return 0, fmt.Errorf("%s is not a part of the mean above 0 and below 100%%, such as 0.1%% or 0.001", grid.Quote(text))
	}
	return part, nil
}
