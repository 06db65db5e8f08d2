package editor

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func refers(from, to string) string { return "msc " + from + "; reference " + to + "; endmsc;\n" }

// archiveOf takes names, without their extension, and texts in turn.
func archiveOf(namesAndTexts ...string) string {
	var b strings.Builder
	for pair := range slices.Chunk(namesAndTexts, 2) {
		fmt.Fprintf(&b, "-- %s.mpr --\n%s\n", pair[0], pair[1])
	}
	return b.String()
}

func baseNames(files []*File) []string {
	var names []string
	for _, f := range files {
		names = append(names, strings.TrimSuffix(filepath.Base(f.Path), ".mpr"))
	}
	return names
}

func describeUnits(units []*Unit) string {
	var b strings.Builder
	for _, u := range units {
		fmt.Fprint(&b, baseNames(u.files))
	}
	return b.String()
}

func TestFilesAreReadTogetherOnlyWhereOneNeedsAnother(t *testing.T) {
	const faulty = "msc Hello; a: instance; out m to b; endinstance; b: instance; endinstance; endmsc;\n"
	hello := msgtest.Chart("Hello", "a b m")
	bye := msgtest.Chart("Bye", "a b n")
	main := refers("Main", "Hello")
	both := refers("Main", "Hello seq Bye")
	for _, c := range []struct{ name, files, units, faults string }{
		{"a reference", archiveOf("a", main, "b", hello), "[a b]", ""},
		{"the needed file first", archiveOf("a", hello, "b", main), "[a b]", ""},
		{"a chain", archiveOf("a", refers("A", "Main"), "b", main, "x/c", faulty), "[a b c]", "c.mpr unpaired-send"},
		{"the same names", archiveOf("a", main+hello, "b", main+faulty), "[a][b]", "b.mpr unpaired-send"},
		{"a shared library", archiveOf("a", main, "b", main, "c", hello), "[a c][b c]", ""},
		{"the nearer of two", archiveOf("x/a", main, "x/z", hello, "b", hello), "[b][a z]", ""},
		{"two equally near", archiveOf("a", main, "b", hello, "c", hello), "[a b][c]", "a.mpr duplicate-name"},
		{"the fuller of two", archiveOf("a", both, "b", hello, "c", hello+bye), "[a c][b]", ""},
		{"a cycle", archiveOf("a", refers("A", "B"), "b", refers("B", "A")), "[a b]", "b.mpr recursion"},
		{"a broken library", archiveOf("a", main, "b", "msc Hello; acton; endmsc;"), "[a b]", "a.mpr undecided, b.mpr syntax"},
		{"nowhere", archiveOf("a", refers("Main", "Helo"), "b", hello), "[a][b]", "a.mpr undefined-chart"},
		{"shared messages", archiveOf("a", hello, "b", bye, "c", "mscdocument d; msg m, n;"), "[a c][b c]", ""},
		{"an unused message", archiveOf("a", hello, "c", "mscdocument d; msg m, n;"), "[a c]", "c.mpr unused-message"},
		{"messages beside charts", archiveOf("a", hello, "b", "mscdocument d; msg m; "+hello), "[a][b]", ""},
	} {
		s, _ := open(t, c.files)
		units, _ := s.Units()
		expectEqual(t, c.name, describeUnits(units), c.units)
		expectEqual(t, c.name, strings.Join(faultsOf(s), ", "), c.faults)
	}
}

func TestTheExampleOfThePackageComment(t *testing.T) {
	s, _ := open(t, archiveOf(
		"login", refers("Login", "Hello"),
		"logout", refers("Logout", "Hello"),
		"hello", "msc Hello; endmsc;",
		"other", "msc Login; endmsc;"))
	units, _ := s.Units()
	expectEqual(t, "units", describeUnits(units), "[hello login][hello logout][other]")
	connected := s.connectedFiles(s.File(pathOf("login.mpr")))
	expectEqual(t, "connected", fmt.Sprint(baseNames(connected)), "[login hello logout]")
}

