package protocols

import (
	"testing"
	"time"
)

// releasedRing is what MarshalText gave in the first release with plain machines.
const releasedRing = "Ring@224bb0b4"

func TestReleasedStateIsRestored(t *testing.T) {
	m := CancelNewCalleeMachine(callee{}, nil)
	if err := m.Restore(t.Context(), time.Time{}, []byte(releasedRing)); err != nil || m.State() != CancelCalleeRing {
		t.Fatal(m.State(), err)
	}
	stored, err := m.Store(time.Time{})
	if want := `{"format":1,"state":"` + releasedRing + `"}`; err != nil || string(stored) != want {
		t.Errorf("got %s and %v, want %s", stored, err, want)
	}
}
