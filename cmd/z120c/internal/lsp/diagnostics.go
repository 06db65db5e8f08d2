package lsp

import (
	"fmt"
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"time"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/cmd/z120c/internal/editor"
)

// publish keeps the editor's diagnostics up to date until the server ends.
func (s *server) publish() {
	for s.life.Err() == nil {
		s.publishUntilReplaced()
	}
}

// publishUntilReplaced sends a file's findings when they are complete or, if that takes long, as they come.
// Sending them at once would make the marks of a later stage vanish and come back at each key.
func (s *server) publishUntilReplaced() {
	const longestWait = 200 * time.Millisecond
	snapshot, replaced := s.current()
	timeUp := time.After(longestWait)
	partialToo := false
	for !s.isOutdated(replaced) {
		s.guard("the diagnostics", func() { s.showAll(snapshot, partialToo) })
		select {
		case <-timeUp:
			partialToo = true
		case <-s.progress:
		case <-replaced:
		case <-s.life.Done():
		}
	}
}

// showAll holds the lock only to send, so that an edit need not wait for a folder full of faults.
func (s *server) showAll(snapshot *editor.Snapshot, partialToo bool) {
	found := snapshot.Findings()
	s.mu.Lock()
	earlier := maps.Clone(s.shown)
	s.mu.Unlock()
	var news []shown
	for f, findings := range found {
		isDue := !findings.Partial || partialToo
		if isDue && !earlier[f.Path].stillHolds(f, findings) {
			news = append(news, s.present(snapshot, f, findings))
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if snapshot != s.snapshot {
		return
	}
	for _, n := range news {
		s.show(n)
	}
	for path := range s.shown {
		f := snapshot.File(path)
		if _, watched := found[f]; !watched || f.Path != path { // another name may stand for the file by now
			s.withdraw(path)
		}
	}
}

// withdraw takes back the diagnostics that were shown under a path. It needs the lock.
func (s *server) withdraw(path string) {
	params := &protocol.PublishDiagnosticsParams{URI: s.shown[path].uri, Diagnostics: []protocol.Diagnostic{}}
	delete(s.shown, path)
	_ = s.client.PublishDiagnostics(s.life, params)
}

// shown is what the editor is told of a file.
type shown struct {
	file        *editor.File
	uri         uri.URI
	found       source.Diagnostics
	diagnostics []protocol.Diagnostic
}

// stillHolds reports whether a closed file has nothing new. The zero value holds for one without faults.
func (s shown) stillHolds(f *editor.File, findings editor.Findings) bool {
	isSameFile := s.file == f || s.file == nil
	return !f.Open && isSameFile && slices.Equal(s.found, findings.Diagnostics)
}

func (s *server) present(snapshot *editor.Snapshot, f *editor.File, findings editor.Findings) shown {
	diagnostics := []protocol.Diagnostic{}
	for _, d := range snapshot.Present(findings.Diagnostics) {
		diagnostics = append(diagnostics, s.diagnosticOf(snapshot, d))
	}
	return shown{file: f, found: findings.Diagnostics, diagnostics: diagnostics}
}

// show needs the lock. If it cannot write, the connection ends.
func (s *server) show(next shown) {
	f := next.file
	earlier := s.shown[f.Path]
	next.uri = s.uris.of(f.Path)
	if earlier.file != nil && earlier.uri != next.uri {
		s.withdraw(f.Path)
	}
	s.shown[f.Path] = next
	if earlier.uri == next.uri && earlier.file == f && reflect.DeepEqual(earlier.diagnostics, next.diagnostics) {
		return
	}
	params := &protocol.PublishDiagnosticsParams{URI: next.uri, Diagnostics: next.diagnostics}
	if f.Open {
		params.Version = protocol.NewOptional(f.Version)
	}
	_ = s.client.PublishDiagnostics(s.life, params)
}

// diagnosticOf writes the related places into the message, for an editor that would not show them otherwise.
func (s *server) diagnosticOf(snapshot *editor.Snapshot, d *source.Diagnostic) protocol.Diagnostic {
	message := d.Message
	if d.Hint != "" {
		message += "\nhint: " + d.Hint
	}
	var relations []protocol.DiagnosticRelatedInformation
	for _, related := range d.Related {
		location := s.locationOf(snapshot, related.Span)
		if s.abilities.relatedInformation {
			relation := protocol.DiagnosticRelatedInformation{Location: location, Message: related.Message}
			relations = append(relations, relation)
		} else {
			name := source.Printable(filepath.Base(related.Span.File.Name))
			message += fmt.Sprintf("\n%s:%d: %s", name, location.Range.Start.Line+1, related.Message)
		}
	}
	severity := protocol.DiagnosticSeverityWarning
	if d.Severity == source.Error {
		severity = protocol.DiagnosticSeverityError
	}
	var description protocol.CodeDescription
	if s.abilities.codeDescription {
		description.Href = s.explanations.addressOf(d.Code)
	}
	return protocol.Diagnostic{
		Range:              rangeOf(snapshot, d.Span),
		Severity:           severity,
		Code:               protocol.String(d.Code),
		CodeDescription:    description,
		Source:             protocol.NewOptional("z120c"),
		Message:            protocol.String(message),
		RelatedInformation: relations,
	}
}
