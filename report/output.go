package report

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"github.com/hpsim/hpsim/report/internal/safefile"
)

// output is the sole right to replace a results file.
type output struct {
	*safefile.File
	encoder encoder
	// cost is what the next save is likely to take from the workers. Waiting for the disk is free.
	cost time.Duration
}

func openOutput(ctx context.Context, options *Options) (*output, error) {
	wait := options.LockWait
	if options.Overwrite {
		wait = 0 // or it would discard what the other run has only just finished
	}
	file, err := safefile.Open(ctx, options.Path, wait, options.note)
	if err != nil && !errors.Is(err, context.Cause(ctx)) {
		err = refusal{err}
	}
	return &output{File: file}, err
}

// save replaces the file atomically. If it fails, the file stays as it was.
func (o *output) save(metadata map[string]string, rows []rowRef) error {
	return o.Replace(func(temp *os.File) error {
		began := time.Now()
		if err := o.encoder.write(temp, metadata, rows); err != nil {
			return err
		}
		err := seal(temp)
		o.cost = time.Since(began) - o.encoder.spentOnce
		return err
	})
}

const overwriteHint = "choose another output, or discard it with --overwrite"

// ReadOutput reads the file that [Run] or [Merge] would build on or replace. It returns nil if there
// is none to keep. Unlike [Read], it refuses a file that another program has written.
func ReadOutput(options Options) (*File, error) {
	if options.Path == "" || options.Overwrite {
		return nil, nil
	}
	file, err := Read(options.Path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case errors.As(err, new(safefile.Unreadable)): // which is no reason to discard it
		return nil, err
	case err != nil:
		return nil, fmt.Errorf("%w; %s", err, overwriteHint)
	case file.foreign:
		return nil, refuse("%s was written by another program, and saving would lose what that added; "+
			"to go on from its rows, merge it into a new file, or else %s", options.Path, overwriteHint)
	}
	return file, nil
}
