package driver

import (
	"context"
	"io"
	"strings"
	"testing"
	"time"
)

// These are parts of the machines in the tests of activities.
const (
	opening = "Start a?open Par"
	closing = "Par ?shut Shut, Shut a!close Closing, Closing a?closed End."
	writing = "Ready. ?write Writing, Writing a!text Unacked, Unacked a?ack Ready."
	reading = "Reading. a?text Reading."
	pinging = "Idle +t Armed, Armed *t Due, Due a!ping Idle"
)

func TestObligedActivitiesMoveInWrittenOrder(t *testing.T) {
	a := newActor(opening, "", "A0 #a1 A1, A1 #a2 A2, A2 a?x A0", reading, "B0 #b1 B1, B1 a?y B0")
	s := a.start(t)
	s.give("a?open a?y a?x")
	want(t, a.log(), "a?open #a1 #a2 #b1 a?y #b1 a?x #a1 #a2")
	want(t, a.states, "[Par A0 Reading. B0 A1 A2 B1 B0 B1 A0 A1 A2]")
}

func TestObligedActivityKeepsAMoveThatAnEarlierOneHasToo(t *testing.T) {
	a := newActor(opening, "", "A0. #x A1.", "B0 #x B1, B1 a?y B0")
	a.start(t).give("a?open")
	a.wantAt(t, "Par (A0., B1)")
}

func TestLetterGoesToActivitiesThenInterruptThenSequel(t *testing.T) {
	const own = "Par a?x Interrupted., Par a?y Interrupted., Then a?y Left., Then a?z Left."
	a := newActor(own, "Then", "A0. a?x A1.", "B0. a?x B1.")
	s := a.start(t)
	s.give("a?x")
	a.wantAt(t, "Par (A1., B0.)")
	s.give("a?x")
	a.wantAt(t, "Par (A1., B1.)")
	for message, end := range map[string]string{"a?y": "Interrupted.", "a?z": "Left."} {
		a = actorOf(a.table)
		a.start(t).give(message)
		a.wantAt(t, end)
	}
}

func TestChosenMoveIsMadeByTheFirstActivityThatHasIt(t *testing.T) {
	a := newActor(closing, "", "A0. a!x A1.", "B0. a!x B1.")
	s := a.start(t)
	must(t, s.Choose(background, epoch, a.pick("B0.", 1)))
	a.wantAt(t, "Par (A1., B0.)")
	wantIs(t, s.Choose(background, epoch, a.pick("A0.", 1)), ErrProtocol)
	must(t, s.Choose(background, epoch, a.pick("B0.", 1)))
	a.wantAt(t, "Par (A1., B1.)")
}

func TestActivityCannotChooseToEndTheRun(t *testing.T) {
	a := newActor(closing, "", "A0. a!x A0.")
	wantIs(t, a.start(t).Choose(background, epoch, a.pick("A0.", 2)), ErrUndecided)
}

func TestSequelIsOfferedOnlyWhileAllActivitiesAreFinal(t *testing.T) {
	for number, sent := range map[int]string{1: "[a!text a!bye]", 2: "[a!text]"} {
		a := newActor(opening+", Then. a!bye End.", "Then.", reading, writing)
		s := a.start(t)
		s.give("a?open ?write")
		wantIs(t, s.Choose(background, epoch, a.pick("Then.", number)), ErrProtocol)
		s.give("a?ack")
		want(t, s.Done(), "false")
		must(t, s.Choose(background, epoch, a.pick("Then.", number)))
		want(t, s.sent, sent)
		want(t, s.Done(), "true")
	}
}

func TestParInWhichNothingMoreCanHappenIsLeftAtOnce(t *testing.T) {
	a := newActor(opening+", Then a!again Par", "Then", "A0 a?x A1.", "B0 a?y B1.")
	a.start(t).give("a?open a?y a?x")
	want(t, a.states, "[Par A0 B0 B1. A1. Then Par A0 B0]")
}

func TestInterruptStopsTimersBeforeItsFirstEvent(t *testing.T) {
	a := newActor("Par a?stop Stopped, Par +t Restarted, Stopped a?x End., Restarted a?x End.", "", pinging)
	a.start(t).give("a?stop")
	want(t, a.core.Runs(0), "false")

	a = actorOf(a.table)
	must(t, a.start(t).Choose(background, epoch, a.pick("Par", 1)))
	want(t, a.core.Runs(0), "true")

	a = actorOf(a.table)
	a.on["a?stop"] = ignores
	a.start(t).give("a?stop")
	want(t, a.core.Runs(0), "true")
}

