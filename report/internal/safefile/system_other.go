//go:build !unix || aix

package safefile

import "os"

func keepOwner(*os.File, os.FileInfo) {}
func keepACL(*os.File, string)        {}
func checkSticky(string) error        { return nil }

// hasEnded cannot tell here, so leftovers go by their age.
func hasEnded(int) bool { return false }
