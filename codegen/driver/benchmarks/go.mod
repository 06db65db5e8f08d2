module github.com/z120c/z120c/codegen/driver/benchmarks

go 1.26.0

require (
	github.com/looplab/fsm v1.0.3
	github.com/qmuntal/stateless v1.7.2
)
