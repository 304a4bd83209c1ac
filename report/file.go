package report

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/hpsim/hpsim/batch"
	"github.com/hpsim/hpsim/kernel"
)

// FormatVersion is the version of the files that this package writes. It reads all up to this one.
const FormatVersion = 2

// File is the content of a results file.
type File struct {
	Rows []Row

	Stream   int           // no trial is from a later kernel.StreamVersion; column stream has those of each row
	Shards   []batch.Shard // the parts that it holds; none if it is whole
	Finished bool          // the run that wrote it, or each that was merged into it, came to its end

	// These describe the last writer.
	Version, Command, CPU string
	ISA                   kernel.ISA

	findings findings // of the searches that Tune has finished
	foreign  bool     // another program wrote it, and may have dropped the metadata
}

// The keys of the Parquet metadata.
const (
	formatKey   = "hpsim.format"
	kindKey     = "hpsim.kind"
	checksumKey = "hpsim.checksum"
	streamKey   = "hpsim.stream"
	shardsKey   = "hpsim.shards"
	finishedKey = "hpsim.finished"
	versionKey  = "hpsim.version"
	commandKey  = "hpsim.command"
	cpuKey      = "hpsim.cpu"
	isaKey      = "hpsim.isa"
	tunedKey    = "hpsim.tuned"
)

// resultsKind marks a file with a row for each cell. Format 1 has no other, and no such mark.
const resultsKind = "results"

func (f *File) metadata() map[string]string {
	shards := make([]string, len(f.Shards))
	for i, shard := range f.Shards {
		shards[i] = shard.String()
	}
	metadata := map[string]string{
		formatKey: strconv.Itoa(FormatVersion), kindKey: resultsKind, checksumKey: blankChecksum,
		streamKey: strconv.Itoa(f.Stream), shardsKey: strings.Join(shards, " "), finishedKey: strconv.FormatBool(f.Finished),
		versionKey: f.Version, commandKey: printable(f.Command), cpuKey: f.CPU, isaKey: string(f.ISA),
	}
	if len(f.findings) > 0 {
		metadata[tunedKey] = f.findings.encode()
	}
	return metadata
}

func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

func (f *File) setMetadata(value func(key string) string) error {
	f.Version, f.Command, f.CPU, f.ISA = value(versionKey), value(commandKey), value(cpuKey), kernel.ISA(value(isaKey))
	f.findings = decodeFindings(value(tunedKey))
	var errStream, errFinished error
	f.Stream, errStream = strconv.Atoi(value(streamKey))
	f.Finished, errFinished = strconv.ParseBool(value(finishedKey))
	if f.foreign {
		f.Finished, errStream, errFinished = f.Finished || errFinished != nil, nil, nil
	}
	for text := range strings.FieldsSeq(value(shardsKey)) {
		if !strings.Contains(text, "/") { // ParseShard would take "auto" too
			return fmt.Errorf("%s: %q is no shard", shardsKey, text)
		}
		shard, err := batch.ParseShard(text)
		if err != nil {
			return fmt.Errorf("%s: %w", shardsKey, err)
		}
		f.Shards = append(f.Shards, shard)
	}
	return errors.Join(errStream, errFinished)
}
