// Commit is one party to a two-phase commit over TCP. Start all three, in any order:
//
//	go run . payer & go run . payee & go run . -amount 30 coordinator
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
	transport := &TCPTransport{Addresses: map[string]string{
		CoordinatorInstance: "127.0.0.1:7001", PayerInstance: "127.0.0.1:7002", PayeeInstance: "127.0.0.1:7003",
	}}
	for instance := range transport.Addresses {
		flag.Func(instance, "the `address` of the "+instance, func(address string) error {
			transport.Addresses[instance] = address
			return nil
		})
	}
	flag.Parse()
	outcome, err := play(context.Background(), transport, flag.Arg(0), *amount, *balance)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(flag.Arg(0), outcome)
}

func play(ctx context.Context, transport Transport, instance string, amount, balance int) (outcome string, err error) {
	c, b := &coordinator{amount: amount}, &bank{balance: balance}
	switch instance {
	case CoordinatorInstance:
		err = RunCoordinator(ctx, transport, c)
		return fmt.Sprint("committed: ", !c.refused), err
	case PayerInstance:
		err = RunPayer(ctx, transport, b)
	case PayeeInstance:
		err = RunPayee(ctx, transport, b)
	default:
		err = fmt.Errorf("name the instance to play: %s, %s or %s", CoordinatorInstance, PayerInstance, PayeeInstance)
	}
	return fmt.Sprint("has ", b.balance), err
}
