package parser_test

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/z120c/z120c/parser"
)

func named(t *testing.T, name string) parser.Encoding {
	t.Helper()
	e, err := parser.EncodingNamed(name)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func TestEncodingsThatNeedNoName(t *testing.T) {
	const text = "msc größe;\nendmsc;\n"
	for name, c := range map[string]struct {
		charset encoding.Encoding
		guessed bool
	}{
		"UTF-8":                {unicode.UTF8, false},
		"UTF-8 with a mark":    {unicode.UTF8BOM, false},
		"UTF-16LE with a mark": {unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), false},
		"UTF-16BE with a mark": {unicode.UTF16(unicode.BigEndian, unicode.UseBOM), false},
		"UTF-32LE with a mark": {utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), false},
		"UTF-32BE with a mark": {utf32.UTF32(utf32.BigEndian, utf32.UseBOM), false},
		"UTF-16LE":             {unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), true},
		"UTF-16BE":             {unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), true},
		"Windows-1252":         {charmap.Windows1252, true},
	} {
		t.Run(name, func(t *testing.T) {
			var unnamed parser.Encoding
			data, _ := c.charset.NewEncoder().Bytes([]byte(text))
			file, diagnostics := parser.Parse("m", data, parser.Options{})
			if file.Source.Text != text || len(diagnostics) > 0 {
				t.Errorf("Parse gives %q and %v", file.Source.Text, diagnostics)
			}
			streamed, err := io.ReadAll(unnamed.NewReader(iotest.OneByteReader(strings.NewReader(string(data)))))
			if strings.TrimPrefix(string(streamed), "\uFEFF") != text || err != nil {
				t.Errorf("NewReader gives %q and %v", streamed, err)
			}
			page, encode, exact := unnamed.Transcode(data)
			if strings.TrimPrefix(page, "\uFEFF") != text || string(encode(page)) != string(data) || !exact {
				t.Errorf("Transcode gives %q, and encodes it as %q", page, encode(page))
			}
			if guess := unnamed.Guess(data); (guess != nil) != c.guessed {
				t.Errorf("the guess is %v", guess)
			}
			if guess := named(t, "latin2").Guess(data); guess != nil {
				t.Errorf("with a name, the guess is %v", guess)
			}
		})
	}
}

func TestNamedEncodings(t *testing.T) {
	for _, c := range []struct{ encoding, bytes, want string }{
		{"windows-1252", "gr\xF6\xDFe", "größe"},
		{"latin2", "\xF8\xE1d", "řád"},
		{"koi8-r", "\xC4\xC1", "да"},
		{"sjis", "\x95\x5C", "表"},
		{"iso-2022-jp", "\x1b$BI=\x1b(B", "表"},
		{"latin2", "řád", "řád"}, // valid UTF-8 wins
	} {
		e := named(t, c.encoding)
		file, diagnostics := parser.ParseString("m", "msc "+c.bytes+"; endmsc;", parser.Options{Encoding: e})
		if len(diagnostics) > 0 || file.Charts[0].Name.Text != c.want {
			t.Errorf("%q as %s gives %q and %v", c.bytes, c.encoding, file.Source.Text, diagnostics)
		}
		if page, _, _ := e.Transcode([]byte(c.bytes)); page != c.want {
			t.Errorf("%q as %s is transcoded to %q", c.bytes, c.encoding, page)
		}
	}
	if _, err := parser.EncodingNamed("no such"); err == nil {
		t.Error("an unknown name is accepted")
	}
}

func TestAStreamSwitchesToItsNamedEncoding(t *testing.T) {
	got, err := io.ReadAll(named(t, "latin2").NewReader(strings.NewReader("ř \xF8")))
	if string(got) != "ř ř" || err != nil {
		t.Errorf("got %q and %v", got, err)
	}
}

func TestLineEndsAndEndMarks(t *testing.T) {
	for data, want := range map[string]string{
		"a\r\nb\rc\r\r\nd\r\r\r\n": "a\nb\nc\nd\n\n",
		"a \n\x1a":                 "a\n",
		"some text\x00\x00":        "some text\n",
		"a \n\n":                   "a \n\n",
		"\x1a":                     "\x1a",
	} {
		if file, _ := parser.ParseString("m", data, parser.Options{}); file.Source.Text != want {
			t.Errorf("%q becomes %q", data, file.Source.Text)
		}
	}
}

