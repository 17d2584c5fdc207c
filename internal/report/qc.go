package report

import (
	"bufio"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/elute-ms/elute/internal/qc"
)

//go:generate npm --prefix ../../web ci
//go:generate npm --prefix ../../web run build

// The page's script and style are built from web/report, and committed so that building elute needs no Node.
var (
	//go:embed assets/qc.js
	qcScript string
	//go:embed assets/qc.css
	qcStyle string
)

// The policy lets the page load nothing, and run no script or style but its own.
const qcHead = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src '%s'; style-src '%s'; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Quality control · elute</title>
<style>%s</style>
</head>
<body>
<noscript>This page needs JavaScript to show the report.</noscript>
<script type="application/json" id="data">`

const qcFoot = `</script>
<script>%s</script>
</body>
</html>
`

// QualityControl writes a report as one HTML page that needs no other file and no network.
// The same report gives the same bytes.
func QualityControl(w io.Writer, r *qc.Report) error {
	out := jsonWriter{bufio.NewWriterSize(w, 64<<10)}
	fmt.Fprintf(out, qcHead, policyHash(qcScript), policyHash(qcStyle), qcStyle)
	out.report(r)
	fmt.Fprintf(out, qcFoot, qcScript)
	return out.Flush()
}

func policyHash(source string) string {
	sum := sha256.Sum256([]byte(source))
	return "sha256-" + base64.StdEncoding.EncodeToString(sum[:])
}

// jsonWriter streams a report in the form that web/report/data.ts reads.
// Its methods return no errors: the buffer keeps the first for Flush.
type jsonWriter struct{ *bufio.Writer }

func (w jsonWriter) report(r *qc.Report) {
	fmt.Fprintf(w, `{"version":%s,"notes":`, quote(r.Version))
	writeList(w, r.Notes, w.text)
	w.raw(`,"columns":`)
	writeList(w, r.Columns, w.column)
	w.raw(`,"components":`)
	writeList(w, r.Components, w.component)
	if a := r.Analysis; a != nil {
		fmt.Fprintf(w, `,"analysis":{"methods":%s,"lists":`, quote(a.Methods))
		writeList(w, a.Lists, w.list)
		w.raw(`,"components":`)
		writeList(w, a.Components, w.component)
		w.raw("}")
	}
	w.raw(`,"runs":`)
	writeList(w, r.Runs, w.run)
	w.raw("}")
}

func (w jsonWriter) list(l qc.List) {
	fmt.Fprintf(w, `{"title":%s,"items":`, quote(l.Title))
	writeList(w, l.Items, func(item [2]string) { writeList(w, item[:], w.text) })
	w.raw("}")
}

func (w jsonWriter) column(c qc.Column) {
	fmt.Fprintf(w, `{"name":%s,"label":%s,"unit":%s,"accession":%s,"key":%t}`,
		quote(c.Name), quote(c.Label), quote(c.Unit), quote(c.Accession), c.Key)
}

func (w jsonWriter) component(c qc.Component) {
	w.raw(`{"share":`)
	w.number(c.Share)
	w.raw(`,"drivers":`)
	writeList(w, c.Drivers, w.text)
	w.raw("}")
}

func (w jsonWriter) run(r qc.RunReport) {
	fmt.Fprintf(w, "\n"+`{"name":%s,"set":%s,"role":%s,"order":%d,"judged":%t,"flags":`,
		quote(r.Name), quote(r.Set), quote(string(r.Role)), r.Order, r.Judged)
	writeList(w, r.Flags, w.flag)
	w.raw(`,"values":`)
	writeList(w, r.Values, w.number)
	w.raw(`,"span":`)
	writeList(w, []float64{r.Span.Min, r.Span.Max}, w.number)
	w.raw(`,"tic":`)
	writeList(w, r.TIC, func(v float32) { w.number(float64(v)) })
	w.raw(`,"scores":`)
	writeList(w, r.Scores, w.number)
	w.raw(`,"featureScores":`)
	writeList(w, r.FeatureScores, w.number)
	w.raw(`,"shifts":`)
	writeList(w, r.Shifts, w.number)
	w.raw("}")
}

func (w jsonWriter) flag(f qc.Flag) {
	fmt.Fprintf(w, `{"kind":%s,"reason":%s,"column":%s}`, quote(f.Kind), quote(f.Reason), quote(f.Column))
}

func (w jsonWriter) raw(s string) { _, _ = w.WriteString(s) }

func (w jsonWriter) text(s string) { _, _ = w.Write(quote(s)) }

// number writes five significant digits, which is more than a plot shows, or null for a missing value.
func (w jsonWriter) number(v float64) {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		w.raw("null")
		return
	}
	_, _ = w.Write(strconv.AppendFloat(w.AvailableBuffer(), v, 'g', 5, 64))
}

func writeList[T any](w jsonWriter, items []T, write func(T)) {
	w.raw("[")
	for i, item := range items {
		if i > 0 {
			w.raw(",")
		}
		write(item)
	}
	w.raw("]")
}

// quote returns a JSON string with "<" escaped, so that no text can end the script element.
func quote(s string) []byte {
	quoted, _ := json.Marshal(s) // a string always encodes
	return quoted
}
