//go:build unix && !linux && !aix

package safefile

import "os"

// lockFile needs only flock, which shares its table with fcntl on macOS and the BSDs.
func lockFile(file *os.File, _ bool) error { return flock(file) }

func keepACL(*os.File, string) {}
