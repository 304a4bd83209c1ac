package batch

import "github.com/pelletier/go-toml/v2"

// MarshalText writes a sweep file for the same cells, with what Set and SupplySeed gave written in.
func (s *Sweep) MarshalText() ([]byte, error) {
	table := func(layers ...settings) map[string]any {
		values := map[string]any{}
		for _, layer := range layers {
			for _, given := range layer {
				if given.key == whereIndex {
					earlier, _ := values[whereKey].([]string)
					values[whereKey] = append(earlier, given.texts...)
				} else {
					values[sweepKeys[given.key]] = s.tomlValue(given)
				}
			}
		}
		return values
	}
	document := table(s.shared, s.flags)
	var blocks []map[string]any
	for _, own := range s.blocks {
		values := table(own)
		for _, given := range s.flags {
			if given.key != whereIndex {
				delete(values, sweepKeys[given.key])
			}
		}
		blocks = append(blocks, values)
	}
	if blocks != nil {
		document[blockName] = blocks
	}
	return toml.Marshal(document)
}

func (s *Sweep) tomlValue(given *setting) any {
	switch {
	case given.random && s.hasSeed:
		return s.seed
	case len(given.texts) == 1:
		return given.texts[0]
	}
	return given.texts
}
