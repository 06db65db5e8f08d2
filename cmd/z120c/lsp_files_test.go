package main

import (
	"cmp"
	"encoding/binary"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
)

const (
	handChart = "msc Hand;\na: instance;\nendinstance;\nendmsc;\n"
	topChart  = "msc Top;\n\n/* é */ reference Hand;\nendmsc;\n"
)

type lspEdit struct {
	Range   lspRange
	NewText string
}

type workspaceEdit struct{ Changes map[string][]lspEdit }

// applyEdits counts as the protocol does: a line ends with LF, CR LF or CR, and a column is a unit of UTF-16.
func applyEdits(text string, edits []lspEdit) string {
	lineEnds := regexp.MustCompile("\r\n|\r|\n").FindAllStringIndex(text, -1)
	units := func(text string) []uint16 { return utf16.Encode([]rune(text)) }
	offset := func(line, column int) int {
		if line == 0 {
			return column
		}
		return len(units(text[:lineEnds[line-1][1]])) + column
	}
	slices.SortFunc(edits, func(a, b lspEdit) int {
		return cmp.Or(b.Range.Start.Line-a.Range.Start.Line, b.Range.Start.Character-a.Range.Start.Character)
	})
	edited := units(text)
	for _, e := range edits {
		start := offset(e.Range.Start.Line, e.Range.Start.Character)
		end := offset(e.Range.End.Line, e.Range.End.Character)
		end = min(end, len(edited))
		start = min(start, end)
		edited = slices.Replace(edited, start, end, units(e.NewText)...)
	}
	return string(utf16.Decode(edited))
}

// askRename asks to rename the chart of an open file with the text handChart.
func (c *lspClient) askRename(name string) rpcMessage {
	return c.answer(c.send("textDocument/rename", `{%s,"newName":"Handshake"}`, c.at(name, 0, 5)))
}

// rename returns the edits by the files' paths from the client's folder.
func (c *lspClient) rename(t *testing.T, name string) map[string][]lspEdit {
	t.Helper()
	m := c.askRename(name)
	if m.Error != nil {
		t.Fatal(m.Error.Message)
	}
	byName := map[string][]lspEdit{}
	for u, edits := range decode[workspaceEdit](t, string(m.Result)).Changes {
		parsed, err := url.Parse(u)
		if err != nil {
			t.Fatal(err)
		}
		relative, _ := filepath.Rel(c.folder, parsed.Path)
		byName[relative] = edits
	}
	return byName
}

func (c *lspClient) expectRenameIn(t *testing.T, name string, want ...string) {
	t.Helper()
	var got []string
	for name, edits := range c.rename(t, name) {
		for range edits {
			got = append(got, name)
		}
	}
	slices.Sort(got)
	if !slices.Equal(got, want) {
		t.Errorf("the rename edits %v, want %v", got, want)
	}
}

func (c *lspClient) expectRenameRefused(t *testing.T, name, reason string) {
	t.Helper()
	if m := c.askRename(name); m.Error == nil || !strings.Contains(m.Error.Message, reason) {
		t.Errorf("the rename gives %s %v, want a refusal with %q", m.Result, m.Error, reason)
	}
}

func addName(t *testing.T, link func(target, name string) error, target, name string) {
	t.Helper()
	if err := link(target, name); err != nil {
		t.Skip(err)
	}
}

func TestRenameEditsAFileWithTwoNamesOnce(t *testing.T) {
	t.Parallel()
	for name, row := range map[string]struct {
		link       func(target, name string) error
		open, want string
	}{
		"a symbolic link":           {os.Symlink, "", "top.mpr"},
		"a hard link":               {os.Link, "", "current.mpr"},
		"the symbolic link is open": {os.Symlink, "current.mpr", "current.mpr"},
		"its target is open":        {os.Symlink, "top.mpr", "top.mpr"},
		"a hard link is open":       {os.Link, "top.mpr", "top.mpr"},
	} {
		t.Run(name, func(t *testing.T) {
			folder := t.TempDir()
			top := writeFile(t, filepath.Join(folder, "top.mpr"), topChart)
			addName(t, row.link, top, filepath.Join(folder, "current.mpr"))
			c := connect(t, folder).initialize("")
			c.open("hand.mpr", handChart)
			if row.open != "" {
				c.open(row.open, topChart)
			}
			want := []string{"hand.mpr", row.want}
			slices.Sort(want)
			c.expectRenameIn(t, "hand.mpr", want...)
		})
	}
}

// linkedProject has the folder real, with a file below it that refers to Hand, and the link alias to that folder.
func linkedProject(t *testing.T, root string) *lspClient {
	t.Helper()
	folder := t.TempDir()
	writeFile(t, filepath.Join(folder, "real", "sub", "top.mpr"), topChart)
	addName(t, os.Symlink, "real", filepath.Join(folder, "alias"))
	c := connect(t, folder)
	c.result("initialize", `{"rootUri":%s,"capabilities":{}}`, c.uri(root))
	return c
}

