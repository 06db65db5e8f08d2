package main

import "testing"

// Handlers know nothing of the transport, so a test can run them all in one process.
func TestTransfer(t *testing.T) {
	tests := []struct{ amount, wantPayer, wantPayee int }{
		{amount: 30, wantPayer: 70, wantPayee: 130},
		{amount: 100, wantPayer: 0, wantPayee: 200},
		{amount: 101, wantPayer: 100, wantPayee: 100},
	}
	for _, test := range tests {
		payer := &bank{balance: 100}
		payee := &bank{balance: 100}
		handlers := Handlers{Coordinator: &coordinator{amount: test.amount}, Payer: payer, Payee: payee}
		if err := Run(t.Context(), handlers); err != nil {
			t.Fatal(err)
		}
		if payer.balance != test.wantPayer || payee.balance != test.wantPayee {
			t.Errorf("after a transfer of %d, they have %d and %d", test.amount, payer.balance, payee.balance)
		}
	}
}
