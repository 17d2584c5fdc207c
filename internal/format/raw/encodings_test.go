package raw

import (
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf16"
)

// This file writes one small run in many encodings, by each format's specification.

type scan struct {
	seconds       float64
	mz, intensity []float64
}

// All values are exact in every number type used below.
func smallRun() []scan {
	return []scan{
		{30, []float64{100.25, 200.5, 300.75}, []float64{10, 2000, 30}},
		{45, nil, nil},
		{90, []float64{150.5, 250.25}, []float64{5, 7}},
	}
}

func numbers[T int16 | int32 | int64 | float32 | float64](order binary.ByteOrder, values []float64) []byte {
	var b bytes.Buffer
	for _, v := range values {
		_ = binary.Write(&b, order, T(v))
	}
	return b.Bytes()
}

func deflated(data []byte) []byte {
	var b bytes.Buffer
	w := zlib.NewWriter(&b)
	_, _ = w.Write(data)
	_ = w.Close()
	return b.Bytes()
}

func gzipped(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return b.String()
}

func b64(data []byte) string { return base64.StdEncoding.EncodeToString(data) }

func wide(text string, order binary.AppendByteOrder) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

func cv(accession string) string {
	return `<cvParam cvRef="MS" accession="MS:` + accession + `" value=""/>`
}

func array(terms string, data []byte) string {
	return "<binaryDataArray>" + terms + "<binary>" + b64(data) + "</binary></binaryDataArray>"
}

func usualArrays(s scan) string {
	return array(cv("1000523")+cv("1000574")+cv("1000514"), deflated(numbers[float64](binary.LittleEndian, s.mz))) +
		array(cv("1000521")+cv("1000576")+cv("1000515"), numbers[float32](binary.LittleEndian, s.intensity))
}

func mzML(arrays func(scan) string) string {
	text := `<?xml version="1.0" encoding="utf-8"?>` + "\n" + `<mzML><run id="r" defaultInstrumentConfigurationRef="missing"><spectrumList count="99">`
	for i, s := range smallRun() {
		text += fmt.Sprintf(`<spectrum index="%d" id="scan=%d" defaultArrayLength="%d"><cvParam accession="MS:1000511" value="1"/>%s`+
			`<scanList><scan><cvParam accession="MS:1000016" value="%g" unitAccession="UO:0000010"/></scan></scanList>`+
			`<binaryDataArrayList>%s</binaryDataArrayList></spectrum>`, i, i+1, len(s.mz), cv("1000129"), s.seconds, arrays(s))
	}
	return text + "</spectrumList></run></mzML>"
}

func mzXML(nested bool, time func(float64) string) string {
	text, closers := "<mzXML><msRun>", ""
	for i, s := range smallRun() {
		var pairs []float64
		for j := range s.mz {
			pairs = append(pairs, s.mz[j], s.intensity[j])
		}
		peaks := `precision="64" compressionType="zlib" contentType="m/z-int">` + b64(deflated(numbers[float64](binary.BigEndian, pairs)))
		if nested {
			pairs = append(pairs, make([]float64, max(0, 2-len(pairs)))...) // the placeholder of an empty scan
			peaks = `precision="32" pairOrder="m/z-int">` + b64(numbers[float32](binary.BigEndian, pairs))
		}
		text += fmt.Sprintf(`<scan num="%d" msLevel="1" peaksCount="%d" polarity="-" lowMz="" startMz="" retentionTime="%s"><peaks byteOrder="network" %s</peaks>`,
			i+1, len(s.mz), time(s.seconds), peaks)
		if closers += "</scan>"; !nested {
			text, closers = text+closers, ""
		}
	}
	return text + closers + "</msRun></mzXML>"
}

func mzData() string {
	text := "<mzData><spectrumList>"
	for i, s := range smallRun() {
		text += fmt.Sprintf(`<spectrum id="%d"><spectrumInstrument msLevel="1"><cvParam name="Polarity" value="Negative"/>`+
			`<cvParam accession="PSI:1000038" name="TimeInMinutes" value="%g"/></spectrumInstrument>`+
			`<mzArrayBinary><data precision="64" endian="big" length="%d">%s</data></mzArrayBinary>`+
			`<intenArrayBinary><data precision="32" endian="little" length="%[3]d">%[5]s</data></intenArrayBinary></spectrum>`,
			i+1, s.seconds/60, len(s.mz), b64(numbers[float64](binary.BigEndian, s.mz)), b64(numbers[float32](binary.LittleEndian, s.intensity)))
	}
	return text + "</spectrumList></mzData>"
}

