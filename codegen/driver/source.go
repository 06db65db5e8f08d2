package driver

import "embed"

// Source holds the files that generated code copies.
//
//go:embed doc.go port.go pipe.go lines.go trace.go options.go hooks.go table.go core.go position.go hold.go
//go:embed timer.go store.go activity.go activitystep.go activitytable.go activityinput.go
//go:embed coverpar.go guard.go data.go coverdata.go
//go:embed driver.go wait.go clock.go read.go linger.go serve.go all.go
//go:embed input.go sessions.go dispatch.go packets.go cover.go simulate.go playing.go main.go
var Source embed.FS
