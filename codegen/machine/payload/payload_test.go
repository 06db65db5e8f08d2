package payload_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/big"
	"strings"
	"testing"
	"time"

	"github.com/z120c/z120c/codegen/machine/payload"
)

type order struct {
	Sum   int
	Note  string `json:"note,omitempty"`
	When  time.Time
	Large *big.Int
	Items map[string][]any
	cache int `json:"-"`
}

func TestWhatJSONKeepsIsCarried(t *testing.T) {
	sent := order{
		When:  time.Unix(5, 0).UTC(),
		Large: big.NewInt(1 << 60),
		Items: map[string][]any{"a": {1.5, "é", nil}},
		cache: 1,
	}
	data, err := payload.Marshal(sent)
	var got order
	if err == nil {
		err = payload.Unmarshal(data, &got)
	}
	sent.cache = 0
	if err != nil || fmt.Sprint(got) != fmt.Sprint(sent) {
		t.Error(got, err)
	}
}

func TestChangedFieldsAreNamed(t *testing.T) {
	for data, want := range map[string]string{
		`{"Amount":"5"}`: `unknown field "Amount"`,
		`{}`:             `"Sum" is missing`,
		`null`:           `"Sum" is missing`,
		`{"Sum":5}`:      "Sum",
	} {
		err := payload.Unmarshal([]byte(data), new(struct{ Sum string }))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", data, err)
		}
	}
}

func Example() {
	_, err := payload.Marshal(order{Items: map[string][]any{"a": {1}}})
	fmt.Println(err)
	// Output: payload_test.order.Items["a"][0] holds a int in an interface, and would arrive as another type; give the field that type
}

type link struct {
	Text string
	Next *link
}

func TestALossDeepInsideIsRefused(t *testing.T) {
	list := &link{Text: "\xff"}
	for range 2000 {
		list = &link{Next: list}
	}
	if _, err := payload.Marshal(list); err == nil || !strings.Contains(err.Error(), "not UTF-8") {
		t.Errorf("got %.100v", err)
	}
}

func TestACycleIsRefused(t *testing.T) {
	ring := &link{}
	ring.Next = ring
	if _, err := payload.Marshal(ring); err == nil || !strings.Contains(err.Error(), "refers to itself") {
		t.Errorf("got %.100v", err)
	}
}

type inner struct{ Text string }

// A stamp encodes itself only through a pointer.
type stamp struct{ n int }

func (s *stamp) MarshalText() ([]byte, error) { return fmt.Append(nil, s.n), nil }

func TestFaultsAreNamedByTheirPath(t *testing.T) {
	tests := []struct {
		value any
		want  string // empty if the value is carried
	}{
		{nil, ""},
		{[]byte{0xff}, ""},
		{[]float32{1, float32(math.Inf(-1))}, "[1] is infinite"},
		{[1]float64{math.NaN()}, "[0] is infinite or not a number"},
		{map[string]int{"\xff": 1}, `["\xff"] is not UTF-8`},
		{struct{ hidden int }{0}, ""},
		{struct{ hidden int }{1}, ".hidden is not exported"},
		{struct{ hidden inner }{inner{"a"}}, ".hidden is not exported"},
		{struct{ inner }{inner{"a"}}, ""},
		{struct{ *inner }{&inner{"\xff"}}, ".inner.Text is not UTF-8"},
		{struct{ int }{1}, ".int is not exported"},
		{[]stamp{{1}}, ""},
		{stamp{1}, ".n is not exported"},
		{[]json.Marshaler{time.Time{}}, "[0] holds a time.Time in an interface"},
	}
	for _, test := range tests {
		_, err := payload.Marshal(test.value)
		if (err == nil) != (test.want == "") || !strings.Contains(fmt.Sprint(err), test.want) {
			t.Errorf("%#v: %v", test.value, err)
		}
	}
}

func TestOnlyRequiredFieldsAreMissed(t *testing.T) {
	type fields struct {
		inner
		Plain    int
		Renamed  int `json:"other"`
		Optional int `json:",omitempty"`
		Skipped  int `json:"-"`
		_        int
	}
	tests := []struct {
		data string
		into any
		want string
	}{
		{`{"plain":0,"other":0}`, new(fields), "<nil>"},
		{`{"other":0}`, new(fields), `the field "Plain" is missing`},
		{`{"Plain":1}`, new(*fields), `the field "other" is missing`},
		{`{"Text":""}`, new(struct{}), `json: unknown field "Text"`},
		{`{}`, new(struct{}), "<nil>"},
		{`0`, new(int), "<nil>"},
	}
	for _, test := range tests {
		if err := payload.Unmarshal([]byte(test.data), test.into); fmt.Sprint(err) != test.want {
			t.Errorf("%s into %T: %v", test.data, test.into, err)
		}
	}
}
