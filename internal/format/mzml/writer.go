package mzml

import (
	"bufio"
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"html"
	"io"
	"math"

	"github.com/klauspost/compress/zlib"

	"github.com/elute-ms/elute/internal/ms"
)

const fileStart = `<?xml version="1.0" encoding="utf-8"?>
<mzML xmlns="http://psi.hupo.org/ms/mzml" version="1.1.0">
<cvList count="2">
<cv id="MS" fullName="Proteomics Standards Initiative Mass Spectrometry Ontology" URI="https://purl.obolibrary.org/obo/ms.obo"/>
<cv id="UO" fullName="Unit Ontology" URI="https://purl.obolibrary.org/obo/uo.obo"/>
</cvList>
<fileDescription><fileContent><cvParam cvRef="MS" accession="MS:1000579" name="MS1 spectrum" value=""/></fileContent></fileDescription>
<softwareList count="1"><software id="elute" version="1"><cvParam cvRef="MS" accession="MS:1000799" name="custom unreleased software tool" value="elute"/></software></softwareList>
<instrumentConfigurationList count="1"><instrumentConfiguration id="IC1"><cvParam cvRef="MS" accession="MS:1000031" name="instrument model" value=""/></instrumentConfiguration></instrumentConfigurationList>
<dataProcessingList count="1"><dataProcessing id="written"><processingMethod order="0" softwareRef="elute"><cvParam cvRef="MS" accession="MS:1000544" name="Conversion to mzML" value=""/></processingMethod></dataProcessing></dataProcessingList>
<run id="run" defaultInstrumentConfigurationRef="IC1">
<spectrumList count="%d" defaultDataProcessingRef="written">
`

const spectrumStart = `<spectrum index="%d" id="%s" defaultArrayLength="%d">
<cvParam cvRef="MS" accession="MS:1000511" name="ms level" value="%d"/>
%s<scanList count="1"><cvParam cvRef="MS" accession="MS:1000795" name="no combination" value=""/><scan>
<cvParam cvRef="MS" accession="MS:1000016" name="scan start time" value="%.7f" unitCvRef="UO" unitAccession="UO:0000031" unitName="minute"/>
<scanWindowList count="1"><scanWindow>
<cvParam cvRef="MS" accession="MS:1000501" name="scan window lower limit" value="%g" unitCvRef="MS" unitAccession="MS:1000040" unitName="m/z"/>
<cvParam cvRef="MS" accession="MS:1000500" name="scan window upper limit" value="%g" unitCvRef="MS" unitAccession="MS:1000040" unitName="m/z"/>
</scanWindow></scanWindowList></scan></scanList>
%s<binaryDataArrayList count="2">
`

const precursorList = `<precursorList count="1"><precursor><isolationWindow>
<cvParam cvRef="MS" accession="MS:1000827" name="isolation window target m/z" value="%[1]g"/>
<cvParam cvRef="MS" accession="MS:1000828" name="isolation window lower offset" value="%[2]g"/>
<cvParam cvRef="MS" accession="MS:1000829" name="isolation window upper offset" value="%[2]g"/>
</isolationWindow><selectedIonList count="1"><selectedIon>
<cvParam cvRef="MS" accession="MS:1000744" name="selected ion m/z" value="%[1]g"/>
</selectedIon></selectedIonList><activation>
<cvParam cvRef="MS" accession="MS:1000045" name="collision energy" value="%[3]g"/>
</activation></precursor></precursorList>
`

const (
	mzTerms = `<cvParam cvRef="MS" accession="MS:1000523" name="64-bit float" value=""/>
<cvParam cvRef="MS" accession="MS:1000514" name="m/z array" value="" unitCvRef="MS" unitAccession="MS:1000040" unitName="m/z"/>`
	intensityTerms = `<cvParam cvRef="MS" accession="MS:1000521" name="32-bit float" value=""/>
<cvParam cvRef="MS" accession="MS:1000515" name="intensity array" value="" unitCvRef="MS" unitAccession="MS:1000131" unitName="number of detector counts"/>`
	arrayElement = `<binaryDataArray encodedLength="%d">
<cvParam cvRef="MS" accession="MS:1000574" name="zlib compression" value=""/>
%s
<binary>%s</binary></binaryDataArray>
`
)

// Writer writes spectra as msconvert does by default: zlib, with m/z in 64 bits
// and intensity in 32. The first error sticks, and Close reports it.
type Writer struct {
	w          *bufio.Writer
	zlib       *zlib.Writer
	numbers    []byte
	compressed bytes.Buffer
	text       []byte
	written    int
}

// NewWriter starts a file that will hold a number of spectra.
func NewWriter(w io.Writer, spectra int) *Writer {
	// Level 7 is the first at which this library searches for matches as zlib's
	// default does, so the files cost as much to inflate as real ones.
	z, _ := zlib.NewWriterLevel(nil, 7)
	writer := &Writer{w: bufio.NewWriter(w), zlib: z}
	fmt.Fprintf(writer.w, fileStart, spectra)
	return writer
}

// Write adds a spectrum.
func (w *Writer) Write(s *ms.Spectrum) {
	flags := flag(s.Level == 1, "MS:1000579", "MS1 spectrum") + flag(s.Level > 1, "MS:1000580", "MSn spectrum") +
		flag(s.Polarity == ms.Positive, "MS:1000130", "positive scan") + flag(s.Polarity == ms.Negative, "MS:1000129", "negative scan") +
		flag(s.Shape == ms.Centroid, "MS:1000127", "centroid spectrum") + flag(s.Shape == ms.Profile, "MS:1000128", "profile spectrum")
	precursor := ""
	if p := s.Precursor; p.MZ > 0 {
		precursor = fmt.Sprintf(precursorList, p.MZ, p.Isolation.Width()/2, p.Energy)
	}
	fmt.Fprintf(w.w, spectrumStart, w.written, html.EscapeString(s.ID), len(s.MZ), s.Level, flags, s.RT, s.Window.Min, s.Window.Max, precursor)
	w.written++
	for _, mz := range s.MZ {
		w.numbers = binary.LittleEndian.AppendUint64(w.numbers, math.Float64bits(mz))
	}
	w.writeArray(mzTerms)
	for _, y := range s.Intensity {
		w.numbers = binary.LittleEndian.AppendUint32(w.numbers, math.Float32bits(float32(y)))
	}
	w.writeArray(intensityTerms)
	fmt.Fprint(w.w, "</binaryDataArrayList></spectrum>\n")
}

func flag(set bool, accession, name string) string {
	if !set {
		return ""
	}
	return `<cvParam cvRef="MS" accession="` + accession + `" name="` + name + `" value=""/>` + "\n"
}

func (w *Writer) writeArray(terms string) {
	w.compressed.Reset()
	w.zlib.Reset(&w.compressed)
	_, _ = w.zlib.Write(w.numbers) // writing to memory cannot fail
	_ = w.zlib.Close()
	w.numbers = w.numbers[:0]
	w.text = base64.StdEncoding.AppendEncode(w.text[:0], w.compressed.Bytes())
	fmt.Fprintf(w.w, arrayElement, len(w.text), terms, w.text)
}

// Close ends the file. It leaves the underlying writer open.
func (w *Writer) Close() error {
	fmt.Fprint(w.w, "</spectrumList>\n</run>\n</mzML>\n")
	return w.w.Flush()
}
