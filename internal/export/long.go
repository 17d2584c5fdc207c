package export

import (
	"bufio"
	"math"
	"strings"

	"github.com/parquet-go/parquet-go"

	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// cell is a row of the long table. A number that it lacks is nil.
type cell struct {
	ID          int64    `parquet:"id"`
	MZ          *float64 `parquet:"mz"`
	RT          *float64 `parquet:"rt"`
	Polarity    string   `parquet:"polarity,dict,optional"`
	Compound    string   `parquet:"compound,dict,optional"`
	Isotope     string   `parquet:"isotope,dict,optional"`
	Adduct      string   `parquet:"adduct,dict,optional"`
	Mark        string   `parquet:"mark,dict,optional"`
	Sample      string   `parquet:"sample,dict"`
	Set         string   `parquet:"set,dict,optional"`
	Role        string   `parquet:"role,dict,optional"`
	Quantity    string   `parquet:"quantity,dict"`
	Origin      string   `parquet:"origin,dict,optional"`
	Value       *float64 `parquet:"value"`
	PeakRT      *float64 `parquet:"peak_rt"`
	PeakRTMin   *float64 `parquet:"peak_rt_min"`
	PeakRTMax   *float64 `parquet:"peak_rt_max"`
	PeakQuality *float64 `parquet:"peak_quality"`
}

// eachCells calls use with the cells of each feature in turn.
func (s *Source) eachCells(use func([]cell) error) error {
	cells := make([]cell, len(s.Columns))
	return s.eachRow(func(f *result.Feature, values []float64) error {
		peaks, err := s.Peaks(f.ID)
		if err != nil {
			return err
		}
		mz, rt := known(f.MZ), known(f.RT)
		for i := range cells {
			c, p := &s.Columns[i], &peaks[i]
			cells[i] = cell{
				ID: int64(f.ID), MZ: mz, RT: rt, Polarity: f.Polarity.String(), Compound: f.Compound, Isotope: f.Isotope, Adduct: f.Adduct, Mark: string(f.Mark),
				Sample: c.Name, Set: c.Set, Role: string(c.Role), Quantity: s.Quantity, Origin: p.Origin.String(), Value: known(values[i]),
			}
			if p.Origin != ms.Unscanned && p.RTMax > p.RTMin {
				cells[i].PeakRTMin, cells[i].PeakRTMax = known(p.RTMin), known(p.RTMax)
			}
			if p.Origin > ms.Absent {
				cells[i].PeakRT = known(p.RT)
			}
			if p.Quality > 0 { // one that was not judged has 0
				cells[i].PeakQuality = known(p.Quality)
			}
		}
		return use(cells)
	})
}

func writeLong(w *bufio.Writer, s *Source) error {
	out := table.NewWriter(w)
	for _, field := range parquet.SchemaOf(cell{}).Fields() {
		out.Text(field.Name())
	}
	out.End()
	number := func(x *float64) float64 {
		if x == nil {
			return math.NaN()
		}
		return *x
	}
	return s.eachCells(func(cells []cell) error {
		for i := range cells {
			c := &cells[i]
			out.Int(int(c.ID)).MZ(number(c.MZ)).Number(number(c.RT))
			out.Text(c.Polarity, c.Compound, c.Isotope, c.Adduct, c.Mark, c.Sample, c.Set, c.Role, c.Quantity, c.Origin)
			out.Number(number(c.Value), number(c.PeakRT), number(c.PeakRTMin), number(c.PeakRTMax), number(c.PeakQuality)).End()
		}
		return nil
	})
}

func writeParquet(w *bufio.Writer, s *Source) error {
	const groupRows = 250_000 // a group waits in memory
	out := parquet.NewGenericWriter[cell](w, parquet.Compression(&parquet.Zstd), parquet.MaxRowsPerRowGroup(groupRows), parquet.KeyValueMetadata("elute.cells", s.Unit()))
	err := s.eachCells(func(cells []cell) error {
		for i := range cells { // readers refuse text that is not UTF-8
			for _, text := range []*string{&cells[i].Compound, &cells[i].Sample, &cells[i].Set} {
				*text = strings.ToValidUTF8(*text, "\uFFFD")
			}
		}
		_, err := out.Write(cells)
		return err
	})
	if err != nil {
		return err
	}
	return out.Close()
}