func TestComposedChartsTakeTheirWholeFolder(t *testing.T) {
	archive := archiveOf("a", "msc A; endmsc;", "b", "msc B; endmsc;", "c", "mscdocument d;", "x/e", "msc E; endmsc;")
	s, _ := load(archive, z120c.Options{Compose: true})
	units, _ := s.Units()
	expectEqual(t, "units", describeUnits(units), "[a b][a b c][e]")
}

func TestATextInNoFolderIsAlone(t *testing.T) {
	s, _ := load(archiveOf("a", refers("A", "U"), "b", "msc B; endmsc;"), z120c.Options{})
	units, _ := s.WithText("untitled", 1, NewText(refers("U", "B"), AnyLineEnd)).Units()
	expectEqual(t, "units", describeUnits(units), "[a][b][untitled]")
}

func TestDistanceCountsFolders(t *testing.T) {
	for to, want := range map[string]int{"/p/x/a": 0, "/p/x/ab": 0, "/p/a": 1, "/p/x/y/a": 1, "/p/xy/a": 2} {
		expectEqual(t, to, distance(filepath.FromSlash("/p/x/a"), filepath.FromSlash(to)), want)
	}
}

func TestDependencies(t *testing.T) {
	for text, want := range map[string]string{
		"msc A; reference B seq b seq A; endmsc;":                          "[chart A] needs [B]",
		"msc A; reference B subst msc C by D, E by F, msg m by n; endmsc;": "[chart A] needs [B D F]",
		"msc A; initial connect n; n: reference B connect n; endmsc;":      "[chart A] needs [B]",
		"msc A; a: instance decomposed as B; endinstance; endmsc;":         "[chart A] needs [B]",
		"msc A; a: instance; out m to b; in n from b; timeout T; endmsc;":  "[chart A] needs [m n]",
		"mscdocument d inherits e; msg m;":                                 "[document d message m] needs [e]",
	} {
		s, at := load(text, z120c.Options{})
		d := s.FileOf(at).dependencies()
		var defines, needs []string
		for name := range d.defines {
			defines = append(defines, string(name.kind)+" "+d.defines[name].Text())
		}
		slices.Sort(defines)
		for _, n := range d.needs {
			needs = append(needs, n.Text)
		}
		expectEqual(t, text, fmt.Sprint(defines, " needs ", needs), want)
	}
}

func TestPresentKeepsToTheLimitOfEachSeverity(t *testing.T) {
	s, at := load("msc A; endmsc;", z120c.Options{Limits: source.Limits{Errors: 2}})
	s.options.Severity = func(d *source.Diagnostic) source.Severity {
		return map[byte]source.Severity{'e': source.Error, 'w': source.Warning}[d.Message[0]]
	}
	var found source.Diagnostics
	for _, message := range strings.Fields("e1 w1 off e2 e3 e4 w2") {
		found.Warnf(at, source.Undecided, "%s", message)
	}
	found.Warnf(at, source.LimitPassed, "e5")
	var shown []string
	for _, d := range s.Present(found) {
		if strings.Contains(d.Message, "not shown") {
			d.Message = "notice"
		}
		shown = append(shown, string(d.Severity)+":"+d.Message)
	}
	expectEqual(t, "shown", strings.Join(shown, " "), "error:e1 warning:w1 error:e2 error:notice warning:w2 error:e5")
}

func TestAFileIsPartialUntilAllItsUnitsAreChecked(t *testing.T) {
	archive := archiveOf("a", refers("A", "C"), "b", refers("B", "C"), "c", "msc C; endmsc;", "d", "msc;")
	s, _ := load(archive, z120c.Options{})
	units, _ := s.Units()
	units[1].Check(t.Context())
	found := s.Findings()
	for name, want := range map[string]bool{"a.mpr": true, "b.mpr": false, "c.mpr": true, "d.mpr": false} {
		expectEqual(t, name, found[s.File(pathOf(name))].Partial, want)
	}
}
