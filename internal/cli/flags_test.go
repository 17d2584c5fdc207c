package cli

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/elute-ms/elute/internal/testenv"
)

// A trial is a command, and sets of flags that are parted by a comma and a space. The last flag of each set must change what the
// command gives with the others. After a semicolon, a second command shows what the first did.
type trial struct{ command, flags string }

var trialsOfRun = []trial{
	{"run $HARD -o $OUT", `polarity=negative, scan-min-intensity=3000, scan-min-quantile=50, align=none, max-drift=0.01,
		align=obiwarp, align=obiwarp reference=blank_01, align=obiwarp bin-width=40, align=obiwarp obiwarp-score=prd, align=obiwarp obiwarp-gap-open=5,
		align=obiwarp obiwarp-gap-extend=0, align=obiwarp obiwarp-response=0, align=poly poly-degree=1, align=loess loess-span=0.9, align=poly align-iterations=1,
		align=poly anchor-features=50, align=poly anchor-good-peaks=4, align=poly anchor-window=3, align=poly anchor-height=1e6,
		align=poly anchor-signal-to-noise=500, align=poly anchor-width=30, align=sfams phi=500, align=sfams wavelet-level=1, align=sfams lambda=100,
		align=sfams valve=1, align=sfams max-shift=3, align=sfams window-size=15, align=sfams sfams-mz=148.06, baseline=airpls,
		ppm=2, mda=5, noise-level=9000, peak-width=0.5, ppm=500 trace=sum, flow-injection=yes, min-mz=300, max-mz=300, min-rt=2, max-rt=2,
		smoother=savitzky-golay, smoother=moving-average, smoothing-window=1, baseline=quantile, baseline=asls,
		baseline=quantile baseline-drop=10, baseline=quantile baseline-smoothing=51, baseline=asls asls-smoothness=2, baseline=asls asls-asymmetry=20,
		max-rt-diff=0.01, group-rt-weight=0, group-intensity-weight=900, group-rt-weight=0 group-overlap-weight=0,
		min-height=1e5, min-height-percent=100, max-height=1e5, min-quality=0.97, min-quality-percent=100, min-good-peaks=3,
		min-signal-to-blank=5, min-signal-to-blank=5 min-signal-to-blank-percent=100, min-signal-to-baseline=1000, min-signal-to-baseline-percent=100,
		min-signal-minus-baseline=1e5, min-signal-minus-baseline-percent=100, min-width=30, min-width-percent=100, max-per-mz=1,
		rank-quality-weight=0, rank-intensity-weight=0, rank-rt-weight=10,
		quantity=AreaTop, quantity=height, quantity=area-not-corrected, quantity=area-top-not-corrected,
		samples=$IN/sheet.csv, exclude=A_01, settings=$IN/tall.toml, model=$IN/model.json, compounds=$HARD/compounds.csv`},
	{"run $HARD -o $OUT --compounds=$HARD/compounds.csv", `untargeted, candidates=3, compound-ppm=0.1, match-rt=false, rt-window=0.01, rt-unit=seconds,
		adduct=[M+Na]+, search-adducts=common, adducts=$IN/adducts.csv, align=loess anchors=listed-times`},
	{"run $COURSE -o $OUT --compounds=$COURSE/compounds.csv", `tracer=13C, tracer=2H deuterium-shift=0.01`},
	{"run $COURSE -o $OUT --compounds=$COURSE/compounds.csv --tracer=13C --resolution=140000", `max-labels=2, min-isotope-correlation=0.99,
		max-isotope-rt-diff=0.005, min-isotope-percent=10, max-natural-abundance-error=10, purity=0.9, resolution=unit, analyser=constant, correct-core=false`},
	{"run $FAULTY -o $OUT", `skip-flagged`},
	{"run $FAULTY $IN/empty.mzML -o $OUT", `skip-bad`},
	{"run $DATA/srm-vendors/ms2test1.mzML --compounds=$IN/transitions.csv -o $OUT", `q1-tolerance=0.01, q3-tolerance=0.01`},
	{"run $DATA/srm-vendors/04_ms_mrm_neg_hormones_9ngml.mzML --compounds=$IN/energies.csv -o $OUT", `energy-tolerance=50`},
	{"run $DATA/profile/FeatureFinderMetaboIdent_1_input.mzML.gz -o $OUT", `centroid=false`},
	{"run $DDA $DATA/formats/tiny.pwiz.1.1.mzML --skip-bad --align=none -o $OUT", `filter-empty`},
	{"run $DDA -o $OUT", `ms-level=1, filter-line=ms2, library=$IN/own.msp, ` + ofQC},
	{"run $DDA --library=$IN/own.msp -o $OUT", ofMatches},
}