// netCDF writes masses as scaled shorts and intensities as ints. With records,
// the points lie along the unlimited dimension. surplus is added to each point_count.
func netCDF(version byte, records bool, surplus float64) string {
	var times, firsts, counts, mz, intensity []float64
	for _, s := range smallRun() {
		times, firsts, counts = append(times, s.seconds), append(firsts, float64(len(mz))), append(counts, float64(len(s.mz))+surplus)
		for i := range s.mz {
			mz, intensity = append(mz, 4*s.mz[i]), append(intensity, s.intensity[i])
		}
	}
	be := binary.BigEndian
	pad := func(b []byte) string { return string(b) + "\x00\x00\x00"[:-len(b)&3] }
	word := func(n int) string { return string(be.AppendUint32(nil, uint32(n))) }
	long := func(n int) string { return word(0) + word(n) }
	count, offset := word, word
	if version >= 2 {
		offset = long
	}
	if version == 5 {
		count = long
	}
	name := func(s string) string { return count(len(s)) + pad([]byte(s)) }
	absent := word(0) + count(0)
	points, recordCount := len(mz), 0
	bodies := []string{
		pad(numbers[float64](be, times)), pad(numbers[int32](be, firsts)), pad(numbers[int32](be, counts)),
		pad(numbers[int16](be, mz)), pad(numbers[int32](be, intensity)),
	}
	if records {
		points, recordCount, bodies[3], bodies[4] = 0, len(mz), pad(numbers[int16](be, mz[:1])), pad(numbers[int32](be, intensity[:1]))
		for i := 1; i < len(mz); i++ {
			bodies[4] += pad(numbers[int16](be, mz[i:i+1])) + pad(numbers[int32](be, intensity[i:i+1]))
		}
	}
	header := func(begin int) string {
		h := "CDF" + string(rune(version)) + count(recordCount) + word(10) + count(2) + name("scan_number") + count(len(times)) + name("point_number") + count(points) +
			word(12) + count(1) + name("test_ionization_polarity") + word(2) + name("Negative Polarity\x00") + word(11) + count(5)
		for i, v := range []string{"scan_acquisition_time", "scan_index", "point_count", "mass_values", "intensity_values"} {
			attributes := absent
			if v == "mass_values" {
				attributes = word(12) + count(1) + name("scale_factor") + word(6) + count(1) + pad(numbers[float64](be, []float64{0.25}))
			}
			h += name(v) + count(1) + count(i/3) + attributes + word([]int{6, 4, 4, 3, 4}[i]) + count(len(bodies[i])) + offset(begin)
			begin += len(bodies[i])
		}
		return h
	}
	return header(len(header(0))) + strings.Join(bodies, "")
}

func encodings() map[string]string {
	plain := mzML(usualArrays)
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(plain) }
	seconds := func(s float64) string { return fmt.Sprintf("PT%gS", s) }
	light := `<spectrum id="uv" defaultArrayLength="1">` + cv("1000804") + array(cv("1000521")+cv("1000617"), []byte{0, 0, 0, 1}) + `</spectrum>`
	return map[string]string{
		"mzML":                        plain,
		"gzipped":                     gzipped(plain),
		"gzipped in parts":            gzipped(plain[:500]) + gzipped(plain[500:]) + strings.Repeat("\x00", 5),
		"byte-order mark":             "\ufeff" + plain,
		"UTF-16LE":                    wide("\ufeff"+plain, binary.LittleEndian),
		"UTF-16BE bare":               wide(plain, binary.BigEndian),
		"ISO-8859-1":                  replace("utf-8", "ISO-8859-1", `id="r"`, "id=\"5 \xb5l\""),
		"single quotes":               replace(`"`, "'"),
		"attribute order":             regexp.MustCompile(`(accession="[^"]*") (value="[^"]*")`).ReplaceAllString(plain, "$2\n$1"),
		"prefix":                      regexp.MustCompile(`<(/?)(\w)`).ReplaceAllString(plain, "<${1}ms:$2"),
		"comments":                    replace("<binary>", "<!-- <binary>AAAA</binary> --><binary>"),
		"wrong index":                 replace("<mzML>", "<indexedmzML><mzML>", "</mzML>", "</mzML><indexListOffset>7</indexListOffset></indexedmzML>"),
		"unknown terms":               replace("<binary>", cv("9999999")+`<userParam name="x"/><binary>`, "<scanList>", cv("9999998")+"<scanList>"),
		"minutes":                     replace(`"30"`, `"0.5"`, `"45"`, `"0.75"`, `"90"`, `"1.5"`, "UO:0000010", "UO:0000031"),
		"unit by name":                replace(`"30"`, `"30000"`, `"45"`, `"45000"`, `"90"`, `"90000"`, `unitAccession="UO:0000010"`, `unitName="millisecond"`),
		"polarity in the filter line": replace(cv("1000129"), `<cvParam accession="MS:1000512" value="FTMS - p ESI Full ms"/>`),
		"UV mixed in":                 replace("<spectrum ", light+"<spectrum "),
		"parameter groups": replace(cv("1000129"), `<referenceableParamGroupRef ref="n"/>`, cv("1000523")+cv("1000574"), `<referenceableParamGroupRef ref="z"/>`,
			"<run", `<referenceableParamGroup id="n">`+cv("1000129")+`</referenceableParamGroup><referenceableParamGroup id="z">`+
				cv("1000523")+cv("1000574")+"</referenceableParamGroup><run"),
		"integer, extra and swapped arrays": mzML(func(s scan) string {
			return array(cv("1001479")+cv("1000786"), []byte("text")) +
				array(cv("1000515")+cv("1000522"), numbers[int64](binary.LittleEndian, s.intensity)) +
				array(cv("1000514")+cv("1000521"), numbers[float32](binary.LittleEndian, s.mz))
		}),
		"unsorted m/z": mzML(func(s scan) string {
			if len(s.mz) > 0 {
				s.mz, s.intensity = append(s.mz[1:], s.mz[0]), append(s.intensity[1:], s.intensity[0])
			}
			return usualArrays(s)
		}),
		"single points flagged as profile": replace("<scanList>", cv("1000128")+"<scanList>"),
		"mzXML 3":                          mzXML(false, seconds),
		"mzXML 2, nested":                  mzXML(true, func(s float64) string { return fmt.Sprintf("P0DT0H%dM%d.0S", int(s)/60, int(s)%60) }),
		"mzData":                           mzData(),
		"netCDF":                           netCDF(1, false, 0),
		"netCDF gzipped":                   gzipped(netCDF(1, true, 0)),
		"netCDF 64-bit offset":             netCDF(2, true, 0),
		"netCDF 64-bit data":               netCDF(5, false, 0),
		"netCDF with stale counts":         netCDF(1, false, 2),
	}
}