func TestTimersOfInterruptAndSequelRunWhileTheyAreAwaited(t *testing.T) {
	a := newActor("Par *5s Late., Then *2s End.", "Then", "A0 a?x A1., A1. a?x A1.")
	s := a.start(t)
	deadline, _ := s.Deadline()
	want(t, deadline.Sub(epoch), "5s")
	s.give("a?x")
	must(t, s.Advance(background, epoch.Add(2*time.Second)))
	a.wantAt(t, "End.")
}

func TestTimerThatAnotherActivityStartsDoesNotStartByItself(t *testing.T) {
	const arming = "Calm. ?arm Arming, Arming +t Calm."
	for name, a := range map[string]*actor{
		"activity":  newActor(closing, "", arming, "Watch. *t Watch."),
		"interrupt": newActor("Par *t Late.", "", arming),
		"sequel":    newActor("Par a?x End., Then *t End.", "Then", arming),
	} {
		t.Run(name, func(t *testing.T) {
			s := a.start(t)
			want(t, a.core.Runs(0), "false")
			s.give("?arm")
			must(t, s.Advance(background, epoch.Add(time.Hour)))
			want(t, a.log(), "?arm +t *t")
			want(t, a.core.Runs(0), "false")
		})
	}
}

func TestBareStateStartsTheTimerThatItWaitsFor(t *testing.T) {
	a := newActor("Par a?stop Stopped, Stopped *t End.", "", pinging)
	must(t, a.unstarted(t).Restore(background, epoch, []byte("Stopped@1")))
	want(t, a.core.Runs(0), "true")
}

func TestMessageDoesNotWaitBehindAShadowedTransition(t *testing.T) {
	a := newActor(closing, "", "A0. ?go A0.", "B0. ?go B1, B1 a?x B0.")
	must(t, a.start(t).try("a?x"))

	a = actorOf(a.table)
	a.table.Shadowed = map[int][]int{a.table.state("B0."): {a.table.event("?go")}}
	wantIs(t, a.start(t).try("a?x"), ErrProtocol)
}

func TestParDiscardsAMessageOfAnEarlierOne(t *testing.T) {
	a := newActor(closing, "", reading)
	a.table.Discards = map[int][]int{a.table.state("Par"): {a.table.event("a?closed")}}
	a.start(t).give("a?closed a?text ?shut")
	want(t, a.log(), "a?text ?shut a!close")
}

func TestStartInAnActivityHasItsOwnDuration(t *testing.T) {
	a := newActor(closing, "", reading, pinging)
	a.table.Timers[0].HasSeveral = true
	a.table.Durations = map[Step]time.Duration{{State: a.table.state("Idle"), Event: a.table.event("+t")}: time.Hour}
	deadline, _ := a.start(t).Deadline()
	want(t, deadline.Sub(epoch), "1h0m0s")
}

func TestDiscardedMessageIsTracedAndReachesNoHandler(t *testing.T) {
	a := newActor(closing, "", reading, writing)
	a.table.Discards = map[int][]int{a.table.state("Closing"): {a.table.event("a?text")}}
	var trace []string
	s := a.start(t, WithObserver(func(e TraceEvent) { trace = append(trace, e.Kind+" "+e.Message) }))
	s.give("?shut a?text")
	want(t, a.log(), "?shut a!close")
	want(t, trace, "[input shut send close receive text]")
	wantIs(t, s.try("a?ack"), ErrProtocol)
}

func TestMessageWaitsForItsActivityOrForTheSequel(t *testing.T) {
	a := newActor(opening+", Then a?bye End.", "Then", "A0 b?go A1, A1 a?x A2.", "B0 ?go B1.")
	s := a.start(t)
	s.give("a?open a?x a?bye b?go")
	a.wantAt(t, "Par (A2., B0)")
	s.give("?go")
	a.wantAt(t, "End.")
}

