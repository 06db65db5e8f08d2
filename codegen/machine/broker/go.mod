module github.com/z120c/z120c/codegen/machine/broker

go 1.26.0

require (
	github.com/nats-io/nats-server/v2 v2.15.3
	github.com/nats-io/nats.go v1.56.0
	github.com/z120c/z120c v0.0.0
)

replace github.com/z120c/z120c => ../../..
