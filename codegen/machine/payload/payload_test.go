package payload_test

import (
	"fmt"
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
	sent := order{When: time.Unix(5, 0).UTC(), Large: big.NewInt(1 << 60), Items: map[string][]any{"a": {1.5, "é", nil}}, cache: 1}
	data, err := payload.Marshal(sent)
	var got order
	if err == nil {
		err = payload.Unmarshal(data, &got)
	}
	if sent.cache = 0; err != nil || fmt.Sprint(got) != fmt.Sprint(sent) {
		t.Error(got, err)
	}
}

func TestChangedFieldsAreNamed(t *testing.T) {
	for data, want := range map[string]string{`{"Amount":"5"}`: `unknown field "Amount"`, `{}`: `"Sum" is missing`, `null`: `"Sum" is missing`, `{"Sum":5}`: "Sum"} {
		if err := payload.Unmarshal([]byte(data), new(struct{ Sum string })); err == nil || !strings.Contains(err.Error(), want) {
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
