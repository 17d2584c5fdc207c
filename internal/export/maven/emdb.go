package maven

import (
	"bufio"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	_ "modernc.org/sqlite" // the driver

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// schema is version 6 of .emDB, without the tables that El-MAVEN creates when it first needs them.
const schema = `PRAGMA user_version = 6;
CREATE TABLE samples (sample_id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT, filename TEXT, set_name TEXT, sample_order INTEGER,
	is_blank INTEGER, is_selected INTEGER, color_red REAL, color_green REAL, color_blue REAL, color_alpha REAL, norml_const REAL,
	transform_a0 REAL DEFAULT 0, transform_a1 REAL DEFAULT 0, transform_a2 REAL DEFAULT 0, transform_a4 REAL DEFAULT 0, transform_a5 REAL DEFAULT 0,
	injection_time INTEGER, polarity INTEGER, manufacturer TEXT, model TEXT, ionisation TEXT, mass_analyzer TEXT, detector TEXT);
CREATE TABLE alignment_rts (sample_id INTEGER NOT NULL, scannum INTEGER NOT NULL, rt_original REAL NOT NULL, rt_updated REAL NOT NULL);
CREATE TABLE peakgroups (group_id INTEGER PRIMARY KEY AUTOINCREMENT, parent_group_id INTEGER, meta_group_id INTEGER, tag_string TEXT,
	expected_mz REAL, expected_abundance REAL, expected_rt_diff REAL, group_rank REAL, label TEXT, type INTEGER, srm_id TEXT DEFAULT '',
	ms2_event_count INTEGER, ms2_score REAL, adduct_name TEXT, compound_id TEXT DEFAULT '', compound_name TEXT DEFAULT '',
	compound_db TEXT DEFAULT '', table_name TEXT, min_quality REAL, fragmentation_fraction_matched REAL, fragmentation_mz_frag_error REAL,
	fragmentation_hypergeom_score REAL, fragmentation_mvh_score REAL, fragmentation_dot_product REAL, fragmentation_weighted_dot_product REAL,
	fragmentation_spearman_rank_corr REAL, fragmentation_tic_matched REAL, fragmentation_num_matches REAL, sample_ids TEXT,
	slice_mz_min REAL, slice_mz_max REAL, slice_rt_min REAL, slice_rt_max REAL, slice_ion_count REAL, table_group_id INTEGER,
	integration_type INTEGER, isotope_c13_count INTEGER, isotope_n15_count INTEGER, isotope_s34_count INTEGER, isotope_h2_count INTEGER);
CREATE TABLE peaks (peak_id INTEGER PRIMARY KEY AUTOINCREMENT, group_id INTEGER, sample_id INTEGER, pos INTEGER, minpos INTEGER, maxpos INTEGER,
	rt REAL, rtmin REAL, rtmax REAL, mzmin REAL, mzmax REAL, scan INTEGER, minscan INTEGER, maxscan INTEGER, peak_area REAL,
	peak_area_corrected REAL, peak_area_top REAL, peak_area_top_corrected REAL, peak_area_fractional REAL, peak_rank REAL, peak_intensity REAL,
	peak_baseline_level REAL, peak_mz REAL, median_mz REAL, base_mz REAL, quality REAL, width INTEGER, gauss_fit_sigma REAL, gauss_fit_r2 REAL,
	no_noise_obs INTEGER, no_noise_fraction REAL, symmetry REAL, signal_baseline_ratio REAL, group_overlap REAL, group_overlap_frac REAL,
	local_max_flag REAL, from_blank_sample INTEGER, label INTEGER DEFAULT '', peak_spline_area REAL,
	eic_rt TEXT, eic_original_rt TEXT, eic_intensity TEXT, spectrum_mz TEXT, spectrum_intensity TEXT);
CREATE TABLE compounds (compound_id TEXT, db_name TEXT, name TEXT, formula TEXT, smile_string TEXT, srm_id TEXT, mass REAL, charge INTEGER,
	expected_rt REAL, precursor_mz REAL, product_mz REAL, collision_energy REAL, log_p REAL, virtual_fragmentation INTEGER,
	ionization_mode INTEGER, category TEXT, fragment_mzs TEXT, fragment_intensity TEXT, fragment_ion_types TEXT, note TEXT, original_name TEXT,
	PRIMARY KEY (compound_id, name, db_name));`

// WriteEmDB writes a project in El-MAVEN's SQLite format. SQLite needs a file, so it is built in a temporary one.
func WriteEmDB(w *bufio.Writer, v *result.View) error {
	folder, err := os.MkdirTemp("", "elute-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, "project.emDB")
	db, err := sql.Open("sqlite", path)
	if err != nil {
		return err
	}
	if err := errors.Join(fill(db, v), db.Close()); err != nil {
		return fmt.Errorf("building the project in %s: %w", folder, err)
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	_, err = io.Copy(w, file)
	return err
}

// database inserts rows. The first error sticks.
type database struct {
	tx  *sql.Tx
	err error
}

func (d *database) insert(table string, fields []field) {
	var names []string
	var values []any
	for _, f := range fields {
		if x, ok := f.value.(float64); !ok || isNumber(x) {
			names, values = append(names, f.name), append(values, f.value)
		}
	}
	if d.err == nil {
		_, d.err = d.tx.Exec(fmt.Sprintf("INSERT INTO %s (%s) VALUES (?%s)", table, strings.Join(names, ","), strings.Repeat(",?", len(names)-1)), values...)
	}
}

func fill(db *sql.DB, v *result.View) error {
	good, err := minQuality(v)
	if err != nil {
		return err
	}
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }()
	d := &database{tx: tx}
	_, d.err = tx.Exec(schema)
	for i := range v.Columns {
		d.addSample(i+1, &v.Columns[i])
	}
	groups := groupsOf(v)
	for _, g := range compoundsOf(groups) {
		d.insert("compounds", append(columns(storedCompound(g)), []field{
			{"db_name", listName}, {"original_name", g.name}, {"category", g.Category}, {"ionization_mode", int(g.Polarity)},
		}...))
	}
	for _, g := range groups {
		peaks, err := g.peaks(v)
		if err != nil {
			return err
		}
		d.addGroup(v, g, peaks, good)
	}
	if d.err != nil {
		return d.err
	}
	return tx.Commit()
}

func (d *database) addSample(id int, c *result.Column) {
	const knot = -1 // in place of a scan's number
	red, green, blue := colourOf(c)
	d.insert("samples", []field{
		{"sample_id", id}, {"name", c.Name}, {"filename", c.Path}, {"set_name", c.Set}, {"sample_order", id - 1}, {"is_blank", isBlank(c)},
		{"is_selected", 1}, {"color_red", red}, {"color_green", green}, {"color_blue", blue}, {"color_alpha", 1}, {"norml_const", scaling(c)},
	})
	for i, rt := range c.Warp.Raw {
		d.insert("alignment_rts", []field{{"sample_id", id}, {"scannum", knot}, {"rt_original", rt}, {"rt_updated", c.Warp.Aligned[i]}})
	}
}

func (d *database) addGroup(v *result.View, g *group, peaks []ms.Peak, minQuality float64) {
	const plainType, adductType, isotopeType, automated, noParent = 0, 1, 2, 1, -1
	var used []string
	for i := range peaks {
		p := &peaks[i]
		if p.Origin != ms.Unscanned {
			used = append(used, strconv.Itoa(i+1))
		}
		if hasSignal(p) {
			d.insert("peaks", append(columns(storedPeak(g, p, &v.Columns[i])), field{"group_id", g.ID}, field{"sample_id", i + 1}))
		}
	}
	kind, parent := plainType, 0
	if g.isLabelled() {
		kind, parent = isotopeType, noParent
	} else if g.parent != nil && g.Adduct != g.parent.Adduct {
		kind = adductType
	}
	if g.parent != nil {
		parent = g.parent.ID
	}
	fields := []field{
		{"group_id", g.ID}, {"table_group_id", g.ID}, {"parent_group_id", parent}, {"meta_group_id", g.meta}, {"tag_string", g.tag},
		{"expected_mz", orUnknown(result.OrNone(g.ExpectedMZ))}, {"expected_rt_diff", orUnknown(g.rtError())}, {"group_rank", g.Rank},
		{"label", g.label()}, {"type", kind}, {"ms2_event_count", g.MS2Scans}, {"adduct_name", g.adduct}, {"table_name", v.Name},
		{"min_quality", minQuality}, {"sample_ids", strings.Join(used, ";")}, {"slice_rt_min", g.RTMin}, {"slice_rt_max", g.RTMax},
		{"integration_type", automated}, {"isotope_c13_count", g.atoms("13C")}, {"isotope_n15_count", g.atoms("15N")},
		{"isotope_s34_count", g.atoms("34S")}, {"isotope_h2_count", g.atoms("2H")},
	}
	if g.Compound != "" {
		fields = append(fields, []field{{"compound_id", g.id}, {"compound_name", g.name}, {"compound_db", listName}}...)
	}
	d.insert("peakgroups", fields)
}

func columns(values []stored) (fields []field) {
	for _, s := range values {
		fields = append(fields, field{s.column, s.value})
	}
	return fields
}
