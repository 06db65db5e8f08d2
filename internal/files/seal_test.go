package files

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"image"
	"image/png"
	"testing"
)

func TestSealsShowEveryEdit(t *testing.T) {
	for _, path := range []string{"a.svg", "a.dot", "a.mmd", "a.md", "a.png", "a.pdf"} {
		for i := range 200 { // digests differ in length
			plain := fmt.Appendf(nil, "picture %d\nstartxref\n9\n%%%%EOF\n", i)
			sealed := Seal(path, plain)
			if BySeal(path, sealed) != Proven || BySeal(path, plain) != Foreign {
				t.Fatalf("%s: %q is not told from %q", path, sealed, plain)
			}
			for _, edited := range [][]byte{append([]byte("x"), sealed...), append(bytes.Clone(sealed), 'x')} {
				if BySeal(path, edited) != Edited {
					t.Fatalf("%s: %q passes", path, edited)
				}
			}
		}
	}
}

func TestASealOutlastsOtherLineEnds(t *testing.T) {
	sealed := Seal("a.dot", []byte("digraph {\n}\n"))
	if BySeal("a.dot", bytes.ReplaceAll(sealed, []byte("\n"), []byte("\r\n"))) != Proven {
		t.Error("it counts as edited")
	}
}

func TestSealedPicturesAreValid(t *testing.T) {
	var encoded bytes.Buffer
	must(t, png.Encode(&encoded, image.NewGray(image.Rect(0, 0, 3, 3))))
	_, err := png.Decode(bytes.NewReader(Seal("a.png", encoded.Bytes())))
	must(t, err)
	must(t, xml.Unmarshal(Seal("a.svg", []byte("<svg/>\n")), new(struct{})))
}
