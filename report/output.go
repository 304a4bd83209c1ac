package report

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
	"time"

	"github.com/gofrs/flock"
)

// output is the sole right to replace a results file. Beside NAME it keeps .NAME.lock, and writes
// .NAME.tmp before renaming that. Both are hidden from globs, and the names are fixed so that
// what a killed run leaves behind is taken over by the next.
type output struct {
	name       string // as the user gave it
	path, temp string
	lock       *flock.Flock // nil on a file system without locks
	encoder    encoder
	// cost is what the next save is likely to take from the workers. Waiting for the disk is free.
	cost time.Duration
}

// openOutput takes the lock and makes sure that the file can be written.
func openOutput(name string, note func(string)) (*output, error) {
	o := &output{name: name, path: followLinks(name)}
	if err := checkPlace(name); err != nil {
		return nil, err
	}
	dir, base := filepath.Split(o.path)
	hidden := dir + "." + base
	o.temp = hidden + ".tmp"
	err := o.acquire(hidden + ".lock")
	if errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK) { // as on some Lustre and NFS mounts
		note(fmt.Sprintf("warning: the file system has no locks, so make sure that no other run writes %s", name))
		_ = os.Remove(hidden + ".lock")
		host, _ := os.Hostname()
		o.temp, err = fmt.Sprintf("%s.%s.%d.tmp", hidden, host, os.Getpid()), nil
	}
	if err == nil {
		err = o.probe()
	}
	if err != nil {
		o.close()
		return nil, refuse("cannot write %s: %w", name, withoutPath(err))
	}
	return o, nil
}

// checkPlace finds what can be told about an output without writing anything.
func checkPlace(name string) error {
	path := followLinks(name)
	dir, base := filepath.Split(path)
	if info, err := os.Stat(path); base == "" || err == nil && !info.Mode().IsRegular() {
		return refuse("cannot write %s: it is not a regular file", name)
	}
	if _, err := os.Stat(dir + "."); errors.Is(err, fs.ErrNotExist) {
		return refuse("cannot write %s: directory %s does not exist", name, filepath.Clean(dir))
	}
	return nil
}

// followLinks finds the file that a symbolic link names, even if it does not exist yet. Renaming
// onto the link would replace the link.
func followLinks(path string) string {
	for range 40 {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if dir, _ := filepath.Split(path); !filepath.IsAbs(target) {
			target = dir + target
		}
		path = target
	}
	return path
}

func (o *output) acquire(path string) error {
	for range 10 {
		// NFS grants an exclusive lock only on a file opened for writing.
		lock := flock.New(path, flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
		locked, err := lock.TryLock()
		if err != nil {
			return err
		}
		if !locked {
			break
		}
		// The previous holder removes the file, perhaps after we opened it.
		held, errHeld := lock.Stat()
		current, errCurrent := os.Stat(path)
		if errHeld == nil && errCurrent == nil && os.SameFile(held, current) {
			o.lock = lock
			return nil
		}
		_ = lock.Unlock()
	}
	return errors.New("it is being written by another run")
}

// probe finds a read-only file or directory, or a full disk, before any work is done.
func (o *output) probe() error {
	existing, err := os.OpenFile(o.path, os.O_WRONLY, 0)
	if err == nil {
		err = existing.Close()
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	temp, err := o.createTemp()
	if err != nil {
		return err
	}
	defer os.Remove(o.temp)
	defer temp.Close()
	_, err = temp.WriteString(parquetMagic)
	return err
}

func (o *output) createTemp() (*os.File, error) {
	_ = os.Remove(o.temp) // a leftover, which may be a link to somewhere else
	return os.OpenFile(o.temp, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
}

// save replaces the file atomically. If it fails, the file stays as it was.
func (o *output) save(metadata map[string]string, rows []rowRef) error {
	err := o.writeTemp(metadata, rows)
	if err == nil {
		err = rename(o.temp, o.path)
	}
	if err != nil {
		_ = os.Remove(o.temp)
		return fmt.Errorf("cannot save %s, which stays as it was: %w", o.name, withoutPath(err))
	}
	// The rename survives a power cut once the directory is synced, which not every system can do.
	if dir, err := os.Open(filepath.Dir(o.path)); err == nil {
		_ = dir.Sync()
		dir.Close()
	}
	return nil
}

func (o *output) writeTemp(metadata map[string]string, rows []rowRef) error {
	began := time.Now()
	temp, err := o.createTemp()
	if err != nil {
		return err
	}
	defer temp.Close()
	if old, err := os.Stat(o.path); err == nil {
		_ = temp.Chmod(old.Mode().Perm()) // not worth the results where it is unsupported
	}
	if err := o.encoder.write(temp, metadata, rows); err != nil {
		return err
	}
	if err := seal(temp); err != nil {
		return err
	}
	o.cost = time.Since(began) - o.encoder.spentOnce
	if err := temp.Sync(); err != nil {
		return err
	}
	return temp.Close()
}

// rename waits a while on Windows, where a file cannot be replaced as long as it is being read.
func rename(from, to string) error {
	err := os.Rename(from, to)
	for tries := 0; err != nil && runtime.GOOS == "windows" && tries < 40; tries++ {
		time.Sleep(50 * time.Millisecond)
		err = os.Rename(from, to)
	}
	return err
}

func (o *output) close() {
	if o.lock == nil {
		return
	}
	// Unix must remove the file while it is locked. Windows can only once nobody has it open.
	err := os.Remove(o.lock.Path())
	_ = o.lock.Unlock()
	if err != nil && runtime.GOOS == "windows" {
		_ = os.Remove(o.lock.Path())
	}
}