const (
	ofMatches = `score=entropy, min-score=0.99, min-fragments=20, precursor-mda=50000 matches=1, fragment-mda=0.1 fragment-ppm=0.5, fragment-mda=900, precursor-mda=50000`
	ofQC      = `definitions=msquality, metrics=MS:4000059, identifications=$IN/identified.csv`
	ofRows    = `table=bookmarks, features=good, ids=1-50, quantity=height`
)

var trialsOfOthers = []trial{
	{"qc $DDA $DATA/formats/tiny.pwiz.1.1.mzML -o $OUT", ofQC + `, filter-empty`},
	{"qc $HARD -o $OUT", `samples=$IN/sheet.csv, exclude=A_01`},
	{"search $DDA -o $OUT/f.csv", `library=$IN/own.msp`},
	{"search $DDA --library=$IN/own.msp -o $OUT/f.csv", ofMatches},
	{"info $DDA", `json`},
	{"stats $STUDY -o $OUT/f.csv", `sets=A,B no-pictures`},
	{"stats $STUDY -o $OUT/f.csv --no-pictures", `sets=A,B`},
	{"stats $STUDY -o $OUT/f.csv --no-pictures --sets=A,B", ofRows + `, samples=$IN/sheet.csv, test=mann-whitney, test=paired pairs=A_01:B_02,A_02:B_01, no-log,
		missing=omit, correction=holm, alpha=0.9, normalise=total, normalise=standard standard=1, min-intensity=1e6, min-good-samples=8,
		min-good-samples=8 good-quality=0.99, min-fold=2, max-p=0.01, max-q=0.01, samples=$IN/sheet.csv drift, samples=$IN/sheet.csv drift drift-span=0.1`},
	{"export $STUDY -o $OUT/f.csv", ofRows + `, format=long`},
	{"pathway $STUDY -o $OUT/f.svg", `map=tca, match=citrate=, table=bookmarks, at=5, metabolite=none, colour=labelled, size=fixed, relative-to=A, sets=A,
		steps=samples, no-cofactors, no-enzymes`},
	{"pathway $COPY -o $OUT/f.svg --map=purine", `search`},
	{"pathway $COPY -o $OUT/f.svg --map=$DATA/pathways/escher_map.json --search", `model=$DATA/pathways/iJO1366_model.json.gz`},
	{"mark $COPY 2; export $COPY -o $OUT/f.csv", `bad, unmark, note=odd, bad table=bookmarks`},
	{"mark $COPY 90; tables $COPY", `good, bookmark`},
	{"train $STUDY -o $OUT/f.json", `marks=$IN/marks.csv`},
	{"correct $IN/isocor.tsv -o $OUT/f.csv", `resolution=unit tracer=13C, tracer=13C resolution=unit`},
	{"correct $IN/isocor.tsv -o $OUT/f.csv --tracer=13C --resolution=30000", `purity=0.9, analyser=constant, correct-core=false, molecules=$IN/molecules.csv`},
	{"correct $IN/derived.tsv -o $OUT/f.csv --tracer=13C --resolution=unit", `derivatives=$IN/molecules.csv`},
	{"sfams $DATA/sfams/Micdata.mat -o $OUT", `sample=b3 reference=b2, reference=b2 sample=b3`},
	{"sfams $DATA/sfams/Micdata.mat -o $OUT --reference=b2 --sample=b3", `phi=500, wavelet-level=1, lambda=100, valve=1, max-shift=3, window-size=15, channel=2`},
	{"sfams --reference=$IN/square.csv --sample=$IN/square.csv -o $OUT", `transpose`},
	{"mass C6H12O6", `adduct=[M-H]-, adducts=$IN/adducts.csv, resolution=10000`},
	{"formula 308.0911", `adduct=[M-H]-, ppm=1, mda=20, elements=CHNO, top=2, pattern=100,12.9,6.4`},
	{"simulate -o $OUT --runs=12 --scans=200 --compounds=10 --background=5 --spikes=5", `seed=2, runs=3, blanks=0, faults=1, scans=100, interval=1, compounds=5,
		background=9, spikes=9, polarity=negative, floor=50, ppm=5, tracer=13C, tracer=13C purity=0.9, tracer=13C resolution=1000, profile=hard`},
	{"stage plan $HARD -o $OUT", `parts=2, shards=2`},
}

