package main

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"
)

func TestTimesOfTheCorpus(t *testing.T) {
	t.Parallel()
	for _, row := range readTable(t, "time.tsv") {
		verdict := "holds"
		if row["check"] != "conform" {
			o := invoke("", "check", row.path(), "--property", row["check"], "--format", "json")
			verdict = decode[struct {
				Graphs []struct{ Properties map[string]string }
			}](t, o.stdout).Graphs[0].Properties[row["check"]]
		} else if invoke("", "conform", "--timed", row.path(), "--trace", filepath.Join(row["root"], row["trace"])).status == exitFault {
			verdict = "fails"
		}
		if verdict != row["verdict"] {
			t.Errorf("%v: %s", row, verdict)
		}
	}
}

const timedCall = `msc Call;
  client: instance; label asked; out ask to server; time answered [0,2s]; label answered; in answer from server;
    starttimer rest [1500ms]; timeout rest; endinstance;
  server: instance; in ask from client; action 'work'; out answer to client; endinstance;
endmsc;`

// The clock of a synctest bubble moves only when all in it wait, so the times are exact.
const simulatedCall = `package call

import ("context"; "os"; "testing"; "testing/synctest"; "time")

type slow struct { ServerHandler; work time.Duration }

func (s slow) DoWork(context.Context) error { time.Sleep(s.work); return nil }

type patient struct{ UnimplementedClient; ClientTimers }

func (*patient) SendAskToServer(context.Context) (AskMessage, error) { return AskMessage{}, nil }
func (*patient) ReceiveAnswerFromServer(context.Context, AnswerMessage) error { return nil }

func TestRun(t *testing.T) {
	for name, work := range map[string]time.Duration{"quick": time.Second, "slow": 2300 * time.Millisecond} {
		synctest.Test(t, func(t *testing.T) {
			file, _ := os.Create(name)
			trace := NewTraceWriter(file)
			trace.Now = time.Now
			if err := Run(t.Context(), Handlers{Client: new(patient), Server: slow{RandomServer(1), work}}, WithObserver(trace.Observe)); err != nil {
				t.Fatal(err)
			}
		})
	}
}`

func TestSlowHandlerIsCaught(t *testing.T) {
	t.Parallel()
	module := filepath.Dir(writeFile(t, filepath.Join(t.TempDir(), "go.mod"), "module call\n\ngo 1.25\n"))
	writeFile(t, filepath.Join(module, "call_test.go"), simulatedCall)
	succeed(t, timedCall, "gen", "-", "--package", "call", "-o", module)
	tool(t, module, "go", "test")
	succeed(t, timedCall, "conform", "-", "--timed", "--trace", filepath.Join(module, "quick"))
	slow := []string{"conform", "-", "--trace", filepath.Join(module, "slow")}
	succeed(t, timedCall, slow...)
	succeed(t, timedCall, append(slow, "--timed", "--tolerance", "300ms")...)
	if o := invoke(timedCall, append(slow, "--timed")...); o.status != exitFault || !strings.Contains(o.stderr, "misses `[0,2s]` from `client: out ask` to `client: in answer`: too late by 0.3 s") {
		t.Error(o)
	}
}

func TestUnionOfManyIntervals(t *testing.T) {
	t.Parallel()
	points := make([]string, 10_000)
	for i := range points {
		points[i] = fmt.Sprintf("[%d]", 2*i)
	}
	chart := "msc M; p: instance; label a; action 'a'; time b " + strings.Join(points, "+") + ", c [0,19001]; label b; action 'b'; label c; action 'c'; endinstance; endmsc;"
	if out := succeed(t, chart, "check", "-", "--property", "time-consistent"); !strings.Contains(out, "+[18998]+[19000]\n") {
		t.Error(out[max(0, len(out)-200):])
	}
}

// timedChart has a constraint from each send to its receive or to a later event of its instance, and a timing that meets them.
func timedChart(messages int) string {
	r := rand.New(rand.NewPCG(1, 1))
	var lanes [8][]int
	var text [8]string
	pairs := make([][2]int, messages)
	for i := range pairs {
		from := r.IntN(8)
		pairs[i] = [2]int{from, (from + 1 + r.IntN(7)) % 8}
		lanes[from], lanes[pairs[i][1]] = append(lanes[from], 2*i), append(lanes[pairs[i][1]], 2*i+1)
	}
	for p, lane := range lanes {
		for at, e := range lane {
			if e%2 == 1 {
				text[p] += fmt.Sprintf("label e%d; in m%d from p%d;\n", e, e/2, pairs[e/2][0])
				continue
			}
			other := e + 1
			if later := at + 1 + r.IntN(10); later < len(lane) && r.IntN(2) == 0 {
				other = lane[later]
			}
			text[p] += fmt.Sprintf("label e%d; out m%d to p%d; time e%d [%d,%d];\n", e, e/2, pairs[e/2][1], other, 10*(other-e)-r.IntN(10), 10*(other-e)+r.IntN(100))
		}
		text[p] = fmt.Sprintf("p%d: instance;\n%sendinstance;\n", p, text[p])
	}
	return "msc Timed;\n" + strings.Join(text[:], "") + "endmsc;\n"
}

func BenchmarkTime(tb *testing.B) {
	b := newBench(tb)
	check := func(messages int) []string {
		path := b.file(fmt.Sprint(messages, ".mpr"), timedChart(messages))
		succeed(b, "", "check", "--property", "time-consistent", "--warn-as-error", "undecided", path)
		return []string{b.z120c, "check", "--property", "time-consistent", path}
	}
	b.compare("1000-constraints", "gofmt", check(1000), b.gofmt())
	b.compare("ten-times", "tenth", check(10_000), check(1000))
}
