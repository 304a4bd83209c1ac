// Hpsim simulates decentralized anti-coordination. Run "hpsim help" or see docs/commands.md.
package main

import "os"

func main() {
	os.Exit(execute(os.Args[1:], os.Stdout, os.Stderr))
}