func TestRenameWhereRootAndFileHaveDifferentPaths(t *testing.T) {
	t.Parallel()
	for root, other := range map[string]string{"alias": "real", "real": "alias"} {
		t.Run(root, func(t *testing.T) {
			c := linkedProject(t, root)
			writeFile(t, filepath.Join(c.folder, "real", "hand.mpr"), handChart)
			c.open(other+"/hand.mpr", handChart)
			want := []string{other + "/hand.mpr", root + "/sub/top.mpr"}
			slices.Sort(want)
			c.expectRenameIn(t, other+"/hand.mpr", want...)
		})
	}
}

func TestAnOpenFileStaysOneFileThroughItsSaves(t *testing.T) {
	t.Parallel()
	c := linkedProject(t, "alias")
	path := filepath.Join(c.folder, "real", "hand.mpr")
	c.open("real/hand.mpr", handChart)
	for range 3 { // before the first save, and after each of two saves by renaming
		c.expectRenameIn(t, "real/hand.mpr", "alias/sub/top.mpr", "real/hand.mpr")
		if err := os.Rename(writeFile(t, path+".new", handChart), path); err != nil {
			t.Fatal(err)
		}
	}
}

func TestALinkMakesAFileNearToItsOwnFolder(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	target := writeFile(t, filepath.Join(folder, "far", "away", "hand.mpr"), handChart)
	writeFile(t, filepath.Join(folder, "rival.mpr"), handChart)
	writeFile(t, filepath.Join(folder, "project", "top.mpr"), topChart)
	addName(t, os.Symlink, target, filepath.Join(folder, "project", "hand.mpr"))
	c := connect(t, folder).initialize("")
	c.open("far/away/hand.mpr", handChart)
	c.expectRenameIn(t, "far/away/hand.mpr", "far/away/hand.mpr", "project/top.mpr")
}

func TestRenameIsRefusedWhileAFileIsOpenTwice(t *testing.T) {
	t.Parallel()
	c := linkedProject(t, "real")
	c.open("real/hand.mpr", handChart)
	c.open("alias/hand.mpr", handChart)
	c.expectRenameRefused(t, "real/hand.mpr", "open twice")
	c.expectRenameRefused(t, "alias/hand.mpr", "open twice")
	c.notify("textDocument/didClose", `{"textDocument":{"uri":%s}}`, c.uri("alias/hand.mpr"))
	c.expectRenameIn(t, "real/hand.mpr", "real/hand.mpr", "real/sub/top.mpr")
}

func TestDiagnosticsMoveToTheNameThatIsOpened(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	top := writeFile(t, filepath.Join(folder, "top.mpr"), topChart)
	addName(t, os.Symlink, top, filepath.Join(folder, "current.mpr"))
	c := connect(t, folder).initialize("")
	c.open("other.mpr", "")
	c.expect("top.mpr", "undefined-chart")
	c.open("current.mpr", topChart)
	c.expect("current.mpr", "undefined-chart")
	c.expect("top.mpr", "")
}

func inUTF16(order binary.AppendByteOrder, text string) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

// besideTop opens hand.mpr beside a closed top.mpr.
func besideTop(t *testing.T, data string, flags ...string) *lspClient {
	t.Helper()
	folder := t.TempDir()
	writeFile(t, filepath.Join(folder, "top.mpr"), data)
	c := connect(t, folder, flags...).initialize("")
	c.open("hand.mpr", handChart)
	return c
}

func TestRenameLandsRightWhateverTheBytes(t *testing.T) {
	t.Parallel()
	ending := func(lineEnd string) string { return strings.ReplaceAll(topChart, "\n", lineEnd) }
	oneLine := ending(" ")
	// The text is what an editor makes of the data, if they differ.
	for name, row := range map[string]struct{ text, data string }{
		"CR LF":             {text: ending("\r\n")},
		"CR CR LF":          {text: ending("\r\r\n")},
		"CR CR CR LF":       {text: ending("\r\r\r\n")},
		"CR":                {text: ending("\r")},
		"LF CR":             {text: ending("\n\r")},
		"a DOS end mark":    {text: ending("\r\r\n") + "\x1a"},
		"a byte-order mark": {oneLine, "\uFEFF" + oneLine},
		"UTF-16":            {oneLine, inUTF16(binary.BigEndian, "\uFEFF"+oneLine)},
		"UTF-16, CR CR LF":  {ending("\r\r\n"), inUTF16(binary.LittleEndian, "\uFEFF"+ending("\r\r\n"))},
	} {
		t.Run(name, func(t *testing.T) {
			c := besideTop(t, cmp.Or(row.data, row.text))
			for _, state := range []string{"closed", "open"} {
				got := applyEdits(row.text, c.rename(t, "hand.mpr")["top.mpr"])
				if got != strings.Replace(row.text, "Hand", "Handshake", 1) {
					t.Errorf("the %s file becomes %q", state, got)
				}
				c.open("top.mpr", row.text)
			}
		})
	}
}

