package report

import (
	"encoding/json"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/internal/explain"
)

// These types are the part of SARIF 2.1.0 that is written. Section numbers refer to that standard.

type sarifText struct {
	Text string `json:"text"`
}

type sarifRule struct {
	ID      source.Code `json:"id"`
	Summary sarifText   `json:"shortDescription,omitzero"`
	Help    sarifHelp   `json:"help,omitzero"`
	HelpURI string      `json:"helpUri"`
}

type sarifHelp struct {
	Text     string `json:"text"`
	Markdown string `json:"markdown"`
}

type sarifResult struct {
	RuleID    source.Code     `json:"ruleId"`
	Level     source.Severity `json:"level"`
	Message   sarifText       `json:"message"`
	Locations []sarifLocation `json:"locations,omitempty"`
	Related   []sarifLocation `json:"relatedLocations,omitempty"`
}

type sarifLocation struct {
	ID       int `json:"id,omitempty"`
	Physical struct {
		Artifact struct {
			URI string `json:"uri"`
		} `json:"artifactLocation"`
		Region struct {
			StartLine   int `json:"startLine"`
			StartColumn int `json:"startColumn"`
			EndLine     int `json:"endLine"`
			EndColumn   int `json:"endColumn"`
		} `json:"region"`
	} `json:"physicalLocation"`
	Message *sarifText `json:"message,omitempty"`
}

type sarifRun struct {
	Tool struct {
		Driver struct {
			Name  string      `json:"name"`
			Rules []sarifRule `json:"rules"`
		} `json:"driver"`
	} `json:"tool"`
	ColumnKind string        `json:"columnKind"`
	Results    []sarifResult `json:"results"`
}

type sarifLog struct {
	Schema  string     `json:"$schema"`
	Version string     `json:"version"`
	Runs    []sarifRun `json:"runs"`
}

const sarifSchema = "https://json.schemastore.org/sarif-2.1.0.json"

// SARIF returns diagnostics as a SARIF 2.1.0 log.
func SARIF(diagnostics source.Diagnostics) ([]byte, error) {
	run := sarifRun{ColumnKind: "unicodeCodePoints", Results: []sarifResult{}}
	driver := &run.Tool.Driver
	driver.Name = "z120c"
	driver.Rules = []sarifRule{}
	for _, d := range diagnostics {
		run.Results = append(run.Results, resultOf(d))
		if !slices.ContainsFunc(driver.Rules, func(rule sarifRule) bool { return rule.ID == d.Code }) {
			driver.Rules = append(driver.Rules, ruleOf(d.Code))
		}
	}
	log := sarifLog{Schema: sarifSchema, Version: "2.1.0", Runs: []sarifRun{run}}
	return json.MarshalIndent(log, "", "  ")
}

// ruleOf puts the whole explanation into the log, so that a viewer can show it without a network.
func ruleOf(code source.Code) sarifRule {
	rule := sarifRule{ID: code, HelpURI: explain.URL(code)}
	if e, ok := explain.Of(code); ok {
		rule.Summary = sarifText{e.Summary}
		rule.Help = sarifHelp{Text: sarifBraces.Replace(e.Text()), Markdown: sarifBraces.Replace(e.Markdown())}
	}
	return rule
}

// sarifBraces keeps braces from being read as a placeholder (section 3.11.5).
var sarifBraces = strings.NewReplacer("{", "{{", "}", "}}")

// plainText keeps a user's text from being read as SARIF's own syntax:
// braces as a placeholder (section 3.11.5), and brackets as a link (3.11.6).
func plainText(text string) string { return sarifEscapes.Replace(text) }

var sarifEscapes = strings.NewReplacer("{", "{{", "}", "}}", `\`, `\\`, "[", `\[`, "]", `\]`)

func resultOf(d *source.Diagnostic) sarifResult {
	result := sarifResult{RuleID: d.Code, Level: d.Severity, Message: sarifText{plainText(d.Message)}}
	if d.Hint != "" {
		result.Message.Text += "\nhint: " + plainText(d.Hint)
	}
	result.Locations = []sarifLocation{locationOf(d.Span)}
	for i, related := range d.Related {
		location := locationOf(related.Span)
		location.ID = i + 1
		location.Message = &sarifText{plainText(related.Message)}
		result.Related = append(result.Related, location)
	}
	return result
}

func locationOf(span source.Span) (l sarifLocation) {
	if span.File == nil {
		// Code-scanning services refuse a result without a place, and SARIF a line 0.
		span = (&source.File{Name: "."}).Span(0, 0)
	}
	start := span.Position()
	end := span.EndPosition()
	l.Physical.Artifact.URI = uriOf(start.File)
	region := &l.Physical.Region
	region.StartLine = start.Line
	region.StartColumn = start.Column
	region.EndLine = end.Line
	region.EndColumn = end.Column
	return l
}

// uriOf returns a relative reference for a relative path, and otherwise a file URI.
func uriOf(path string) string {
	if !filepath.IsAbs(path) {
		return (&url.URL{Path: filepath.ToSlash(path)}).String()
	}
	return fileURI(filepath.ToSlash(filepath.Clean(path))) // section 3.10.2 forbids .. in a file URI
}

// fileURI takes an absolute path with forward slashes. On Windows that is C:/folder or //host/share.
func fileURI(path string) string {
	uri := url.URL{Scheme: "file"}
	if shared, isShared := strings.CutPrefix(path, "//"); isShared {
		uri.Host, path, _ = strings.Cut(shared, "/")
	}
	uri.Path = "/" + strings.TrimPrefix(path, "/")
	return uri.String()
}
