package main

import (
	"errors"

	"github.com/hpsim/hpsim/report"
)

// Exit statuses. An interrupted command exits with exitSignal plus the signal's number.
const (
	exitDone     = 0
	exitFailed   = 1
	exitBadInput = 2
	exitSignal   = 128
)

type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }

// badInput marks err, unless it is nil, as a mistake in what the user asked for.
func badInput(err error) error {
	if err == nil {
		return nil
	}
	return inputError{err}
}

func exitStatus(err error) int {
	if stop, ok := errors.AsType[interruption](err); ok {
		return exitSignal + int(stop.signal)
	}
	if errors.As(err, new(inputError)) || errors.Is(err, report.ErrRefused) {
		return exitBadInput
	}
	return exitFailed
}
