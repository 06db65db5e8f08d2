package driver

import (
	"log/slog"
	"strings"
	"testing"
	"time"
)

func TestTraceWriterNumbersItsRuns(t *testing.T) {
	var out strings.Builder
	trace := NewTraceWriter(&out)
	trace.Observe(Letter{"send", "a", "x"}.By("it"))
	must(t, trace.End())
	trace.Observe(Letter{"timeout", "", "t"}.By("it"))
	trace.Now = func() time.Time { return epoch }
	trace.Observe(Letter{"action", "", "work"}.By("it"))
	want(t, out.String(), `{"run":0,"instance":"it","kind":"send","peer":"a","message":"x"}
{"run":0,"kind":"end"}
{"run":1,"instance":"it","kind":"timeout","timer":"t"}
{"run":1,"instance":"it","kind":"action","text":"work","time":"2020-01-01T00:00:00Z"}
`)
}

func TestLogObserver(t *testing.T) {
	logged := captureLog(t)
	LogObserver(slog.Default(), slog.LevelWarn)(Letter{"send", "a", "x"}.By("it"))
	wantText(t, logged(), "level=WARN msg=send instance=it peer=a name=x")
}
