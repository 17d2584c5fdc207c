package chem

import (
	"encoding/json"
	"fmt"
)

// MarshalJSON writes the counts by symbol, so that a stored formula outlives a change to the list of elements.
func (f Formula) MarshalJSON() ([]byte, error) {
	counts := map[string]int{}
	for i, n := range f {
		if n != 0 {
			counts[elements[i].symbol] = n
		}
	}
	return json.Marshal(counts)
}

// UnmarshalJSON implements json.Unmarshaler.
func (f *Formula) UnmarshalJSON(text []byte) error {
	var counts map[string]int
	err := json.Unmarshal(text, &counts)
	*f = Formula{}
	for symbol, n := range counts {
		i := indexOf(symbol)
		if i < 0 {
			return fmt.Errorf("%q is no element that elute knows", symbol)
		}
		f[i] = n
	}
	return err
}
