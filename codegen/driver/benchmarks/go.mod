module github.com/z120c/z120c/codegen/driver/benchmarks

go 1.26.0

require (
	github.com/eclipse/paho.mqtt.golang v1.5.2
	github.com/looplab/fsm v1.0.3
	github.com/qmuntal/stateless v1.7.2
)

require (
	github.com/gorilla/websocket v1.5.3 // indirect
	golang.org/x/net v0.55.0 // indirect
	golang.org/x/sync v0.19.0 // indirect
)