func TestEveryFlagIsOnTrial(t *testing.T) {
	tried := map[string]bool{}
	for _, trial := range slices.Concat(trialsOfRun, trialsOfOthers) {
		cmd, _, _ := newRoot().Find(strings.Fields(trial.command))
		for _, flags := range trial.sets() {
			name, _, _ := strings.Cut(flags[len(flags)-1], "=")
			tried[cmd.Name()+" "+name] = true
		}
	}
	// These say where and how a result is made, and have tests of their own.
	others := []string{"out", "threads", "port", "no-browser", "part", "shard"}
	eachCommand(newRoot(), func(cmd *cobra.Command) {
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			if !tried[cmd.Name()+" --"+f.Name] && !slices.Contains(others, f.Name) && (cmd.Name() != "plan" || !tried["run --"+f.Name]) {
				t.Errorf("%s --%s has no trial", cmd.CommandPath(), f.Name)
			}
		})
	})
}

func TestEveryFlagChangesTheResult(t *testing.T) {
	t.Parallel()
	inputs := trialInputs(t)
	for _, trial := range slices.Concat(trialsOfRun, trialsOfOthers) {
		t.Run(trial.command, func(t *testing.T) {
			t.Parallel()
			out, known := t.TempDir(), map[string]string{}
			for _, flags := range trial.sets() {
				without := flags[:len(flags)-1]
				key := strings.Join(without, " ")
				if known[key] == "" {
					known[key], _ = trial.result(t, inputs, out, without)
				}
				with, o := trial.result(t, inputs, out, flags)
				if known[strings.Join(flags, " ")] = with; o.status != 0 {
					t.Errorf("%v: %s", flags, o.stderr)
				} else if with == known[key] {
					t.Errorf("%v changes nothing", flags)
				}
			}
		})
	}
}

func (tr trial) sets() (sets [][]string) {
	for _, set := range regexp.MustCompile(`,\s+`).Split(tr.flags, -1) {
		flags := strings.Fields(set)
		for i := range flags {
			flags[i] = "--" + flags[i]
		}
		sets = append(sets, flags)
	}
	return sets
}

// result returns a digest of what a command prints and writes, but for the files that record its settings.
func (tr trial) result(t *testing.T, inputs map[string]string, out string, flags []string) (digest string, o outcome) {
	entries, _ := os.ReadDir(out)
	for _, entry := range entries {
		if entry.Name() != "index" {
			_ = os.RemoveAll(filepath.Join(out, entry.Name()))
		}
	}
	copied := filepath.Join(out, "copy")
	if strings.Contains(tr.command, "$COPY") {
		if err := os.CopyFS(copied, os.DirFS(inputs["STUDY"])); err != nil {
			t.Fatal(err)
		}
	}
	expand := func(words []string) (args []string) {
		for _, word := range words {
			args = append(args, os.Expand(word, func(name string) string {
				return map[string]string{"OUT": out, "COPY": copied}[name] + inputs[name]
			}))
		}
		return args
	}
	first, second, _ := strings.Cut(tr.command, ";")
	o = call(t.Context(), expand(append(strings.Fields(first), flags...))...)
	printed, hash := o.stdout, sha256.New()
	if second != "" {
		printed = must(t, expand(strings.Fields(second))...).stdout
	}
	if !strings.HasPrefix(first, "run") { // which prints its settings and its time
		fmt.Fprint(hash, printed)
	}
	_ = filepath.WalkDir(out, func(path string, entry fs.DirEntry, _ error) error {
		if slices.Contains([]string{".csv", ".mgf", ".svg", ".png", ".mzML"}, filepath.Ext(path)) || entry.Name() == "f.json" {
			fmt.Fprint(hash, entry.Name(), contents(t, path))
		}
		return nil
	})
	return string(hash.Sum(nil)), o
}

