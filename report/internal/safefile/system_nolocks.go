//go:build (!unix && !windows) || aix

package safefile

import (
	"errors"
	"os"
)

func lockFile(*os.File, bool) error { return errors.ErrUnsupported }
