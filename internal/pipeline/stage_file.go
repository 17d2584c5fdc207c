package pipeline

import (
	"cmp"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"math"
	"os"

	"github.com/klauspost/compress/zstd"

	"github.com/elute-ms/elute/internal/detect"
	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/whole"
)

// A stage's file is a stamp and then some values, as gob within zstd, whose checksum finds any damage.
// Like the index it is a cache, and its layout may change with any release.

func writeStage(path, stamp string, write func(put func(any) error) error) error {
	var batch whole.Batch
	defer batch.Discard()
	file, err := batch.Create(path)
	if err != nil {
		return err
	}
	packed, err := zstd.NewWriter(file, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1))
	if err != nil {
		return err
	}
	encoder := gob.NewEncoder(packed)
	if err = encoder.Encode(stamp); err == nil {
		err = write(encoder.Encode)
	}
	if err := cmp.Or(err, packed.Close()); err != nil {
		return err
	}
	return batch.Commit(true)
}

// readStage names the stage that makes the file, if that is missing, damaged or of another job.
func readStage(path, stamp, stage string, read func(take func(any) error) error) error {
	unusable := func(why string) error { return fmt.Errorf("%s: %s; run elute stage %s", path, why, stage) }
	file, err := os.Open(path)
	if err != nil {
		return unusable(fmt.Sprintf("it cannot be read (%v)", errors.Unwrap(err)))
	}
	defer file.Close()
	packed, err := zstd.NewReader(file)
	if err != nil {
		return err
	}
	defer packed.Close()
	// The checksum comes last, and nothing is to be made of damaged data before it.
	if _, err := io.Copy(io.Discard, packed); err != nil {
		return unusable("it is damaged")
	}
	if err := packed.Reset(io.NewSectionReader(file, 0, math.MaxInt64)); err != nil {
		return err
	}
	decoder := gob.NewDecoder(packed)
	var own string
	if decoder.Decode(&own) != nil || own != stamp {
		return unusable("it is of another plan, or of other raw files")
	}
	return read(func(value any) error {
		if decoder.Decode(value) != nil {
			return unusable("it is of another plan")
		}
		return nil
	})
}

// packedBand has the peaks as their bytes, which gob would take field by field.
type packedBand struct {
	Features []detect.Feature
	Peaks    [][]byte
	Dropped  detect.Dropped
}

func packBand(r bandResult) packedBand {
	p := packedBand{Features: r.features, Dropped: r.dropped}
	for i := range p.Features {
		p.Peaks, p.Features[i].Peaks = append(p.Peaks, dsp.Bytes(p.Features[i].Peaks)), nil
	}
	return p
}

func (p *packedBand) unpack(runs int) bandResult {
	for i := range min(len(p.Features), len(p.Peaks)) {
		p.Features[i].Peaks = make([]ms.Peak, runs)
		copy(dsp.Bytes(p.Features[i].Peaks), p.Peaks[i])
	}
	return bandResult{p.Features, p.Dropped}
}
