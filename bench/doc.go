// Package bench holds hpsim's benchmarks and exports nothing. docs/performance.md has the commands
// and the current figures.
//
// Names have the form Benchmark/key=value/…, so that benchstat can group and compare by any key.
// They are kept from release to release.
package bench
