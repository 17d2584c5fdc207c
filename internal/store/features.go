package store

import (
	"database/sql"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// fieldsOf returns a feature's fields in the order of the table's columns, after table_id.
func fieldsOf(f *result.Feature, spectrum *[]byte) []any {
	return []any{
		&f.ID, &f.MZ, &f.RT, &f.RTMin, &f.RTMax, &f.Width, &f.Polarity, &f.Quality, &f.Rank, &f.SignalToBlank,
		&f.Cluster, &f.Isotope, &f.Adduct, &f.Charge, &f.NeutralMass,
		&f.Compound, &f.CompoundID, &f.Formula, &f.Category, &f.Status, &f.Candidate, &f.ExpectedMZ, &f.ExpectedRT,
		&f.Transition.Q1, &f.Transition.Q3, &f.Transition.Energy,
		spectrum, &f.MS2Scans, &f.Purity, &f.Match, &f.MatchScore, &f.Mark, &f.Note, &f.Place,
		&f.Remark, &f.SumError, &f.Reading.Window.Min, &f.Reading.Window.Max, &f.Reading.Sum, &f.Reading.Acquisition,
		&f.Detected, &f.GoodPeaks, &f.Edited, &f.AreaTop, &f.Height, &f.Baseline,
	}
}

// measure reads a number. SQLite keeps NaN as NULL.
type measure struct{ x *float64 }

func (m measure) Scan(value any) error {
	var number sql.NullFloat64
	err := number.Scan(value)
	if *m.x = number.Float64; !number.Valid {
		*m.x = math.NaN()
	}
	return err
}

func insertFeatures(tx *sql.Tx, table int64, features []result.Feature) error {
	if len(features) == 0 {
		return nil
	}
	var f result.Feature
	var spectrum []byte
	fields := fieldsOf(&f, &spectrum)
	// Binding is most of the cost, and most columns of most tables are empty throughout.
	words, bound := make([]string, len(fields)), []any{&table}
	for _, f = range features {
		spectrum = encodeSpectrum(f.Spectrum)
		for k, field := range fields {
			if words[k] == "" {
				words[k] = emptyWord(field)
			} else if words[k] != "?" && words[k] != emptyWord(field) {
				words[k] = "?"
			}
		}
	}
	for k, word := range words {
		if word == "?" {
			bound = append(bound, fields[k])
		}
	}
	insert, err := tx.Prepare(`INSERT INTO features VALUES (?, ` + strings.Join(words, ", ") + `, NULL, NULL, false)`)
	if err != nil {
		return err
	}
	defer insert.Close()
	values := make([]any, len(bound))
	for _, f = range features {
		spectrum = encodeSpectrum(f.Spectrum)
		for i, field := range bound {
			values[i] = valueOf(field)
		}
		if _, err := insert.Exec(values...); err != nil {
			return err
		}
	}
	return nil
}

// emptyWord returns a field's value in SQL if that is empty, and otherwise a place to bind it to.
func emptyWord(field any) string {
	switch v := reflect.ValueOf(field).Elem(); {
	case v.CanFloat() && math.IsNaN(v.Float()), v.Kind() == reflect.Slice && v.IsNil():
		return "NULL"
	case !v.IsZero():
		return "?"
	case v.Kind() == reflect.String:
		return "''"
	}
	return "0"
}

// valueOf returns what a field points to, as a type that the driver takes as it is.
func valueOf(field any) any {
	switch v := reflect.ValueOf(field).Elem(); {
	case v.CanFloat():
		return v.Float()
	case v.CanInt():
		return v.Int()
	case v.Kind() == reflect.String:
		return v.String()
	default:
		return v.Interface()
	}
}

// readFeatures returns those of a table that meet a condition in SQL.
func readFeatures(q querier, table int64, condition string, args ...any) (features []result.Feature, err error) {
	var f result.Feature
	var spectrum []byte
	var drawn ms.Range
	fields := slices.Concat([]any{new(int64)}, fieldsOf(&f, &spectrum), []any{&drawn.Min, &drawn.Max, new(bool)})
	for i, field := range fields {
		if x, ok := field.(*float64); ok {
			fields[i] = measure{x}
		}
	}
	err = each(q, func(rows *sql.Rows) error {
		err := rows.Scan(fields...)
		if f.Spectrum = decodeSpectrum(spectrum); f.Polarity < -1 || f.Polarity > 1 {
			return errDamaged
		}
		if !math.IsNaN(drawn.Min) {
			f.RTMin, f.RTMax = drawn.Min, drawn.Max
		}
		features = append(features, f)
		return err
	}, `SELECT * FROM features WHERE table_id = ? AND NOT deleted AND `+condition+` ORDER BY id`, append([]any{table}, args...)...)
	return features, err
}
