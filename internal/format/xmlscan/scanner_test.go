package xmlscan

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"pgregory.net/rapid"
)

// events lists a document's tags, each with its attribute v and its leading text.
func events(doc string) (list []string, err error) {
	s := New(iotest.HalfReader(strings.NewReader(doc)))
	s.buf = make([]byte, 32) // so that every construct meets the buffer's end
	for {
		kind, err := s.Next()
		if errors.Is(err, io.EOF) {
			return list, s.Finish()
		}
		if err != nil {
			return list, err
		}
		if kind == End {
			list = append(list, "/"+string(s.Name()))
			continue
		}
		event := fmt.Sprintf("%s %q ", s.Name(), s.Attr("v"))
		if err := s.Text(func(b []byte) error { event += string(b); return nil }); err != nil {
			return list, err
		}
		list = append(list, event)
	}
}

func standardEvents(t *rapid.T, doc string) (list []string) {
	leading := false
	for d := xml.NewDecoder(strings.NewReader(doc)); ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return list
		}
		if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			value := ""
			if i := slices.IndexFunc(token.Attr, func(a xml.Attr) bool { return a.Name.Local == "v" }); i >= 0 {
				value = strings.TrimSpace(token.Attr[i].Value)
			}
			list, leading = append(list, fmt.Sprintf("%s %q ", token.Name.Local, value)), true
		case xml.EndElement:
			list, leading = append(list, "/"+token.Name.Local), false
		case xml.CharData:
			if leading {
				list[len(list)-1] += string(token)
			}
		}
	}
}

func element(t *rapid.T, depth int) string {
	pick := func(options ...string) string { return rapid.SampledFrom(options).Draw(t, "") }
	name := pick("a", "spectrum", "ms:binary", "x-1.y")
	tag := "<" + name + pick("", ` v="1"`, "\n\tw2='>' v = 'a\"b'", ` v="&lt;&#65;&#x42;&amp;" x:y=""`, ` vv="/>" v=" é "`) + pick("", " ")
	if depth == 0 || rapid.Bool().Draw(t, "empty") {
		return tag + "/>"
	}
	tag += ">"
	for range rapid.IntRange(0, 5).Draw(t, "parts") {
		tag += pick("", "QUJD\n", strings.Repeat("text ", 20), "<!-- <a> 'it -->", "<![CDATA[<a>]]]>", "<?pi > ?>", element(t, depth-1))
	}
	return tag + "</" + name + pick("", " \n") + ">"
}

func TestAgreesWithEncodingXML(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		doc := rapid.SampledFrom([]string{"", `<?xml version="1.0"?>`, `<!DOCTYPE a [<!ENTITY e "x>y"> <!-- c -->]>`}).Draw(t, "prolog") + element(t, 3)
		got, err := events(doc)
		if want := standardEvents(t, doc); err != nil || !slices.Equal(got, want) {
			t.Fatalf("%s\ngot %q, %v\nwant %q", doc, got, err, want)
		}
		cut := rapid.IntRange(0, len(doc)-1).Draw(t, "cut")
		if _, err := events(doc[:cut]); !errors.Is(err, ErrCutOff) {
			t.Fatalf("%q gave %v", doc[:cut], err)
		}
	})
}

func TestBrokenXML(t *testing.T) {
	for doc, want := range map[string]string{
		"<a><b></a>":                 `"a" is closed while "b" is open`,
		"</a>":                       "never opened",
		"<a v=1></a>":                "not in quotes",
		"<a v></a>":                  "has no value",
		"<a/><a/>":                   "second document",
		strings.Repeat("<a>", 10000): "nest more than",
		"<a><!--" + strings.Repeat("x", maxMarkup+1): "does not end",
	} {
		if _, err := events(doc); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q gave %v, want %q", doc, err, want)
		}
	}
}

func TestEntitiesAreNeverExpanded(t *testing.T) {
	got, err := events(`<!DOCTYPE a [<!ENTITY secret SYSTEM "file:///secret">]><a v="&secret;">&secret;</a>`)
	if err != nil || got[0] != `a "&secret;" &secret;` {
		t.Errorf("got %q, %v", got, err)
	}
}

func FuzzScanner(f *testing.F) {
	f.Add(`<?xml?><!DOCTYPE a [<!ENTITY e "x">]><a v='1' b:c="&amp;">t<!--c--><![CDATA[x]]><b/></a>`)
	f.Fuzz(func(t *testing.T, doc string) {
		list, err := events(doc)
		ends := len(slices.DeleteFunc(slices.Clone(list), func(e string) bool { return strings.Contains(e, " ") }))
		if err == nil && 2*ends != len(list) {
			t.Errorf("accepted tags that do not pair up: %q", list)
		}
	})
}
