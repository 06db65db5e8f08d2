package plain_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// messages writes each word, such as "abx", as a sender, a receiver and a name.
func messages(words string) (text string) {
	for _, w := range strings.Fields(words) {
		text += fmt.Sprintf("%[1]c: out %[3]c to %[2]c; %[2]c: in %[3]c from %[1]c; ", w[0], w[1], w[2])
	}
	return text
}

// In each of these, a alone starts a pass, and the others only follow. So they are exact, though a may run far ahead.
func TestFinalLoopWithoutAnswerIsExact(t *testing.T) {
	bodies := []string{
		messages("abx"),
		messages("abx aby"),
		messages("abx acy"),
		messages("abx bcy"),
		messages("abx bcy cdz"),
		messages("abx acy bdz"),
		messages("abx bcy cbz"),
		messages("abx acy bcz"),
		messages("abx") + "b: action 'work';",
		"a: in tick from env;" + messages("abx") + "b: out tock to env;",
		"all: alt begin;" + messages("abx") + "alt;" + messages("aby bcz") + "alt end;",
		messages("abx") + "all: loop begin;" + messages("aby") + "loop end;",
	}
	for _, before := range []string{"", messages("abo bap")} {
		for _, bounds := range []string{"", "<0,inf>", "<3,inf>", "<inf>"} {
			for _, body := range bodies {
				text := "msc M; a: instance; b: instance; c: instance; d: instance;" + before +
					"all: loop " + bounds + " begin;" + body + "loop end; all: endinstance; endmsc;"
				a := analysis.New(msgtest.Lower(t, text), source.Limits{})
				if verdict := plain.NewChecker(a, source.Limits{}).Exact(false); verdict.Status != analysis.Holds {
					t.Errorf("%s: %s", verdict.Status, text[58:])
				}
			}
		}
	}
}

// The loop of a and b must not put off c and d, who disagree on a choice.
func TestEndlessLoopHidesNoFaultOfOthers(t *testing.T) {
	text := "msc M; a: instance; b: instance; c: instance; d: instance;" +
		"all: alt begin; c: out x to env; d: out x to env; alt; c: out y to env; d: out y to env; alt end;" +
		"all: loop <inf> begin;" + messages("abx") + "loop end; all: endinstance; endmsc;"
	a := analysis.New(msgtest.Lower(t, text), source.Limits{})
	if verdict := plain.NewChecker(a, source.Limits{}).Exact(false); verdict.Status != analysis.Fails {
		t.Errorf("%+v", verdict)
	}
}