func TestWhatIsNotZ120IsNamed(t *testing.T) {
	dashes := strings.Repeat("-", 24)
	for data, want := range map[string]string{
		dashes + "SDT2\x00\x01": "Telelogic",
		"\xD0\xCF\x11\xE0\xA1":  "Visio",
		"PK\x03\x04":            "archive",
		"\x1f\x8b":              "archive",
		"%PDF":                  "PDF",
		"\x7fELF\x02\x01\x01\x00\x00\x00\x01\x02": "binary",
		"\xEF\xBB\xBFmsc \xFF; endmsc;":           "not valid UTF-8",
		"# a comment\n/* another */ msc { a; }":   "mscgen",
		"MSC{ a; }":                               "mscgen",
		"@startuml":                               "PlantUML",
		"' title\n@startuml":                      "PlantUML",
		"sequenceDiagram":                         "Mermaid",
		"<html>":                                  "XML",
		"SYSTEM s;":                               "SDL",

		// These only look like another language.
		dashes + ";":       "expected a statement",
		"@ other;":         "expected a statement",
		"<":                "expected a statement",
		"x { ;":            "expected a statement",
		"x # y\nstart;":    "expected a statement",
		"system: stop;":    "outside any chart",
		"system, b: stop;": "outside any chart",
	} {
		_, diagnostics := parser.ParseString("m", data, parser.Options{})
		if len(diagnostics) == 0 || !strings.Contains(diagnostics[0].Message, want) {
			t.Errorf("%q gives %v, want %s", data, diagnostics, want)
		}
	}
}

func TestAChartMayQuoteOtherLanguages(t *testing.T) {
	const chart = "msc SDT; text '\uFFFD\n@startuml'; endmsc;"
	for _, text := range []string{chart, "mscdocument d; " + chart} {
		if _, diagnostics := parser.ParseString("m", text, parser.Options{}); len(diagnostics) > 0 {
			t.Errorf("%q gives %v", text, diagnostics)
		}
	}
}

func TestStrayBytesInUTF8(t *testing.T) {
	const text = "msc m;\ntext 'größer é';\n/* \xA0\n\xA0 */ endmsc;"
	_, diagnostics := parser.ParseString("m", text, parser.Options{})
	if len(diagnostics) != 1 || !strings.Contains(diagnostics[0].Message, "a byte on line 3") {
		t.Errorf("a file gives %v", diagnostics)
	}
	page, encode, _ := parser.Encoding{}.Transcode([]byte(text))
	if page != text || string(encode(page)) != text {
		t.Errorf("a page becomes %q", page)
	}
}

func TestANamedEncodingIsUsedWithAWarningOnFlawedUTF8(t *testing.T) {
	options := parser.Options{Encoding: named(t, "windows-1252")}
	file, diagnostics := parser.ParseString("m", "msc êê\xE9; endmsc;", options)
	if file.Charts[0].Name.Text != "ÃªÃªé" || len(diagnostics) != 1 || diagnostics.HasErrors() {
		t.Errorf("got %q and %v", file.Source.Text, diagnostics)
	}
}

func TestHintNamesTheFlagOnlyIfTheEncodingWasGuessed(t *testing.T) {
	for _, c := range []struct {
		what, text, encoding string
		namesFlag            bool
	}{
		{"code page 866", "msc \xa4\xae\xac; endmsc;", "", true},
		{"GBK", "msc \xbf\xcd\xbb\xa7; endmsc;", "", true},
		{"an error elsewhere", "msc \xe9; instance a; acton 'x'; endinstance; endmsc;", "", false},
		{"UTF-8", "msc ¤; endmsc;", "", false},
		{"a named encoding", "msc \xa4; endmsc;", "latin1", false},
		{"a stray byte in named UTF-8", "msc Привет\xe9; endmsc;", "utf-8", false},
	} {
		var options parser.Options
		if c.encoding != "" {
			options.Encoding = named(t, c.encoding)
		}
		_, diagnostics := parser.Parse("m", []byte(c.text), options)
		if !diagnostics.HasErrors() || strings.Contains(diagnostics[0].Hint, "--encoding") != c.namesFlag {
			t.Errorf("%s gives %v", c.what, diagnostics)
		}
	}
}
