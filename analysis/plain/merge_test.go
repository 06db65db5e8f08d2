package plain_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// mergesIn words each merge in the body of a chart.
func mergesIn(t *testing.T, body string) (found []string) {
	t.Helper()
	g := msgtest.LowerPlain(t, chart(body))
	merges, _, finished := plain.Merges(g, source.Limits{})
	if !finished {
		t.Fatal("the search was cut short")
	}
	for _, merge := range merges {
		difference := "ends"
		if merge.Only != nil {
			difference = merge.Only.String()
		}
		with, without := merge.Events[merge.After], merge.Events[1-merge.After]
		found = append(found, fmt.Sprintf("%s %s after %s, not %s", g.Instances[with.Instance], difference,
			with.Name+plain.Parameters(with), without.Name+plain.Parameters(without)))
	}
	return found
}

func TestAReceiveHasTheParametersOfItsSend(t *testing.T) {
	const commit, undo = "a: action 'commit';", "a: action 'undo';"
	status := func(sent, received string) string {
		return "b: out st" + sent + " to a; a: in st" + received + " from b;"
	}
	merged := []string{"a does commit after st(OK), not st(ERR)"}
	for _, test := range []struct {
		name, first, second string
		want                []string
	}{
		{"one variable", status("(OK)", "(r)") + commit, status("(ERR)", "(r)") + undo, merged},
		{"two variables", status("(OK)", "(r)") + commit, status("(ERR)", "(s)") + undo, merged},
		{"bare receives", status("(OK)", "") + commit, status("(ERR)", "") + undo, merged},
		{"bare sends", status("", "(OK)") + commit, status("", "(ERR)") + undo, merged},
		{"a variable is sent", status("(v)", "(OK)") + commit, status("(v)", "(ERR)") + undo, merged},
		{"one value", status("(OK)", "(r)") + commit, status("(OK)", "(r)") + undo, nil},
		{"going on alike", status("(OK)", "(r)") + commit, status("(ERR)", "(r)") + commit, nil},
	} {
		if got := mergesIn(t, alt(test.first, test.second)); !slices.Equal(got, test.want) {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
}

func TestMerges(t *testing.T) {
	const commit, undo = "a: action 'commit';", "a: action 'undo';"
	const key0, key1, key2 = "a: in k(0) from env;", "a: in k(1) from env;", "a: in k(2) from env;"
	stream := loop("<0,inf>", messages("baz"))
	const committed = "a does commit after k(0), not k(1)"
	for _, test := range []struct {
		name, body string
		want       []string
	}{
		{"at once", alt(key0+commit, key1+undo), []string{committed}},
		{"later", alt(key0+messages("abx")+commit, key1+messages("abx")+undo), []string{committed}},
		{"only the second goes on", alt(key0, key1+undo), []string{"a does undo after k(1), not k(0)"}},
		{"one may end", alt(key0+undo, key1+undo, key1), []string{"a ends after k(1), not k(0)"}},
		{"third branch", alt(key0+commit, key1+commit, key2+undo), []string{"a does commit after k(0), not k(2)"}},
		{"two forks", alt(key0+commit, key1+undo) + alt(key0+commit, key1+undo), []string{committed, committed}},
		{
			"one pair in several states",
			"all: par begin;" + alt(key0+commit, key1+undo) + "par; a: out x to env; par end;",
			[]string{committed},
		},
		{
			"durations",
			alt("a: starttimer T [1, 2];"+commit, "a: starttimer T [3];"+undo),
			[]string{"a does commit after T [1,2], not T [3]"},
		},
		{
			"gates",
			alt("a: in k(1,2) from env via g;"+commit, "a: in k from env;"+undo),
			[]string{"a does commit after k(1, 2) via g, not k"},
		},
		{
			"each listens to another peer",
			alt(key0+messages("bax"), key1+messages("cax")),
			[]string{"a receives x from b after k(0), not k(1)"},
		},
		{
			"both listen to two peers",
			alt(key0+messages("bax"), key0+messages("caz"), key1+messages("bay"), key1+messages("caz")),
			[]string{"a receives x from b after k(0), not k(1)"},
		},
		{
			"a move beside the one peer",
			alt(key0+messages("bax"), key0+commit, key1+messages("bay")),
			[]string{committed},
		},
		{
			"the one peer tells, in a loop",
			alt(key0+stream+messages("bax"), key1+stream+messages("bay")),
			nil,
		},
		{"the one peer tells", alt(key0+messages("bax"), key0+messages("baz"), key1+messages("bay")), nil},
		{"only parameters differ later", alt(key0+"a: out log(0) to env;", key1+"a: out log(1) to env;"), nil},
		{"told before", alt(messages("bax")+key0+commit, messages("bay")+key1+undo), nil},
		{"no choice", key0 + commit + key1 + undo, nil},
		{"a coregion", "a: concurrent; in k(0) from env; in k(1) from env; endconcurrent;", nil},
	} {
		if got := mergesIn(t, test.body); !slices.Equal(got, test.want) {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
}

func TestMergesAroundActivities(t *testing.T) {
	const commit, undo = "a: action 'commit';", "a: action 'undo';"
	const key0, key1 = "a: in k(0) from env;", "a: in k(1) from env;"
	par := func(first, second string) string {
		return "all: par begin;" + loop("<0,inf>", first) + "par;" + loop("<0,inf>", second) + "par end;"
	}
	tick, tock := "a: in tick from env;", "a: in tock from env;"
	merged := alt(key0+commit, key1+undo)
	once := []string{"a does commit after k(0), not k(1)"}
	for _, test := range []struct {
		name, body string
		want       []string
	}{
		{"in the first activity", par(merged, tick), once},
		{"in the last activity", par(tick, merged), once},
		{"before the par", merged + par(tick, tock), once},
		{"after the par", par(tick, tock) + merged, once},
		{"only one leads to the par", alt(key0+par(tick, tock), key1), []string{
			"a receives tick from the environment after k(0), not k(1)",
		}},
		{"a fork is no choice", par(key0+commit, "a: in k from env;"+undo), nil},
	} {
		if got := mergesIn(t, test.body); !slices.Equal(got, test.want) {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
}
