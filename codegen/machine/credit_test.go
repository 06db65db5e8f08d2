package machine

import "testing"

// The second peer is beyond those that have an account from the start.
var nearAndFarPeers = []int{1, 64}

func TestCreditIsUsedByBatch(t *testing.T) {
	for _, peer := range nearAndFarPeers {
		f := newFlowControl(100, 2)
		f.noteMessageSent(peer, 1)
		f.noteMessageSent(peer, 1)
		if !f.canSend(peer, 2) {
			t.Errorf("peer %d: two messages of one turn count as two batches", peer)
		}
		f.noteMessageSent(peer, 2)
		if f.canSend(peer, 3) || !f.canSend(peer, 2) || f.exhausted(peer+1) {
			t.Errorf("peer %d: a full window must stop new batches to it, and nothing else", peer)
		}
		f.noteGranted(peer, 1)
		f.noteGranted(peer, 0)
		if !f.canSend(peer, 3) {
			t.Errorf("peer %d: credit was not granted, or an old count took it back", peer)
		}
	}
}

func TestPeerCannotGrantMoreThanWasSent(t *testing.T) {
	f := newFlowControl(2, 1)
	f.noteGranted(1, 100)
	f.noteNoticeSent(1)
	if !f.exhausted(1) {
		t.Error("the window has grown")
	}
}

func TestGrantIsDueAfterHalfAWindow(t *testing.T) {
	f := newFlowControl(2, 4)
	for round := uint64(1); round <= 2; round++ {
		afterOne := f.noteConsumed(1)
		afterTwo := f.noteConsumed(1)
		granted := f.grant(1)
		if afterOne || !afterTwo || granted != 2*round {
			t.Errorf("round %d: due after one: %v, after two: %v; granted %d", round, afterOne, afterTwo, granted)
		}
	}
}

func TestWindowOfZeroIsNoLimit(t *testing.T) {
	f := newFlowControl(2, 0)
	f.noteNoticeSent(1)
	grantIsDue := f.noteConsumed(1)
	if f.exhausted(1) || grantIsDue {
		t.Error("there is flow control")
	}
}

func TestCloneHasItsOwnCredit(t *testing.T) {
	for _, peer := range nearAndFarPeers {
		m := &Machine{flow: newFlowControl(100, 2)}
		m.flow.noteNoticeSent(peer)
		clone := m.Clone()
		clone.flow.noteNoticeSent(peer)
		if m.flow.exhausted(peer) || !clone.flow.exhausted(peer) {
			t.Errorf("peer %d: the account is shared or lost", peer)
		}
	}
}
