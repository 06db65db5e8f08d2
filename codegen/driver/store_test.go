package driver

import (
	"testing"
	"time"
)

const stores = "Start +2s Wait, Wait *2s Late, Wait a?x Late, Late b?y Last, Last ?go End., Wait c?x End."

// Later releases must read this text as it stands.
const storedText = `{"format":1,"state":"Wait@1","variant":3,` +
	`"timers":[{"name":"2s","left":1500000000,"duration":2000000000}],` +
	`"queued":[{"from":"c","closed":true},{"from":"b","item":{"message":"y","payload":{"Name":"y","N":7}}},` +
	`{"from":"b","closed":true},{"from":"","item":{"message":"go","payload":{"Name":"go"}}}]}`

func wantStored(t *testing.T, s *stepper, now time.Time, wanted string) {
	t.Helper()
	stored, err := s.Store(now)
	must(t, err)
	want(t, string(stored), wanted)
}

func TestStoredFormat(t *testing.T) {
	m := newMachine(stores)
	m.table.Variants = map[Step]int{{Event: 1}: 3}
	s := m.start(t)
	must(t, s.Receive(background, epoch, "b", note{Name: "y", N: 7}))
	s.give("b. c. ?go")
	wantStored(t, s, epoch.Add(time.Second/2), storedText)
}

func TestRestoredMachineGoesOn(t *testing.T) {
	m := newMachine(stores)
	s := m.unstarted(t)
	must(t, s.Restore(background, epoch, []byte(storedText)))
	wantDeadline(t, s, "1.5s")
	wantStored(t, s, epoch, storedText)
	must(t, s.Advance(background, epoch.Add(time.Hour)))
	want(t, m.log(), "*2s b?y ?go")
}

func TestRestoreTakesTheTextOfAState(t *testing.T) {
	s := newMachine(stores).unstarted(t)
	must(t, s.Restore(background, epoch, []byte("Wait@1")))
	wantDeadline(t, s, "2s")
}

func TestRestoreMakesTheMovesOfAnObligedState(t *testing.T) {
	s := newMachine(echo).unstarted(t)
	must(t, s.Restore(background, epoch, []byte(` {"format": 1, "state": "Busy@1"}`)))
	want(t, s.sent, "[a!tell]")
}

func TestMachineThatIsDoneStaysSo(t *testing.T) {
	const text = `{"format":1,"state":"Idle.@1","done":true}`
	s := newMachine(echo).unstarted(t)
	must(t, s.Restore(background, epoch, []byte(text)))
	want(t, s.Done(), "true")
	wantStored(t, s, epoch, text)
}

func TestRestoreRefusesAndLeavesTheMachineNew(t *testing.T) {
	const waiting = `{"format":1,"state":"Wait@1",`
	for text, wanted := range map[string]string{
		"":             "no state",
		"Wait":         "no state",
		"Wait@2":       "whose version is @1",
		"Gone@1":       "no state",
		`{"format":1`:  "damaged",
		`{"format":2}`: "has format 2",
		waiting + `"timers":[{"name":"u","duration":1}]}`:                       `a timer "u"`,
		waiting + `"timers":[{"name":"2s"}]}`:                                   "of 0s",
		waiting + `"queued":[{"from":"a"}]}`:                                    "empty item",
		waiting + `"queued":[{"from":"z","closed":true}]}`:                      "damaged",
		waiting + `"queued":[{"from":"a","item":{"message":"w"}}]}`:             `a message "w"`,
		waiting + `"queued":[{"from":"b","item":{"message":"y","payload":1}}]}`: "message y",
	} {
		s := newMachine(stores).unstarted(t)
		wantText(t, s.Restore(background, epoch, []byte(text)), "it in Start", wanted)
		must(t, s.Start(background, epoch, 0))
	}
}

func TestRestoreRefusesAMachineThatRuns(t *testing.T) {
	wantText(t, newMachine(stores).start(t).Restore(background, epoch, []byte("Wait@1")), "started before")
}

func TestStoreRefusesAFailedMachine(t *testing.T) {
	s := newMachine(echo).start(t)
	failure := s.try("a?what")
	_, err := s.Store(epoch)
	wantIs(t, err, failure)
}

func TestStoreRefusesAForeignMessage(t *testing.T) {
	s := newMachine(stores).start(t)
	s.give("b?y b?what")
	_, err := s.Store(epoch)
	wantText(t, err, "cannot be stored")
}
