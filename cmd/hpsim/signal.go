package main

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// interruption is the cause of a context that a signal cancelled.
type interruption struct{ signal syscall.Signal }

func (i interruption) Error() string {
	if i.signal == syscall.SIGINT {
		return "interrupted"
	}
	return "stopped by signal: " + i.signal.String()
}

// catchSignals returns a context that SIGINT, SIGTERM or SIGHUP cancels, for a command with work
// to save. Returning its context.Cause, wrapped or not, gives the signal's exit status.
func catchSignals(parent context.Context) (ctx context.Context, release func()) {
	ctx, cancel := context.WithCancelCause(parent)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGINT, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	go func() {
		select {
		case caught := <-signals:
			number, _ := caught.(syscall.Signal)
			cancel(interruption{number})
			// Schedulers and shells may deliver one request twice, so only a later signal kills.
			time.AfterFunc(2*time.Second, func() { signal.Stop(signals) })
		case <-ctx.Done():
			signal.Stop(signals)
		}
	}()
	return ctx, func() { cancel(nil) }
}

// ignoreBrokenPipes keeps a command that writes a file going when the reader of its log has left.
// Until heed is called, writing to such a pipe fails instead of ending the process.
func ignoreBrokenPipes() (heed func()) {
	broken := make(chan os.Signal, 1)
	signal.Notify(broken, syscall.SIGPIPE)
	return func() { signal.Stop(broken) }
}

// unlessUnread drops the error of printing to a reader that has left, once the results are in a file.
func unlessUnread(err error) error {
	if errors.Is(err, syscall.EPIPE) {
		return nil
	}
	return err
}
