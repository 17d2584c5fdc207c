package table

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"

	"github.com/elute-ms/elute/internal/whole"
)

// maxBytes bounds a file that a person made, and an xlsx file once unzipped.
const maxBytes = 64 << 20

// ReadText reads a text file in whatever encoding an editor gave it.
func ReadText(path string) (string, error) {
	data, err := readFile(path)
	if err != nil {
		return "", err
	}
	text, _ := decode(data, nil)
	return text, nil
}

func readFile(path string) (data []byte, err error) {
	file, err := os.Open(path)
	if err == nil {
		defer file.Close()
		data, err = io.ReadAll(io.LimitReader(file, maxBytes+1))
	}
	switch {
	case err != nil:
		return nil, whole.ReadError(path, err)
	case len(data) > maxBytes:
		return nil, fmt.Errorf("%s: it is larger than the limit of %d MiB; is it the right file?", path, maxBytes>>20)
	}
	return data, nil
}

// decode returns a file's text. Nothing marks an old code page, so it takes the
// one in which most of the known names appear. guessed reports that nothing
// spoke for any, so that some letters may be wrong.
func decode(data []byte, known []string) (text string, guessed bool) {
	data = bytes.TrimRight(data, "\x1a") // the end-of-file mark of DOS
	if wide := wideEncoding(data); wide != nil {
		data, _ = wide.NewDecoder().Bytes(data)
	}
	if data = bytes.TrimPrefix(data, []byte("\ufeff")); utf8.Valid(data) {
		return string(data), false
	}
	// A stray byte must not turn all the sound UTF-8 around it into nonsense.
	if kept := bytes.ToValidUTF8(data, nil); len(kept)-utf8.RuneCount(kept) > len(data)-len(kept) && len(data)-len(kept) <= 2 {
		return string(bytes.ToValidUTF8(data, []byte("\uFFFD"))), true
	}
	most := -1
	for _, page := range []encoding.Encoding{
		charmap.Windows1252, charmap.Windows1250, charmap.Windows1251, charmap.Windows1253, charmap.Windows1254,
		charmap.Windows1255, charmap.Windows1256, charmap.Windows1257, charmap.Windows1258, charmap.Windows874,
		japanese.ShiftJIS, simplifiedchinese.GBK, korean.EUCKR, traditionalchinese.Big5,
		charmap.Macintosh, charmap.CodePage850, charmap.CodePage866,
	} {
		decoded, _ := page.NewDecoder().Bytes(data)
		found := 0
		for _, name := range known {
			if !isASCII(name) && bytes.Contains(decoded, norm.NFC.Bytes([]byte(name))) {
				found++
			}
		}
		if found > most {
			text, most = string(decoded), found
		}
	}
	return text, most == 0
}

// wideEncoding recognises UTF-16 and UTF-32 by their mark, or by the zeros in plain letters.
func wideEncoding(data []byte) encoding.Encoding {
	has := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	var zeros [2]int
	head := data[:min(len(data), 200)]
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case has("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case has("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case has("\xff\xfe") || 5*zeros[1] > len(head) && zeros[1] > 4*zeros[0]:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case has("\xfe\xff") || 5*zeros[0] > len(head) && zeros[0] > 4*zeros[1]:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

func isASCII(s string) bool {
	return !strings.ContainsFunc(s, func(c rune) bool { return c >= utf8.RuneSelf })
}

// tidy removes what cannot be seen in a cell: spaces at its ends, marks of no
// width, and the difference between composed and decomposed accents.
func tidy(cell string) string {
	if !isASCII(cell) {
		cell = norm.NFC.String(strings.Map(func(c rune) rune {
			switch c {
			case '\ufeff', '\u200b', '\u200e', '\u200f', '\u00ad':
				return -1
			case '\u00a0', '\u202f', '\u2009':
				return ' '
			}
			return c
		}, cell))
	}
	return strings.TrimSpace(cell)
}
