package store

// applicationID marks an SQLite file as a study: it spells "elut".
const applicationID = 0x656c7574

// migrations take a study from each version of the schema to the next; the first
// makes it. One that has been released never changes, and testdata has a file of its version.
var migrations = []string{`
CREATE TABLE samples (
	id INTEGER PRIMARY KEY, name TEXT NOT NULL,
	path TEXT NOT NULL, relative_path TEXT NOT NULL, -- with slashes; the second counts from the study's folder
	size INTEGER NOT NULL, sha256 TEXT NOT NULL,
	set_name TEXT NOT NULL, role TEXT NOT NULL, injection_order INTEGER NOT NULL, colour TEXT NOT NULL,
	member INTEGER NOT NULL, scaling REAL NOT NULL, -- whether the next analysis takes it, and with what scaling
	hidden INTEGER NOT NULL, left_out INTEGER NOT NULL, minutes REAL, -- its place in a time course
	UNIQUE (name, sha256) -- a later run may give the name to another file
) STRICT;
CREATE TABLE tables (
	id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL UNIQUE,
	program TEXT NOT NULL, settings TEXT NOT NULL, quantity TEXT NOT NULL, scan_sums INTEGER NOT NULL
) STRICT;
CREATE TABLE columns (
	table_id INTEGER NOT NULL, place INTEGER NOT NULL, sample_id INTEGER NOT NULL REFERENCES samples,
	warp TEXT NOT NULL, offsets TEXT NOT NULL, -- JSON
	scan_interval REAL NOT NULL, scaling REAL NOT NULL,
	PRIMARY KEY (table_id, place)
) STRICT;
CREATE TABLE features (
	table_id INTEGER NOT NULL, id INTEGER NOT NULL,
	mz REAL, rt REAL, rt_min REAL, rt_max REAL, width REAL, polarity INTEGER, quality REAL, rank REAL, signal_to_blank REAL,
	cluster INTEGER, isotope TEXT, adduct TEXT, charge INTEGER, neutral_mass REAL,
	compound TEXT, compound_id TEXT, formula TEXT, category TEXT, status TEXT, candidate INTEGER, expected_mz REAL, expected_rt REAL,
	precursor_mz REAL, product_mz REAL, energy REAL,
	spectrum BLOB, ms2_scans INTEGER, precursor_purity REAL, match TEXT, match_score REAL,
	mark TEXT, note TEXT, place INTEGER,
	remark TEXT, sum_error REAL, window_min REAL, window_max REAL, summed INTEGER, acquisition INTEGER,
	detected INTEGER, good_peaks INTEGER, edited INTEGER, area_top REAL, height REAL, baseline REAL,
	drawn_min REAL, drawn_max REAL, -- the window, where a person has set it in every sample
	deleted INTEGER,
	PRIMARY KEY (table_id, id)
) STRICT, WITHOUT ROWID;
CREATE TABLE cells ( -- a row for each feature; see cells.go
	table_id INTEGER NOT NULL, feature_id INTEGER NOT NULL, quantities BLOB NOT NULL, peaks BLOB NOT NULL,
	PRIMARY KEY (table_id, feature_id)
) STRICT;
CREATE TABLE edits ( -- each stands beside the peak that was detected
	table_id INTEGER NOT NULL, feature_id INTEGER NOT NULL, place INTEGER NOT NULL, peak BLOB NOT NULL,
	PRIMARY KEY (table_id, feature_id, place)
) STRICT, WITHOUT ROWID;
CREATE TABLE parts ( -- see parts.go; a feature_id of 0 is the table itself, and a table_id of 0 the study
	table_id INTEGER NOT NULL, kind TEXT NOT NULL, feature_id INTEGER NOT NULL, json TEXT NOT NULL,
	PRIMARY KEY (table_id, kind, feature_id)
) STRICT;
CREATE TABLE revisions ( -- of the table features: the present one, and the one that the files beside the study show
	present INTEGER NOT NULL, written INTEGER NOT NULL,
	size INTEGER NOT NULL -- of features.csv as it was written
) STRICT;
INSERT INTO revisions VALUES (0, 0, 0);
`}
