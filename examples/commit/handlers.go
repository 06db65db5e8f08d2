package main

import "context"

type coordinator struct {
	amount  int
	refused bool
}

func (c *coordinator) SendPrepareToPayer(context.Context) (PrepareMessage, error) {
	return PrepareMessage{Amount: -c.amount}, nil
}

func (c *coordinator) SendPrepareToPayee(context.Context) (PrepareMessage, error) {
	return PrepareMessage{Amount: c.amount}, nil
}

func (c *coordinator) ReceiveVoteFromPayer(_ context.Context, m VoteMessage) error { return c.count(m) }
func (c *coordinator) ReceiveVoteFromPayee(_ context.Context, m VoteMessage) error { return c.count(m) }

func (c *coordinator) count(vote VoteMessage) error {
	c.refused = c.refused || !vote.Yes
	return nil
}

func (c *coordinator) DecideOutcome(context.Context) (OutcomeChoice, error) {
	if c.refused {
		return OutcomeAbort, nil
	}
	return OutcomeCommit, nil
}

func (*coordinator) SendCommitToPayer(context.Context) (m CommitMessage, _ error) { return m, nil }
func (*coordinator) SendCommitToPayee(context.Context) (m CommitMessage, _ error) { return m, nil }
func (*coordinator) SendAbortToPayer(context.Context) (m AbortMessage, _ error)   { return m, nil }
func (*coordinator) SendAbortToPayee(context.Context) (m AbortMessage, _ error)   { return m, nil }

// A bank is both a PayerHandler and a PayeeHandler.
type bank struct{ balance, pending int }

func (b *bank) ReceivePrepareFromCoordinator(_ context.Context, m PrepareMessage) error {
	b.pending = m.Amount
	return nil
}

func (b *bank) SendVoteToCoordinator(context.Context) (VoteMessage, error) {
	return VoteMessage{Yes: b.balance+b.pending >= 0}, nil
}

func (b *bank) ReceiveCommitFromCoordinator(context.Context, CommitMessage) error {
	b.balance, b.pending = b.balance+b.pending, 0
	return nil
}

func (b *bank) ReceiveAbortFromCoordinator(context.Context, AbortMessage) error {
	b.pending = 0
	return nil
}