func TestRenameWaitsUntilALegacyFileIsOpen(t *testing.T) {
	t.Parallel()
	for name, data := range map[string]string{
		"Windows-1252":          strings.Replace(topChart, "é", "\xE9", 1),
		"UTF-16 without a mark": inUTF16(binary.LittleEndian, strings.Replace(topChart, "é", "e", 1)),
	} {
		t.Run(name, func(t *testing.T) {
			c := besideTop(t, data)
			c.expectRenameRefused(t, "hand.mpr", "`top.mpr` is neither UTF-8 nor")
			c.open("top.mpr", topChart)
			c.expectRenameIn(t, "hand.mpr", "hand.mpr", "top.mpr")
		})
	}
}

func TestRenameSeesAChangeThatKeptSizeAndTime(t *testing.T) {
	t.Parallel()
	c := besideTop(t, topChart)
	c.expect("hand.mpr", "")
	path := filepath.Join(c.folder, "top.mpr")
	info, err := os.Stat(path)
	if err != nil {
		t.Fatal(err)
	}
	moved := "msc Top;\nreference Hand; /* é */\n\nendmsc;\n"
	if err := os.Chtimes(writeFile(t, path, moved), info.ModTime(), info.ModTime()); err != nil {
		t.Fatal(err)
	}
	got := applyEdits(moved, c.rename(t, "hand.mpr")["top.mpr"])
	if got != strings.Replace(moved, "Hand", "Handshake", 1) {
		t.Errorf("the file becomes %q", got)
	}
}

func TestRenameIsRefusedWhereASyntaxErrorHidesTheReference(t *testing.T) {
	t.Parallel()
	c := besideTop(t, "msc Top; reference ) Hand; endmsc;")
	c.expectRenameRefused(t, "hand.mpr", "`top.mpr` has a syntax error")
	besideTop(t, "msc Top; reference ) Handle; endmsc;").expectRenameIn(t, "hand.mpr", "hand.mpr")
}

func TestRenameTellsOfAFileThatIsTooLargeToRead(t *testing.T) {
	t.Parallel()
	c := besideTop(t, topChart+strings.Repeat("\n", 100), "--max-input", "100")
	c.expectRenameIn(t, "hand.mpr", "hand.mpr")
	tells := func(m rpcMessage) bool {
		return m.Method == "window/showMessage" && strings.Contains(string(m.Params), "top.mpr (it has more than 100 bytes")
	}
	if !slices.ContainsFunc(c.held, tells) {
		t.Error("the user is not told")
	}
}

func TestRenameReachesAsDeepAsTheParser(t *testing.T) {
	t.Parallel()
	const depth = 1100
	nested := "msc Top; reference Hand; reference " + strings.Repeat("(", depth) + "Hand" + strings.Repeat(")", depth)
	c := besideTop(t, nested+"; endmsc;", "--max-depth", "2000")
	c.expectRenameIn(t, "hand.mpr", "hand.mpr", "top.mpr", "top.mpr")
}

func TestFormattingKeepsTheMarkAndTheLineEnds(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"\uFEFFmsc   A;\nendmsc;\n": "\uFEFFmsc A;\nendmsc;\n",
		"msc   A;\rendmsc;\r":       "msc A;\rendmsc;\r",
		"msc A;\r\r\nendmsc  ;\r\n": "msc A;\r\r\nendmsc;\r\n",
	} {
		c := connect(t, t.TempDir()).initialize("")
		c.open("a.mpr", text)
		edits := decode[[]lspEdit](t, string(c.answer(c.ask("formatting", "a.mpr", 0, 0)).Result))
		if got := applyEdits(text, edits); got != want {
			t.Errorf("%q becomes %q", text, got)
		}
	}
}

// Neovim knows a file by its identity, and takes CR CR LF for one line end.
func TestRenameInNeovimSavesEachFileRight(t *testing.T) {
	need(t, "nvim")
	t.Parallel()
	folder := t.TempDir()
	doubled := strings.ReplaceAll(topChart, "\n", "\r\r\n")
	texts := map[string]string{"hand.mpr": handChart, "top.mpr": topChart, "closed.mpr": doubled, "open.mpr": doubled}
	for name, text := range texts {
		writeFile(t, filepath.Join(folder, name), text)
	}
	addName(t, os.Symlink, "top.mpr", filepath.Join(folder, "current.mpr"))
	writeFile(t, filepath.Join(folder, "init.lua"), fencesOf(t, "docs/editors.md")[0].text)
	writeFile(t, filepath.Join(folder, "drive.lua"), readFile(t, "testdata/neovim_rename.lua"))
	output := tool(t, folder, "env", "XDG_CACHE_HOME="+t.TempDir(),
		"nvim", "--headless", "-n", "-i", "NONE", "-u", "init.lua", "-c", "luafile drive.lua")
	for name, text := range texts {
		if got := readFile(t, filepath.Join(folder, name)); got != strings.Replace(text, "Hand", "Handshake", 1) {
			t.Errorf("%s is saved as %q\n%s", name, got, output)
		}
	}
}
