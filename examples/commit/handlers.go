package main

import "context"

// A coordinator moves an amount from the payer to the payee, if both agree.
// Its methods are called one at a time, so it needs no lock.
type coordinator struct {
	amount  int
	refused bool // a bank has voted no
}

// The first phase: ask each bank whether its balance can change by the amount.

func (c *coordinator) SendPrepareToPayer(context.Context) (PrepareMessage, error) {
	return PrepareMessage{Amount: -c.amount}, nil
}

func (c *coordinator) SendPrepareToPayee(context.Context) (PrepareMessage, error) {
	return PrepareMessage{Amount: c.amount}, nil
}

// The chart has the two votes in a coregion, so they may come in either order.

func (c *coordinator) ReceiveVoteFromPayer(_ context.Context, vote VoteMessage) error {
	c.count(vote)
	return nil
}

func (c *coordinator) ReceiveVoteFromPayee(_ context.Context, vote VoteMessage) error {
	c.count(vote)
	return nil
}

func (c *coordinator) count(vote VoteMessage) {
	if !vote.Yes {
		c.refused = true
	}
}

// DecideOutcome is called when both votes are in.
func (c *coordinator) DecideOutcome(context.Context) (OutcomeChoice, error) {
	if c.refused {
		return OutcomeAbort, nil
	}
	return OutcomeCommit, nil
}

// The second phase: tell the banks. Only the methods of the chosen branch are called.

func (*coordinator) SendCommitToPayer(context.Context) (CommitMessage, error) {
	return CommitMessage{}, nil
}

func (*coordinator) SendCommitToPayee(context.Context) (CommitMessage, error) {
	return CommitMessage{}, nil
}

func (*coordinator) SendAbortToPayer(context.Context) (AbortMessage, error) {
	return AbortMessage{}, nil
}

func (*coordinator) SendAbortToPayee(context.Context) (AbortMessage, error) {
	return AbortMessage{}, nil
}

// A bank holds one account. The payer and the payee have the same events, so it is
// both a PayerHandler and a PayeeHandler.
type bank struct {
	balance int
	pending int // the change that has been prepared, and not yet committed
}

func (b *bank) ReceivePrepareFromCoordinator(_ context.Context, m PrepareMessage) error {
	b.pending = m.Amount
	return nil
}

// SendVoteToCoordinator refuses an overdraft by its vote. An error would end the run for all three.
func (b *bank) SendVoteToCoordinator(context.Context) (VoteMessage, error) {
	return VoteMessage{Yes: b.balance+b.pending >= 0}, nil
}

func (b *bank) ReceiveCommitFromCoordinator(context.Context, CommitMessage) error {
	b.balance += b.pending
	b.pending = 0
	return nil
}

func (b *bank) ReceiveAbortFromCoordinator(context.Context, AbortMessage) error {
	b.pending = 0
	return nil
}