func trialInputs(t *testing.T) map[string]string {
	in := map[string]string{
		"DATA": filepath.Dir(testenv.Data(t, "dda")), "DDA": testenv.Data(t, "orbitrap-dda/171103_PMA_TK_QC_04-4to5min.mzML.gz"), "IN": t.TempDir(),
		"HARD":   simulated(t, "--profile", "hard", "--polarity", "switching", "--interval", "0.3", "--scans", "1000", "--spikes", "200"),
		"COURSE": simulated(t, "--tracer", "13C", "--runs", "16", "--blanks", "0", "--compounds", "60"),
		"FAULTY": simulated(t, "--runs", "12", "--faults", "1", "--compounds", "60"),
	}
	in["STUDY"] = analysed(t, in["COURSE"], "--samples", filepath.Join(in["COURSE"], "samples.csv"), "--compounds", filepath.Join(in["COURSE"], "compounds.csv"),
		"--tracer", "13C", "--untargeted", "--min-quality", "0")
	must(t, "mark", in["STUDY"], "1-40", "--good", "--bookmark")
	must(t, "export", analysed(t, in["DDA"]), "-o", filepath.Join(in["IN"], "own.msp"))

	sheet, marks, square := "sample,set,role,order,scaling\n", "id,mark\n", ""
	for i := range 16 {
		set, role := "AB"[i%2:][:1], map[bool]string{true: "sample", false: "QC"}[i < 6]
		sheet += fmt.Sprintf("%s_%02d,%s,%s,%d,2\n", set, i/2+1, set, role, i*7%16+1)
	}
	ids := readTable(t, in["STUDY"], "features.csv").Numbers("id")
	for i, id := range ids[len(ids)-60:] {
		marks += fmt.Sprintf("%.0f,%s\n", id, []string{"good", "bad"}[i%2])
	}
	for i := range 200 * 200 {
		square += fmt.Sprint(i*i%97) + map[bool]string{true: "\n", false: ","}[i%200 == 199]
	}
	isocor := "sample\tmetabolite\tderivative\tisotopologue\tarea\n" + "s\talanine\t@\t0\t100\ns\talanine\t@\t1\t30\ns\talanine\t@\t2\t20\ns\talanine\t@\t3\t50\n"
	for name, text := range map[string]string{
		"sheet.csv": sheet, "marks.csv": marks, "square.csv": square, "empty.mzML": "", "tall.toml": "min-height = 1e5\n", "adducts.csv": "name\n[M+K]+\n",
		"isocor.tsv": strings.ReplaceAll(isocor, "@", ""), "derived.tsv": strings.ReplaceAll(isocor, "@", "TMS"),
		"molecules.csv":   "name,formula\nalanine,C3H7NO2S\nTMS,C3H8Si\n",
		"identified.csv":  "sample,scan\n171103_PMA_TK_QC_04-4to5min,2122\n",
		"transitions.csv": "compound,Q1,Q3\nx,191.2,67.2\n",
		"energies.csv":    "compound,Q1,Q3,CE\nx,269.15,143.15,20\n",
	} {
		put(t, text, in["IN"], name)
	}
	must(t, "train", in["STUDY"], "--marks", filepath.Join(in["IN"], "marks.csv"), "-o", filepath.Join(in["IN"], "model.json"))
	return in
}
