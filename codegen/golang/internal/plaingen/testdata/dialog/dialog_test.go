// These tests are copied into a package with the code of dialog.mpr.
package protocols

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"
)

var epoch = time.Unix(0, 0)

// A server gets all its methods from the base type.
type server struct{ UasBase }

type impatientServer struct{ UasBase }

func (impatientServer) DurationOfLinger() time.Duration { return time.Second }

var (
	cancelled = []Message{InviteMessage{}, CancelMessage{}, AckMessage{}}
	hungUp    = []Message{InviteMessage{}, PickupMessage{}, AckMessage{}, ByeMessage{}}
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// play returns a machine after some messages, and the names of what it has sent.
func play(t *testing.T, h UasHandler, messages []Message) (m *UasMachine, sent []string) {
	m = NewUasMachine(h, func(_ context.Context, _ string, message Message) error {
		sent = append(sent, message.MessageName())
		return nil
	})
	check(t, m.Start(t.Context(), epoch))
	for _, message := range messages {
		if message == (PickupMessage{}) {
			check(t, m.Input(t.Context(), epoch, message))
		} else {
			check(t, m.Receive(t.Context(), epoch, UacInstance, message))
		}
	}
	return m, sent
}

func TestEachStartHasItsDuration(t *testing.T) {
	for _, test := range []struct {
		handler  UasHandler
		messages []Message
		want     time.Duration
	}{
		{server{}, cancelled, 5 * time.Second},
		{server{}, hungUp, 32 * time.Second},
		{impatientServer{}, cancelled, time.Second},
		{impatientServer{}, hungUp, time.Second},
	} {
		m, _ := play(t, test.handler, test.messages)
		if deadline, ok := m.Deadline(); !ok || deadline.Sub(epoch) != test.want {
			t.Errorf("%T after %d messages lingers until %v", test.handler, len(test.messages), deadline)
		}
		check(t, m.Advance(t.Context(), epoch.Add(test.want)))
		if !m.Done() {
			t.Error("it is still in", m.State())
		}
	}
}

func TestBaseSendsMessagesWithoutFields(t *testing.T) {
	if _, sent := play(t, server{}, hungUp); !slices.Equal(sent, []string{"ringing", "ok", "byeOk"}) {
		t.Error(sent)
	}
}

func TestBaseHasNoChannels(t *testing.T) {
	if _, err := (server{}).AwaitPickupFromEnv(t.Context()); !errors.Is(err, errors.ErrUnsupported) {
		t.Error(err)
	}
}
