// Commit is one party to a two-phase commit over TCP. Start all three, in any order:
//
//	go run . payer & go run . payee & go run . -amount 30 coordinator
//
// The protocol is in commit.mpr, and what the parties do is in handlers.go.
// Of the generated files, protocol.z120.go is the one to read.
package main

//go:generate go tool z120c gen commit.mpr --transport tcp

import (
	"context"
	"flag"
	"fmt"
	"log"
)

func main() {
	amount := flag.Int("amount", 30, "what the coordinator moves from the payer to the payee")
	balance := flag.Int("balance", 100, "what a bank starts with")
	coordinatorAddress := flag.String("coordinator", "127.0.0.1:7001", "the `address` of the coordinator")
	payerAddress := flag.String("payer", "127.0.0.1:7002", "the `address` of the payer")
	payeeAddress := flag.String("payee", "127.0.0.1:7003", "the `address` of the payee")
	flag.Parse()
	instance := flag.Arg(0)

	// Each process gets the same addresses. It listens on its own, and waits for the others.
	transport := &TCPTransport{Addresses: map[string]string{
		CoordinatorInstance: *coordinatorAddress,
		PayerInstance:       *payerAddress,
		PayeeInstance:       *payeeAddress,
	}}
	outcome, err := play(context.Background(), transport, instance, *amount, *balance)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(instance, outcome)
}

// play runs one instance until it has no more events, and says how the transfer ended for it.
func play(ctx context.Context, transport Transport, instance string, amount, balance int) (outcome string, err error) {
	switch instance {
	case CoordinatorInstance:
		c := &coordinator{amount: amount}
		err = RunCoordinator(ctx, transport, c)
		return fmt.Sprint("committed: ", !c.refused), err
	case PayerInstance:
		payer := &bank{balance: balance}
		err = RunPayer(ctx, transport, payer)
		return fmt.Sprint("has ", payer.balance), err
	case PayeeInstance:
		payee := &bank{balance: balance}
		err = RunPayee(ctx, transport, payee)
		return fmt.Sprint("has ", payee.balance), err
	}
	return "", fmt.Errorf("name the instance to play: %s, %s or %s", CoordinatorInstance, PayerInstance, PayeeInstance)
}
