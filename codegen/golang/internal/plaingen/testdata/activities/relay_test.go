package protocols

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"
)

// A sender takes its decisions from inboxes.
type sender struct {
	PBase
	nudges Inbox[PNudgeStartChoice]
	leaves Inbox[PLeaveActiveChoice]
}

func (*sender) AwaitWriteFromEnv(context.Context) (<-chan WriteMessage, error) { return nil, nil }

func (s *sender) DecideNudgeStart(ctx context.Context) (<-chan PNudgeStartChoice, error) {
	return s.nudges.Await(ctx)
}

func (s *sender) DecideLeaveActive(ctx context.Context) (<-chan PLeaveActiveChoice, error) {
	return s.leaves.Await(ctx)
}

type receiver struct {
	QBase
	nudges int
}

func (r *receiver) ReceiveNudgeFromP(context.Context, NudgeMessage) error {
	r.nudges++
	return nil
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestDriverTakesTheDecisionsOfAnActivityAndOfTheWayOut(t *testing.T) {
	p := new(sender)
	q := new(receiver)
	p.nudges.Put(PNudgeStartSendNudge)
	p.nudges.Put(PNudgeStartSendNudge)
	p.leaves.Put(PLeaveActiveSendBye)
	must(t, Run(t.Context(), Handlers{P: p, Q: q}))
	if q.nudges != 2 {
		t.Error(q.nudges)
	}
}

func TestEachStartHasItsDuration(t *testing.T) {
	var now time.Time
	m := NewPMachine(new(sender), nil)
	must(t, m.Start(t.Context(), now))
	must(t, m.Input(t.Context(), now, WriteMessage{}))
	stored, err := m.Store(now)
	must(t, err)
	if !strings.Contains(string(stored), `"duration":5000000000`) {
		t.Error(string(stored))
	}
	must(t, m.Receive(t.Context(), now, QInstance, AckMessage{}))
	if deadline, _ := m.Deadline(); deadline.Sub(now) != 32*time.Second {
		t.Error(deadline)
	}
}

// Users keep this text, so the version in it must stay as long as the chart does.
func TestStoredMachineOpens(t *testing.T) {
	const stored = `{"format":1,"state":"Active@fa682ef3","activities":["WriteAfterTextGuard","NudgeStart"]}`
	m := NewPMachine(new(sender), nil)
	must(t, m.Restore(t.Context(), time.Time{}, []byte(stored)))
	state, isActive := m.WriteState()
	if next, _ := state.Next(ReceiveAckFromQ); !isActive || next != PWriteAfterAck {
		t.Error(state, isActive)
	}
	if err := m.Choose(t.Context(), time.Time{}, PLeaveActiveSendBye); !errors.Is(err, ErrProtocol) {
		t.Error(err)
	}
}

func TestResumeRefusesAParAndTakesWhatFollowsIt(t *testing.T) {
	resume := func(state PState) error {
		port, _ := Pipe(1)
		return ResumeP(t.Context(), state, PPorts{Q: port}, new(sender))
	}
	if err := resume(PActive); err == nil || !strings.Contains(err.Error(), "where its activities are") {
		t.Error(err)
	}
	if err := resume(PDone + 1); !errors.Is(err, ErrProtocol) {
		t.Error(err)
	}
	must(t, resume(PAfterActive))
}
