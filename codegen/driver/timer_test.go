package driver

import (
	"testing"
	"time"
)

func wantDeadline(t *testing.T, s *stepper, wanted string) {
	t.Helper()
	got := "none"
	if deadline, ok := s.Deadline(); ok {
		got = deadline.Sub(epoch).String()
	}
	want(t, got, wanted)
}

const patient = "Start +t Wait, Wait *t End., Wait a?x Got, Got -t Later, Later a?x Last, Last *t End."

func TestTimerFiresAtItsDeadline(t *testing.T) {
	s := newMachine(patient).start(t)
	wantDeadline(t, s, "1s")
	must(t, s.Advance(background, epoch.Add(time.Second-1)))
	want(t, s.Done(), "false")
	must(t, s.Advance(background, epoch.Add(time.Second)))
	want(t, s.Done(), "true")
	wantDeadline(t, s, "none")
}

func TestStoppedTimerNeverGivesItsOldTimeout(t *testing.T) {
	s := newMachine(patient).start(t)
	s.give("a?x")
	must(t, s.Receive(background, epoch.Add(time.Minute), "a", say("x")))
	wantDeadline(t, s, "1m1s")
}

func TestAdvanceFiresEarliestFirst(t *testing.T) {
	m := newMachine("S +4s A, A +1s B, B +2s W, W *4s End., W *1s X, W *2s End., X *4s End., X *2s Y, Y *4s End.")
	must(t, m.start(t).Advance(background, epoch.Add(time.Hour)))
	want(t, m.log(), "+4s +1s +2s *1s *2s *4s")
}

func TestTimeoutWaitsForAStateThatHasIt(t *testing.T) {
	s := newMachine("Start +t Deaf, Deaf a?x Wait, Wait *t End.").start(t)
	wantDeadline(t, s, "none")
	must(t, s.Receive(background, epoch.Add(time.Minute), "a", say("x")))
	wantDeadline(t, s, "1s")
}

func TestFailedMachineHasNoDeadline(t *testing.T) {
	s := newMachine(patient).start(t)
	wantIs(t, s.try("a?what"), ErrProtocol)
	wantDeadline(t, s, "none")
}

func TestErrorOfATimeoutEndsAdvance(t *testing.T) {
	m := newMachine(patient)
	m.on["*t"] = fails
	wantIs(t, m.start(t).Advance(background, epoch.Add(time.Hour)), errTest)
}

func TestTimerNeedsADuration(t *testing.T) {
	s := newMachine("Start +0s End.").unstarted(t)
	wantText(t, s.Start(background, epoch, 0), "timer 0s has no duration")
}

func TestEachStartHasItsOwnDuration(t *testing.T) {
	m := newMachine("Start a?x Ready, Start a?y Ready, Ready +t Wait, Wait *t Start")
	m.table.Variants = map[Step]int{{Event: m.table.event("a?y")}: 1}
	m.table.Durations = map[Step]time.Duration{{State: 1, Variant: 1, Event: m.table.event("+t")}: time.Minute}
	m.table.Timers[0].HasSeveral = true
	for message, wanted := range map[string]string{"a?x": "1s", "a?y": "1m0s"} {
		s := machineOf(m.table).start(t)
		s.give(message)
		wantDeadline(t, s, wanted)
	}
}

func TestHandlersDurationOverridesAStartsOwn(t *testing.T) {
	m := newMachine("Wait *t End.")
	s := m.start(t)
	m.table.Durations = map[Step]time.Duration{{Event: 1}: time.Minute}
	m.table.Timers[0].HasSeveral = true
	for _, given := range []time.Duration{time.Hour, m.table.Timers[0].Usual} {
		must(t, s.StartTimer(0, 1, given))
		wantDeadline(t, s, given.String())
	}
}

func TestRestartTimerRestartsOnlyItsOwnTimer(t *testing.T) {
	m := newMachine("Wait *1s End., Wait *5s End.")
	s := m.start(t)
	s.RestartTimer(epoch.Add(time.Minute), m.table.event("*1s"))
	wantDeadline(t, s, "5s")
	s.RestartTimer(epoch.Add(time.Minute), m.table.event("*5s"))
	wantDeadline(t, s, "1m1s")
}

func TestRestartTimerStartsNone(t *testing.T) {
	m := newMachine(patient)
	s := m.start(t)
	s.give("a?x")
	s.RestartTimer(epoch, m.table.event("*t"))
	RestartTimer(background, m.table.event("*t"))
	want(t, s.Runs(0), "false")
}

func TestAnyEventOfATimerNamesItForARestart(t *testing.T) {
	m := newMachine("Start +t Wait, Wait *t End., Wait a?t End.")
	s := m.start(t)
	for _, event := range []int{m.table.event("a?t"), -1, len(m.table.Letters)} {
		s.RestartTimer(epoch.Add(time.Minute), event)
		wantDeadline(t, s, "1s")
	}
	s.RestartTimer(epoch.Add(time.Minute), m.table.event("+t"))
	wantDeadline(t, s, "1m1s")
}