func TestErrorNamesEachActivityAndWhatTheyExpect(t *testing.T) {
	s := newActor(closing, "", reading, writing).start(t)
	s.give("?write")
	wantText(t, s.try("a?closed!"), "it in Par (Reading., Unacked): ", "expected [a?text a?ack ?shut]")
}

func TestErrorLeavesOutManyActivitiesThatAreAtTheirStart(t *testing.T) {
	activities := []string{writing}
	for name := range strings.SplitSeq("ABCDEFGH", "") {
		activities = append(activities, name+" a?x "+name)
	}
	a := newActor(closing, "", activities...)
	a.start(t).give("?write")
	a.wantAt(t, "Par (Unacked)")
}

func TestInputForABusyActivityHoldsUpNoOther(t *testing.T) {
	a := newActor(closing, "", writing, "Calm ?poke Calm")
	s := a.start(t)
	s.give("?write ?write ?write ?poke a?ack ?shut")
	want(t, a.log(), "?write a!text ?poke a?ack ?write a!text ?shut a!close")
	want(t, s.rare, "<nil>")
}

func TestInputsOfOneActivityKeepTheirOrder(t *testing.T) {
	a := newActor(closing, "", "Busy a?go A1, Busy ?second Busy, A1 ?first A2, A2 ?third Busy")
	a.start(t).give("?first ?third ?second a?go")
	want(t, a.log(), "a?go ?first ?third ?second")
}

func TestInputForTheSequelWaitsBehindOneThatEndsAnActivity(t *testing.T) {
	a := newActor(opening+", Then ?last End.", "Then", "Busy a?go A1, A1 ?first A2.")
	a.start(t).give("a?open ?first ?last a?go")
	a.wantAt(t, "End.")
}

func TestCloseOfAPeerAmongActivities(t *testing.T) {
	begin := func(list string) *stepper {
		s := newActor(opening, "End.", reading, writing, "Other. b?x Other.").start(t)
		s.give("a?open " + list)
		return s
	}
	want(t, begin("a.").Done(), "false")
	want(t, begin("a. b.").Done(), "true")
	want(t, begin("?write b.").Done(), "false")
	wantIs(t, begin("?write").try("a."), io.ErrUnexpectedEOF)
}

func TestStoredMachineKeepsItsActivities(t *testing.T) {
	a := newActor(closing, "", pinging, writing)
	s := a.start(t)
	s.give("?write ?write")
	stored, err := s.Store(epoch)
	must(t, err)
	wantText(t, string(stored), `"activities":["Armed","Unacked"]`)

	restored := actorOf(a.table)
	s = restored.unstarted(t)
	must(t, s.Restore(background, epoch, stored))
	s.give("a?ack")
	must(t, s.Advance(background, epoch.Add(time.Second)))
	want(t, restored.log(), "a?ack ?write a!text *t a!ping +t")
}

func TestPositionThatIsIncompleteOrDamagedIsRefused(t *testing.T) {
	table := parOf(closing, "", reading, writing)
	for stored, complaint := range map[string]string{
		`Par@1`:     "does not say where its activities are",
		`Unacked@1`: "the state of one activity",
		`{"format":1,"state":"Par@2","activities":["Reading.","Ready."]}`: "whose version is @1",
		`{"format":1,"state":"Par@1","activities":["Reading."]}`:          "it has 1 activities, not 2",
		`{"format":1,"state":"Par@1","activities":["Ready.","Reading."]}`: `activity 1 is in a state "Ready."`,
		`{"format":1,"state":"Par@1","activities":["Reading.","Lost"]}`:   `activity 2 is in a state "Lost"`,
		`{"format":1,"state":"Shut@1","activities":["Reading."]}`:         "it has 1 activities, not 0",
	} {
		s := actorOf(table).unstarted(t)
		wantText(t, s.Restore(background, epoch, []byte(stored)), complaint)
		must(t, s.Restore(background, epoch, []byte("Closing@1")))
	}
}

func TestCoverTakesActivitiesAndMissesWhatIsAlwaysTakenFromOne(t *testing.T) {
	table := parOf(closing+", Then a?bye End.", "Then", reading, writing, "Never. a?text Never.")
	report, err := Cover(context.Background(), table, nil, func(host *Host) *Core { return actorOf(table).in(host) })
	must(t, err)
	want(t, len(report.Taken), "8")
	want(t, report.Missed, "[Never.: a?text]")
}
