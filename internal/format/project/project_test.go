package project

import (
	"database/sql"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

func write(t *testing.T, folder, name, text string) string {
	t.Helper()
	path := filepath.Join(folder, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func makeDatabase(t *testing.T, script string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "made.emDB")
	db, err := sql.Open("sqlite", path)
	if err == nil {
		defer db.Close()
		_, err = db.Exec("PRAGMA synchronous = off; " + script)
	}
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func mustRead(t *testing.T, path string, warnings ...string) *Project {
	t.Helper()
	p, err := Read(path)
	if err != nil {
		t.Fatal(err)
	}
	if !slices.EqualFunc(p.Warnings, warnings, strings.Contains) {
		t.Errorf("got the warnings %q, want %q", p.Warnings, warnings)
	}
	return p
}

func expect(t *testing.T, want string, got ...any) {
	t.Helper()
	if text := strings.TrimSpace(fmt.Sprintln(got...)); text != want {
		t.Errorf("got\n%s\nwant\n%s", text, want)
	}
}

// rowsOf prints each feature, with the origin and AreaTop of its cells.
func rowsOf(table Table) (text string) {
	for i, f := range table.Features {
		text += fmt.Sprintf("%d in %d|%s|%s|%s|%s|%.7g@%.4g|%s", f.ID, f.Cluster, f.Compound, f.Isotope, f.Adduct, f.Mark, f.MZ, f.RT, f.Note)
		for _, p := range table.Peaks(i) {
			text += fmt.Sprintf("|%c%g", "UAFDE"[p.Origin], p.AreaTop)
		}
		text += "\n"
	}
	return text
}

const desktop = "\ufeff" + `<?xml version="1.0"?>
<project mzrollVersion="1.0"><samples>
<sample name="b.mzXML" id="7" filename="C:\data\b.mzXML" sampleOrder="1" setName="=1+1" isSelected="1"><color red="1.00" blue="0.20" green="0.00"/>
<polynomialAlignmentTransformation z="0.5" y="1" x="0.01"/></sample>
<sample name="a" id="8" filename="/gone/a.mzML" sampleOrder="0" setName="wt" isSelected="1"/>
<sample name="c" id="9" filename="c.mzML" sampleOrder="2" isSelected="1"/>
</samples><PeakGroups>
<PeakGroup groupId="4" label="103" groupRank="nan" compoundId="C1" compoundDB="mine" compoundName="glutamine" formula="C1">
<SamplesUsed><sample id="7"/><sample id="8"/></SamplesUsed>
<Peak pos="3.000000" rt="9" baseMz="145.06" peakIntensity="9" peakAreaTopCorrected="99" sample="a"/>
<children>
<PeakGroup groupId="0" tagString="C12 PARENT" label="0">
<Peak pos="3.000000" rt="5" rtmin="4.5" rtmax="5.5" baseMz="145.06" peakIntensity="9" peakAreaTopCorrected="8" quality="0.5" sample="a"/>
<Peak pos="4.000000" rt="6" rtmin="4.8" rtmax="6.5" baseMz="145.08" peakIntensity="7" peakAreaTopCorrected="6" quality="0.75" fromBlankSample="1" sample="b.mzXML"/></PeakGroup>
<PeakGroup groupId="0" tagString="C13N15-label-2-1" label="98">
<Peak pos="0" rt="5" baseMz="148.06" peakIntensity="2" peakAreaTopCorrected="1" sample="a"/>
<Peak pos="0" rt="5.2" baseMz="148.07" peakIntensity="3" peakAreaTopCorrected="2" sample="a"/></PeakGroup>
</children></PeakGroup>
<PeakGroup groupId="9" tagString="odd" srmId="- SRM SIC Q1=191 Q3=67 CE: 20"/>
</PeakGroups>
<database name="other"><compound id="C1" name="glutamine" Formula="CH4"/></database>
<database name="mine"><compound id="C1" name="glutamine" mz="146.069" rt="5.5" Formula="C5H10N2O3"><categories category0="amino" category1="polar"/></compound></database>
</project>`

func TestDesktopMzroll(t *testing.T) {
	dir := t.TempDir()
	raw := write(t, dir, "b.mzXML", "scans")
	p := mustRead(t, write(t, dir, "x_bookmarkedPeaks.txt", desktop), "C12 PARENT (1)", "stronger one of the same group and sample (1)")
	table := p.Tables[0]
	expect(t, `1 in 1|glutamine|M0||good|145.07@5.5|El-MAVEN's group 4|D8|D6|U0
2 in 1|glutamine|13C2 15N1||bad|148.07@5.2||D2|A0|U0
3 in 3|||||191@NaN|El-MAVEN's group 9; tag odd; SRM ID - SRM SIC Q1=191 Q3=67 CE: 20|A0|A0|A0`, rowsOf(table))
	f, b := table.Features[0], p.Columns[1]
	expect(t, "bookmarks C5H10N2O3 amino;polar 0 5.5 4.5 6.5 0.75", table.Name, f.Formula, f.Category, f.ExpectedMZ, f.ExpectedRT, f.RTMin, f.RTMax, f.Quality)
	expect(t, "{191 67 20} -", table.Features[2].Transition, table.Features[2].Polarity)
	expect(t, "b =1+1 blank #ff3300 0 "+raw, b.Name, b.Set, b.Role, b.Colour, b.Order, b.Path)
	for _, rt := range []float64{0, 1.234, 5.9} {
		if got, want := b.Warp.Apply(rt), 0.5+rt+0.01*rt*rt; math.Abs(got-want) > 1e-5 {
			t.Errorf("the warp takes %g to %g, want %g", rt, got, want)
		}
	}
}

func TestOlderMzroll(t *testing.T) {
	const peak = `<Peak pos="1" rt="2" baseMz="100" peakAreaTop="5" sample="%s"/>`
	p := mustRead(t, write(t, t.TempDir(), "old.mzroll", `<?xml version="1.0" encoding="ISO-8859-1"?><project><samples>
<sample name="a#1" isSelected="1"/><sample name="`+"\xb5"+`" isSelected="1"/><sample name="off" isSelected="0"/></samples><PeakGroups>
<PeakGroup groupId="8"><SamplesUsed sa_1="Used" soff="NotUsed"/></PeakGroup>
<PeakGroup groupId="3" compoundId="C1">`+fmt.Sprintf(peak, "a#1")+`<PeakGroup groupId="5" tagString="D2-label-1">`+fmt.Sprintf(peak, "\xb5")+`</PeakGroup></PeakGroup>
</PeakGroups></project>`), "baseline included")
	expect(t, `3 in 3|C1|M0|||100@2||D5|A0|U0
5 in 3|C1|2H1|||100@2||A0|D5|U0
8 in 8|||||NaN@NaN||A0|U0|U0`, rowsOf(p.Tables[0]))
}

const emDB = `
CREATE TABLE samples (sample_id, name, filename, set_name, sample_order, is_blank, is_selected, color_red, color_green, color_blue, norml_const, injection_time, polarity);
INSERT INTO samples VALUES (0, 'a', 'a.mzML', 'wt', 0, 0, 1, 1, 0.2, 0, 2, 2000, -1), (5, 'blank', 'D:\x\b.mzML', '', 1, 0, 1, 0, 0, 0, 0, 1000, -1), (6, 'a', '', '', 2, 1, 0, 0, 0, 0, 1, 3000, -1);
CREATE TABLE alignment_rts (sample_id, scannum, rt_original, rt_updated);
INSERT INTO alignment_rts VALUES (0, -1, 1, 1.5), (0, -1, 2, 9), (0, -1, 3, 3.5), (0, -1, 4, 4.5), (0, -1, 4, 4.5), (5, 1, 2, 2.25), (5, 0, 1, 1.25), (6, -1, 1, 1);
CREATE TABLE user_settings (domain, mass_cutoff_type, compound_extraction_window, mass_domain_resolution);
INSERT INTO user_settings VALUES ('global', 'ppm', 5, 20), ('2', 'mDa', 3, 20);
CREATE TABLE peakgroups (group_id, parent_group_id, meta_group_id, tag_string, label, adduct_name, compound_name, table_name, sample_ids, table_group_id, integration_type);
INSERT INTO peakgroups VALUES (1, 2, 7, 'C13-label-2', '', '', 'x', 'C:\lists\mine.csv', '0;5', 8, 3), (2, 0, 7, 'C12 PARENT', 'g', '[M+H]+', 'x', 'C:\lists\mine.csv', '0;5', 7, 0),
	(3, -1, 20, 'S34-label-1', 'b', '', 'y', 'C:\lists\mine.csv', '0', 21, 1), (4, -1, 20, 'C13D2-label-1-3', '', '', 'y', 'C:\lists\mine.csv', '0', 22, 1),
	(5, 0, 1, '', char(0), '', '', 'Bookmark Table', NULL, 1, NULL);
CREATE TABLE peaks (group_id, sample_id, pos, rt, base_mz, peak_intensity, peak_baseline_level, peak_area, peak_area_corrected, peak_area_top, peak_area_top_corrected);
INSERT INTO peaks VALUES (2, 0, 1, 3, 200, 12, 2, 40, 30, 10, 8), (2, 5, 0, 0, 0, 0, 0, 0, 0, 0, 0), (1, 5, 1, 3, 202, 4, 0, 0, 0, 3, 3),
	(3, 0, 1, 4, 300, 4, 0, 0, 0, 2, 2), (5, 6, 1, 1, 50, 4, 0, 0, 0, 1, 1), (2, 99, 1, 1, 1, 1, 1, 1, 1, 1, 1);`

func TestEmDB(t *testing.T) {
	p := mustRead(t, makeDatabase(t, emDB), "no longer has (1)", "backwards at 1 of its 5 knots", "called a-2")
	expect(t, `7 in 7|x|M0|[M+H]+|good|200@3||E4|A0|U0
8 in 7|x|13C2|||202@3||A0|E3|U0
21 in 21|y|34S1||bad|300@4||D1|U0|U0
22 in 21|y|13C1 2H3|||NaN@NaN||A0|U0|U0`, rowsOf(p.Tables[0]))
	expect(t, "1 in 1|||||50@1||A0|A0|D1", rowsOf(p.Tables[1]))
	expect(t, "mine mda = 3\n bookmarks ppm = 20", p.Tables[0].Name, p.Tables[0].Settings, p.Tables[1].Name, p.Tables[1].Settings)
	a, b, c, peak := p.Columns[0], p.Columns[1], p.Columns[2], p.Tables[0].Peaks(0)[0]
	expect(t, "6 1 20 15 5 4", peak.Height, peak.Baseline, peak.AreaNotCorrected, peak.Area, peak.AreaTopNotCorrected, peak.AreaTop)
	expect(t, "#ff3300 2 1 2 1 3 sample blank", a.Colour, a.Scaling, b.Scaling, a.Order, b.Order, c.Order, b.Role, c.Role)
	expect(t, "{[0 1 3 4] [0 1.5 3.5 4.5]} {[1 2] [1.25 2.25]} {[] []}", a.Warp, b.Warp, c.Warp)
	expect(t, "+ -", p.Tables[0].Features[0].Polarity, p.Tables[1].Features[0].Polarity)
}

func TestMzrollDBIsLeftUntouched(t *testing.T) {
	path := makeDatabase(t, `PRAGMA journal_mode = wal;
CREATE TABLE samples (sampleId, name, filename, setName); INSERT INTO samples VALUES (1, 'a.mzML', NULL, 'wt');
CREATE TABLE rt_update_key (sampleId, rt, rt_update); INSERT INTO rt_update_key VALUES (1, 5, 5.5);
CREATE TABLE compounds (compoundId, dbName, name, precursorMz, productMz, collisionEnergy, ionizationMode); INSERT INTO compounds VALUES ('c', 'srm', 'citrate', 191, 111, 12, -1);
CREATE TABLE peakgroups (groupId, parentGroupId, label, compoundId, searchTableName); INSERT INTO peakgroups VALUES (3, 0, 98, 'c', 'clamDB');
CREATE TABLE peaks (groupId, sampleId, rt, baseMz, peakAreaTop); INSERT INTO peaks VALUES (3, 1, 2, 111, 70);`)
	before, _ := os.ReadFile(path)
	p := mustRead(t, path, "baseline included")
	expect(t, "3 in 3|citrate|||bad|191@2||D70", rowsOf(p.Tables[0]))
	expect(t, "MAVEN clamDB a {[0 5] [0 5.5]} {191 111 12}", p.Tables[0].Program, p.Tables[0].Name, p.Columns[0].Name, p.Columns[0].Warp, p.Tables[0].Features[0].Transition)
	after, _ := os.ReadFile(path)
	if files, _ := os.ReadDir(filepath.Dir(path)); len(files) != 1 || !slices.Equal(before, after) {
		t.Errorf("the file has changed, or others have come: %v", files)
	}
}

func TestTransitionOfAFilterLine(t *testing.T) {
	transition, polarity := transitionOf("+ c ESI SRM ms2 191.000@cid15.00 [66.500-67.500]")
	expect(t, "{191 67 15} +", transition, polarity)
}

func TestJoinKeepsTheStudysSamples(t *testing.T) {
	p := mustRead(t, makeDatabase(t, emDB), "no longer has", "backwards", "called a-2")
	p.Warnings = nil
	p.Join(map[string]result.Sample{"a": {Sample: ms.Sample{Name: "a", Path: "other.mzML", Set: "ko", Scaling: 1}, SHA256: "ab"}})
	a := p.Tables[0].Columns[0]
	expect(t, "other.mzML ko ab #ff3300 0 4", a.Path, a.Set, a.SHA256, a.Colour, p.Columns[1].Order, p.Tables[0].Peaks(0)[0].AreaTop)
	if !slices.EqualFunc(p.Warnings, []string{"seems another file"}, strings.Contains) || a.Scaling != 2 {
		t.Errorf("got the warnings %q", p.Warnings)
	}
}

func TestBadFilesAreExplained(t *testing.T) {
	dir, journaled := t.TempDir(), makeDatabase(t, emDB)
	write(t, filepath.Dir(journaled), "made.emDB-journal", "pages")
	for path, want := range map[string]string{
		dir:                           "it is a folder",
		filepath.Join(dir, "none"):    "cannot be read",
		write(t, dir, "1", ""):        "it is empty",
		write(t, dir, "2", "a,b"):     "no project",
		write(t, dir, "3", "<mzML/>"): "no project",
		write(t, dir, "4", "<project><name>x</name></project>"):                  "no project",
		write(t, dir, "5", strings.Replace(desktop, `rt="9"`, `rt="9,5"`, 1)):    `line 10, Peak: its rt is "9,5"`,
		write(t, dir, "6", "<project>"+strings.Repeat("<PeakGroup>", 100)):       "too deeply",
		makeDatabase(t, "CREATE TABLE samples (id)"):                             "no project",
		makeDatabase(t, emDB+"ALTER TABLE peaks DROP sample_id"):                 "peaks has no column",
		makeDatabase(t, emDB+"UPDATE peaks SET rt = 'x' WHERE rowid = 3"):        "table peaks, row 3",
		makeDatabase(t, emDB+"UPDATE peakgroups SET parent_group_id = 1"):        "own ancestors",
		makeDatabase(t, emDB+"UPDATE samples SET sample_id = 0 WHERE rowid = 2"): "another sample has its ID",
		journaled: "unfinished changes",
	} {
		if _, err := Read(path); err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), path) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCutOffFilesAreRefused(t *testing.T) {
	database, err := os.ReadFile(makeDatabase(t, emDB))
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	for whole, step := range map[string]int{desktop: 37, string(database): 512} {
		for n := len(whole) - step; n > 30; n -= step {
			if _, err := Read(write(t, dir, "cut", whole[:n])); err == nil || !strings.Contains(err.Error(), "cut off") {
				t.Fatalf("%d of %d bytes: got %v", n, len(whole), err)
			}
		}
	}
}
