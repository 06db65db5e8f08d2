// Package benchmarks compares plain machines with the same code written by hand, and with libraries of state machines.
// It is a module of its own, so that z120c does not depend on those.
//
//	go test -C codegen/driver/benchmarks -bench .
package benchmarks

//go:generate go run -C ../../.. ./cmd/z120c gen --plain --sessions codegen/driver/benchmarks/work.mpr -o codegen/driver/benchmarks
//go:generate go run -C ../../.. ./cmd/z120c gen --plain --sessions --prefix Lease --instance keeper --no-warn implied-scenario codegen/driver/benchmarks/lease.mpr -o codegen/driver/benchmarks
//go:generate go run -C ../../.. ./cmd/z120c gen --plain --sessions --prefix Count --instance counter codegen/driver/benchmarks/count.mpr -o codegen/driver/benchmarks
