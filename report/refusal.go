package report

import (
	"errors"
	"fmt"
)

// ErrRefused matches, under errors.Is, the errors that lie in the request: an invalid option, or a
// file that is missing, foreign, damaged, in use or cannot be written. No file was changed.
var ErrRefused = errors.New("refused")

type refusal struct{ error }

func (r refusal) Is(target error) bool { return target == ErrRefused }
func (r refusal) Unwrap() error        { return r.error }

func refuse(format string, args ...any) error { return refusal{fmt.Errorf(format, args...)} }
